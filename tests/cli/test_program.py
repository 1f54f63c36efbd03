"""The program as a whole: its help, and how it ends when things go wrong around it."""

import argparse
import importlib.metadata
import os
import resource
import shlex
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from wfst_tts.cli import _parser

PROGRAM = sys.executable, "-m", "wfst_tts"
FORMATS = Path(__file__).parents[1] / "voice/formats"
BOOK = "The tide came in and the boats rose with it. " * 2000


def parsers(parser):
    yield parser
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for command in action.choices.values():
                yield from parsers(command)


@pytest.mark.parametrize("parser", list(parsers(_parser())), ids=lambda parser: parser.prog)
def test_every_help_has_an_example_that_parses(parser):
    examples = [line.strip() for line in parser.format_help().partition("\nexample")[2].splitlines()]
    own = [example for example in examples if example.startswith(parser.prog)]
    assert own
    for example in own:
        assert _parser().parse_args(shlex.split(example.partition(" | ")[0])[1:]).run


@pytest.mark.parametrize("jobs", ["1", "2"])
@pytest.mark.parametrize(("ending", "status"), [("interrupt", 130), ("hang up", 0)])
def test_speaking_ends_quietly(voice, jobs, ending, status):
    arguments = [*PROGRAM, "say", BOOK, "--jobs", jobs, "-o", "-"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, process_group=0) as say:
        say.stdout.read(200_000)
        if ending == "interrupt":
            os.killpg(say.pid, signal.SIGINT)  # as a terminal does
            say.stdout.read()
        say.stdout.close()
        assert (say.stderr.read(), say.wait()) == (b"", status)


def test_an_interrupted_build_ends_quietly(copy_corpus, voice, tmp_path):
    copy_corpus(tmp_path / "corpus", 30)
    arguments = [*PROGRAM, "voice", "build", "corpus", "-o", "v", "--jobs", "2", "--work", "work"]
    with subprocess.Popen(arguments, cwd=tmp_path, stderr=subprocess.PIPE, process_group=0) as build:
        while b"Training the aligner" not in build.stderr.readline():
            assert build.poll() is None
        os.killpg(build.pid, signal.SIGINT)
        rest = build.stderr.read().decode()
    assert build.returncode == 130 and not (tmp_path / "v").exists()
    assert "Traceback" not in rest and all(line.replace(" ", "").isalpha() for line in rest.splitlines())


@pytest.mark.parametrize(
    "arguments",
    [
        ["say", "The tide is in.", "-o", "old.wav"],
        ["say", "The tide is in.", "--format", "flac", "-o", "old.wav"],
        ["explain", "The tide is in.", "-o", "old.wav"],
        ["target", "The tide is in.", "-o", "old.wav"],
        ["voice", "exclude", FORMATS / "plain-1.voice", "--unit", "5", "-o", "old.wav"],
    ],
    ids=lambda arguments: arguments[0],
)
def test_running_out_of_room_leaves_the_old_file(voice, tmp_path, arguments):
    type(voice).load(FORMATS / "plain-1.voice")  # its first use writes to the cache
    (tmp_path / "old.wav").write_bytes(b"old")
    result = subprocess.run(
        [*PROGRAM, *arguments],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        env=os.environ | {"PYTHONDONTWRITEBYTECODE": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (4096, 4096)),
    )
    assert (result.returncode, result.stderr) == (1, "wfst-tts: cannot write old.wav: File too large\n")
    assert [path.read_bytes() for path in tmp_path.iterdir()] == [b"old"]


def test_first_runs_at_once_and_damaged_or_unwritable_caches_speak_alike(tmp_path):
    def start(cache):
        return subprocess.Popen(
            [*PROGRAM, "say", "--voice", FORMATS / "compact-1.voice", "--phones", "S IH1 T", "-o", "-"],
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env=os.environ | {"WFST_TTS_CACHE": str(cache)},
        )

    speech = [run.communicate()[0] for run in [start(tmp_path) for _ in range(3)]]
    files = [path for path in tmp_path.rglob("*") if path.is_file() and path.name != "lock"]
    for path in files:
        path.write_bytes(path.read_bytes()[:-1000] + bytes(500))
    speech += [start(cache).communicate()[0] for cache in (tmp_path, files[0])]
    assert len(files) == 3 and len(speech[0]) > 4000 and speech == speech[:1] * 5


def test_an_ascii_locale_gets_utf_8(voice):
    bare = os.environ | {"LC_ALL": "C", "PYTHONCOERCECLOCALE": "0", "PYTHONUTF8": "0"}
    assert subprocess.check_output([*PROGRAM, "normalize", "Café 2"], env=bare).decode() == "café two\n"


def test_the_version(command):
    assert command("--version")[:2] == (0, f"wfst-tts {importlib.metadata.version('wfst-tts')}\n")


@pytest.mark.parametrize("arguments", [["say", "Hi.", "-o", "a.wav"], ["normalize", "1"], ["voice", "info"]])
def test_a_missing_pynini_is_one_line_with_the_remedy(tmp_path, arguments):
    without = "import sys; sys.modules.update(pynini=None, pywrapfst=None); "
    without += "from wfst_tts.__main__ import run; run()"
    done = subprocess.run(
        [sys.executable, "-c", without, *arguments], cwd=tmp_path, capture_output=True, text=True
    )
    [line] = done.stderr.splitlines()
    assert done.returncode == 1 and "conda install -c conda-forge pynini" in line
