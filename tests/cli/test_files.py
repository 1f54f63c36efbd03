import os
import sys
from pathlib import Path

import pytest


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """Files that a command could destroy. Most are refused before they are read, so they hold no more."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("WFST_TTS_VOICES", str(tmp_path / "voices"))
    names = "v.voice voices/ann.voice t.fst g.far g.py words.tsv z.wav corpus/metadata.csv corpus/wavs/a.wav"
    for name in [*names.split(), "pack/pack.toml", "pack/lexicon.tsv", "out/0002.wav", "z.1.wav"]:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text("Old.\n")
    Path("g.tsv").write_text("xyz\tzorp\n")
    Path("s.srt").write_text("1\n00:00:00,000 --> 00:00:01,000\nHello.\n")
    Path("soft").symlink_to("v.voice")
    Path("here").symlink_to(".")
    os.link("v.voice", "hard")
    return tmp_path


def contents(folder):
    return {Path(at, name): Path(at, name).read_bytes() for at, _, names in os.walk(folder) for name in names}


@pytest.mark.parametrize(
    "arguments",
    [
        "explain hi --voice v.voice -o v.voice",
        "target hi --voice v.voice -o corpus/../v.voice",
        "target hi --voice v.voice -o soft",
        "target hi --voice soft -o hard",
        "target hi --voice ann -o voices/ann.voice",
        "target hi --lexicon g.tsv --lexicon words.tsv -o words.tsv",
        "grammar compile g.tsv -o g.tsv",
        "grammar compile g.far",
        "grammar compile g.py -o words.tsv",
        "grammar compile pack -o pack/lexicon.tsv",
        "say -f s.srt -o s.wav --timings here/s.srt",
        "say hi -o z.wav --timings z.wav",
        "say hi -o new.wav --timings here/new.wav",
        "say --target t.fst -o t.fst --format wav",
        "say hi --nbest 2 -o z.wav --timings z.1.wav",
        "say -f z.1.wav --input-format text --nbest 1 -o z.wav",
        "voice build corpus -o corpus/wavs/a.wav",
        "voice build corpus -o new.voice --report corpus/metadata.csv",
        "voice build corpus -o new.voice --report new.voice",
        "voice shrink v.voice --size 1MB -o hard",
        "voice tune v.voice --text words.tsv -o words.tsv",
        "voice prompts words.tsv -o words.tsv",
    ],
)
def test_an_output_is_never_an_input_or_another_output(command, voice, folder, arguments):
    before = contents(folder)
    status, _, error = command(*arguments.split())
    assert status == 2 and "would overwrite" in error
    assert contents(folder) == before


def test_a_file_on_standard_input_is_an_input(command, folder):
    kept = os.dup(0)
    try:
        with Path("s.srt").open() as file:
            os.dup2(file.fileno(), 0)
        status, _, error = command("say", "-", "-o", "a.wav", "--timings", "s.srt")
    finally:
        os.dup2(kept, 0)
        os.close(kept)
    assert status == 2 and "standard input" in error


def test_a_device_takes_any_number_of_outputs(command, voice):
    assert command("say", "Hi.", "-o", os.devnull, "--timings", os.devnull)[0] == 0


def test_a_rule_file_can_be_compiled_again_beside_itself(command, tmp_path):
    assert command("grammar", "new", tmp_path / "mine.py")[0] == 0
    (tmp_path / "mine.far").write_bytes(b"old")
    assert command("grammar", "compile", tmp_path / "mine.py", "-o", tmp_path / "mine.far")[0] == 0
    assert (tmp_path / "mine.far").read_bytes() != b"old"


def test_old_outputs_are_replaced_only_if_all_goes_well(command, voice, folder):
    before = contents(folder)
    assert command("say", "One.\nTwo.\nПривет", "--lines", "-o", "out", "--timings", "words.tsv")[0] == 1
    (folder / "out/0001.wav").unlink()  # which is new, and whole
    assert contents(folder) == before
    assert command("say", "One.\nTwo.", "--lines", "-o", "out")[0] == 0
    assert [data[:4] for data in contents(folder / "out").values()] == [b"RIFF"] * 2


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_the_audio_is_kept_if_its_timings_cannot_be_written(command, voice, folder):
    before = contents(folder)
    assert command("say", "Hi.", "-o", "z.wav", "--timings", "/dev/full")[0] == 1
    assert contents(folder) == before
