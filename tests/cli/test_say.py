import io
import json
import subprocess
import sys

import numpy as np
import pynini
import pytest
import soundfile

PROGRAM = [sys.executable, "-c", "import sys, wfst_tts.cli; sys.exit(wfst_tts.cli.main())"]


@pytest.mark.parametrize("extension", ["wav", "flac", "ogg", "mp3"])
def test_the_extension_chooses_the_format(command, voice, tmp_path, extension):
    path = tmp_path / f"out.{extension}"
    assert command("say", "Good morning.", "-o", path, "--timings", tmp_path / "t.json") == (0, "", "")
    info, timings = soundfile.info(path), json.loads((tmp_path / "t.json").read_text())
    assert (info.format, info.frames) == (extension.upper(), len(voice.say("Good morning.").samples))
    assert [word["word"] for word in timings["words"]] == ["good", "morning"]
    assert timings["phones"][-1]["end"] == timings["duration"] == info.frames / info.samplerate


def test_a_pipe_gets_the_same_samples_without_the_build_libraries(voice):
    expected = voice.say("One. Two.").samples  # first, so that the audio it needs has been decoded
    done = subprocess.run(
        [PROGRAM[0], "-X", "importtime", *PROGRAM[1:], "say", "-", "-o", "-"],
        input=b"One. Two.",
        capture_output=True,
    )
    assert np.array_equal(soundfile.read(io.BytesIO(done.stdout), dtype="int16")[0], expected)
    unneeded = "numba sklearn scipy wfst_tts.build tqdm soundfile selectolax markdown_it cli.corpus"
    assert not [name for name in unneeded.split() if name.encode() in done.stderr]


def test_a_closed_pipe_ends_quietly(voice):
    with subprocess.Popen(
        [*PROGRAM, "say", "Hello there. " * 200, "-o", "-"], stdout=subprocess.PIPE, stderr=subprocess.PIPE
    ) as process:
        process.stdout.read(100)
        process.stdout.close()
        assert (process.stderr.read(), process.wait()) == (b"", 0)


def test_each_line_gets_its_own_file_even_a_blank_one(command, tmp_path):
    (tmp_path / "in.txt").write_text("One.\n\nThree. Four.\n")
    assert command("say", "-f", tmp_path / "in.txt", "--lines", "-o", tmp_path / "out")[0] == 0
    lengths = {path.name: soundfile.info(path).frames for path in (tmp_path / "out").iterdir()}
    assert sorted(lengths, key=lengths.get) == ["0002.wav", "0001.wav", "0003.wav"]


def test_nbest_writes_numbered_alternatives(command, tmp_path):
    assert command("say", "Hello.", "--nbest", 3, "-o", tmp_path / "a.wav")[0] == 0
    assert len({(tmp_path / f"a.{rank}.wav").read_bytes() for rank in (1, 2, 3)}) == 3


def test_a_target_grammar_and_lexicon_reach_the_speech(command, tmp_path):
    pynini.accep("gate xyz").write(tmp_path / "t.fst")
    (tmp_path / "rules.tsv").write_text("xyz\tzorp\n")
    (tmp_path / "words.tsv").write_text("zorp\tS AA1 P\n")
    arguments = (
        "--target",
        tmp_path / "t.fst",
        "--grammar",
        tmp_path / "rules.tsv",
        "--lexicon",
        tmp_path / "words.tsv",
    )
    assert command("say", *arguments, "-o", tmp_path / "a.wav", "--timings", tmp_path / "t.json")[0] == 0
    phones = json.loads((tmp_path / "t.json").read_text())["phones"]
    assert " ".join(phone["phone"] for phone in phones) == "pau G EY1 T S AA1 P pau"


@pytest.mark.parametrize(
    ("arguments", "status", "message"),
    [
        (["Hi", "--voice", "absent.voice", "-o", "a.wav"], 1, "absent.voice: no such voice"),
        (["Hi", "-o", "absent/a.wav"], 1, "does not exist"),
        (["-f", "absent.txt", "-o", "a.wav"], 1, "absent.txt"),
        (["Привет", "-o", "a.wav"], 1, "Привет"),
        (["Q Q", "--phones", "-o", "a.wav"], 1, "Q"),
        (["Hi", "--rate", "9", "-o", "a.wav"], 2, "rate must be from"),
        (["Hi", "-o", "a.flac", "--sample-rate", "70001"], 1, "cannot write FLAC at 70001 Hz"),
        (["Hi", "-o", "a.opus", "--sample-rate", "44100"], 2, "choose from 8000, 12000"),
        (["Hi", "--chapters", "-o", "a.mp3"], 2, "--format mp3"),
        (["Hi", "--lines", "-o", "-"], 2, "give -o a path"),
    ],
)
def test_a_failure_is_one_line_and_writes_nothing(
    command, voice, tmp_path, monkeypatch, arguments, status, message
):
    monkeypatch.chdir(tmp_path)
    found, _, error = command("say", *arguments)
    assert found == status and message in error and error.count("\n") == 1
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("terminal", "options", "shown"), [(True, [], True), (True, ["-q"], False), (False, [], False)]
)
def test_a_long_text_has_a_progress_bar_on_a_terminal(command, voice, monkeypatch, terminal, options, shown):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    status, _, error = command("say", "Go on." + " " * 1000 + "Stop.", "-o", "/dev/null", *options)
    assert status == 0 and ("100%|" in error if shown else not error)
