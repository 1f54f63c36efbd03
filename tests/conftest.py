"""Voices for the tests: the bundled one, and a small one built from the first of its recordings."""

import os
import shutil

import pytest

import wfst_tts
from wfst_tts.cli import main
from wfst_tts.voice.bundled import CORPUS


@pytest.fixture(scope="session", autouse=True)
def private_cache(tmp_path_factory):
    """Tests start from an empty cache, unless WFST_TTS_CACHE names one to reuse."""
    os.environ.setdefault("WFST_TTS_CACHE", str(tmp_path_factory.mktemp("cache")))


@pytest.fixture(scope="session")
def voice():
    """The bundled voice, with the notices of its first use behind it."""
    voice = wfst_tts.Voice.load()
    voice.say("Blorvish has 21.")
    return voice


@pytest.fixture(scope="session")
def copy_corpus():
    """Copy some bundled recordings into a plain folder, and return {name: text}."""

    def copy(folder, count):
        folder.mkdir(exist_ok=True)
        rows = dict(row.split("|") for row in (CORPUS / "metadata.csv").read_text().splitlines()[:count])
        for name, text in rows.items():
            shutil.copy(CORPUS / "wavs" / f"{name}.opus", folder)
            (folder / f"{name}.txt").write_text(text)
        return rows

    return copy


@pytest.fixture(scope="session")
def small_build(tmp_path_factory, copy_corpus):
    """(voice path, report, transcripts) for sixty recordings, of which three are spoilt."""
    folder = tmp_path_factory.mktemp("small")
    rows = copy_corpus(folder / "corpus", 60)
    (folder / "corpus" / "0003.txt").write_text("Seven shy zebras chase fish with huge spoons.")
    (folder / "corpus" / "0004.opus").write_bytes(b"not audio")
    (folder / "corpus" / "0005.txt").write_text("word " * 400)
    path = folder / "small.voice"
    return path, wfst_tts.build_voice(folder / "corpus", path, codes=64), rows


@pytest.fixture(scope="session")
def small_path(small_build):
    return small_build[0]


@pytest.fixture
def command(capsys):
    """Run the command line in this process, and return (status, standard output, standard error)."""

    def run(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run
