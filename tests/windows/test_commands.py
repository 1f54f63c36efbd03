"""The main commands in processes that lack the Unix-only calls, and cannot replace an open file."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import psutil
import pytest
import soundfile

import wfst_tts
from wfst_tts.runtime.folders import cache_folder
from wfst_tts.voice.names import voice_folder

FORMATS = Path(__file__).parents[1] / "voice" / "formats"
TEXT = "Sit still, Blorvish."

pytestmark = [
    pytest.mark.skipif(sys.platform != "linux", reason="Windows is imitated through /proc"),
    pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning"),
]


@pytest.fixture
def run(tmp_path, monkeypatch):
    places = Path(__file__).with_name("site"), Path(wfst_tts.__file__).parents[1]
    monkeypatch.setenv("PYTHONPATH", os.pathsep.join(map(str, places)))
    monkeypatch.setenv("PYTHONWARNDEFAULTENCODING", "1")
    monkeypatch.setenv("WINDOWS_DRIVE", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    monkeypatch.setenv("PATH", str(tmp_path))
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = subprocess.run([sys.executable, "-m", "wfst_tts", *map(str, arguments)], capture_output=True)
        assert result.returncode == 0 and b"Traceback" not in result.stderr, result.stderr.decode()
        return result.stdout

    return run


def speech(voice, text=TEXT):
    return wfst_tts.Voice.load(voice).say(text).samples.tolist()


def heard(path):
    return soundfile.read(path, dtype="int16")[0].tolist()


def test_the_imitation_bites(run):
    for fault in "os.pread", "import fcntl", "file = open('a', 'wb'); os.remove('a')":
        program = f"import os; exec(compile({fault!r}, __file__ := '/wfst_tts/a.py', 'exec'))"
        error = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True).stderr
        assert "on Windows" in error or "NotFoundError: fcntl" in error or "being used" in error


def test_say_plays(run, voice):
    run("say", TEXT)
    assert heard("heard.wav") == voice.say(TEXT).samples.tolist()


def test_lines_are_spoken_by_spawned_processes(run):
    Path("lines.txt").write_text(f"{TEXT}\nSit.\n")
    run("say", "--voice", FORMATS / "plain-2.voice", "-f", "lines.txt", "--lines", "--jobs", 2, "-o", "out/")
    assert [*map(heard, sorted(Path("out").iterdir()))] == [
        speech(FORMATS / "plain-2.voice", text) for text in (TEXT, "Sit.")
    ]


@pytest.mark.parametrize("name", ["plain-2.voice", "compact-2.voice"])
def test_a_voice_is_changed_in_place_under_a_full_cache(run, monkeypatch, tmp_path, name):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WFST_TTS_CACHE_MB", "0")
    before = wfst_tts.Voice.load(shutil.copy(FORMATS / name, "my.voice")).info()["excluded_units"]
    run("voice", "exclude", "my.voice", "--recording", "0002")
    assert wfst_tts.Voice.load("my.voice").info()["excluded_units"] > before


def test_a_voice_is_built(run, copy_corpus, tmp_path):
    copy_corpus(tmp_path / "corpus", 2)
    run("voice", "build", "corpus", "-o", "my.voice", "--codes", 8, "--jobs", 1, "--work", "work")
    assert len(speech("my.voice")) > 8000


def test_a_server_spawns_its_workers_replaces_them_and_takes_them_with_it(run, serve):
    def workers():
        return [
            each
            for each in psutil.Process(server.process.pid).children()
            if "spawn_main" in str(each.cmdline())
        ]

    server = serve("--voice", FORMATS / "plain-2.voice", "--jobs", 2)
    for killed in workers(), []:
        status, _, audio = server.ask(
            "/v1/audio/speech", {"model": "tts-1", "voice": "default", "input": TEXT}
        )
        assert status == 200 and len(audio) > 1000 and workers()
        for worker in killed:
            worker.kill()
    server.process.kill()
    server.process.communicate(timeout=120)  # the pipe closes when the last of them ends


@pytest.mark.parametrize(
    ("system", "cache", "voices"),
    [
        ("linux", ".cache/wfst-tts", ".local/share/wfst-tts/voices"),
        ("darwin", "Library/Caches/wfst-tts", "Library/Application Support/wfst-tts/voices"),
        ("win32", "Local/wfst-tts/cache", "Local/wfst-tts/voices"),
    ],
)
def test_each_system_has_its_own_folders(tmp_path, monkeypatch, system, cache, voices):
    for name in "WFST_TTS_CACHE", "WFST_TTS_VOICES", "XDG_CACHE_HOME", "XDG_DATA_HOME":
        monkeypatch.delenv(name, raising=False)
    monkeypatch.setenv("HOME", str(tmp_path))
    monkeypatch.setenv("LOCALAPPDATA", str(tmp_path / "Local"))
    monkeypatch.setattr(sys, "platform", system)
    assert (cache_folder(), voice_folder()) == (tmp_path / cache, tmp_path / voices)
    (earlier := tmp_path / ".local/share/wfst-tts/voices").mkdir(parents=True)
    assert voice_folder() == earlier
