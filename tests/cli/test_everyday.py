"""Voices by name, completion in real shells, and standard output that cannot be written."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from wfst_tts import Voice, VoiceError

STORED = Path(__file__).parents[1] / "voice/formats/plain-1.voice"
PROGRAM = f"{sys.executable} -m wfst_tts"


@pytest.fixture
def voices(tmp_path, monkeypatch):
    monkeypatch.delenv("WFST_TTS_VOICES", raising=False)
    monkeypatch.setenv("XDG_DATA_HOME", str(tmp_path))
    monkeypatch.setenv("PYTHONPATH", str(Path(__file__).parents[2]))
    monkeypatch.chdir(tmp_path)
    (folder := tmp_path / "wfst-tts/voices").mkdir(parents=True)
    shutil.copy(STORED, folder / "ann.voice")
    return folder


def test_a_voice_is_found_by_name_unless_a_file_has_it(voices, voice, tmp_path):
    (tmp_path / "ann").mkdir()  # as her corpus might be
    assert Voice.load("ann").recordings == Voice.load(STORED).recordings
    assert Voice.load("bundled").recordings == voice.recordings
    with pytest.raises(VoiceError, match=r"bob: no such voice.* choose from bundled, ann"):
        Voice.load("bob")
    (tmp_path / "ann").rmdir()
    (tmp_path / "ann").write_text("not a voice")
    with pytest.raises(VoiceError, match=r"^ann"):
        Voice.load("ann")


def test_named_voices_are_listed_and_changed_where_they_lie(command, voices, tmp_path):
    assert command("voice", "list")[1] == f"bundled  (the default)\nann      {voices}/ann.voice\n"
    assert command("voice", "exclude", "ann", "--unit", 5)[0] == 0
    assert (
        Voice.load(voices / "ann.voice").info()["excluded_units"]
        > Voice.load(STORED).info()["excluded_units"]
    )
    assert "overwrite" in command("voice", "shrink", "ann", "--size", "1MB", "-o", voices / "ann.voice")[2]
    assert not (tmp_path / "ann").exists()


@pytest.mark.parametrize("shell", ["bash", "fish"])
def test_completion(command, voices, tmp_path, shell):
    if not shutil.which(shell):
        pytest.skip(f"needs {shell}")
    cases = {"no": "normalize", "say --chap": "--chapters", "say --format op": "opus", "voice li": "list"}
    cases |= {"say --voice an": "ann", "say -f scr": "script"}
    (tmp_path / "script").write_text(command("completion", shell)[1])
    (tmp_path / "wfst-tts.sh").write_text(f'#!/bin/sh\nexec {PROGRAM} "$@"\n')
    (tmp_path / "bin").mkdir()
    (tmp_path / "wfst-tts.sh").rename(tmp_path / "bin/wfst-tts").chmod(0o755)
    ask = {
        "bash": "COMP_WORDS=(wfst-tts {}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1)); "
        "_shtab_wfst_tts; echo $COMPREPLY",
        "fish": "complete -C 'wfst-tts {}' | cut -f 1",
    }[shell]
    program = "; ".join(["source ./script", *map(ask.format, cases)])
    environment = os.environ | {"PATH": f"{tmp_path}/bin:{os.environ['PATH']}", "HOME": str(tmp_path)}
    printed = subprocess.check_output([shell, "-c", program], env=environment, text=True)
    assert printed.split() == list(cases.values())


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("normalize hello >/dev/full", "cannot write to standard output: No space left on device"),
        ("--help >/dev/full", "cannot write to standard output: No space left on device"),
        ("voice list >&-", "cannot write to standard output: it is closed"),
        ("say Hi -o - >/dev/full", "cannot write the audio: No space left on device"),
    ],
)
def test_standard_output_that_fails_is_named(voice, line, message):
    environment = os.environ | {"PYTHONUNBUFFERED": ""}
    done = subprocess.run(f"{PROGRAM} {line}", shell=True, capture_output=True, text=True, env=environment)
    assert (done.returncode, done.stderr) == (1, f"wfst-tts: {message}\n")
