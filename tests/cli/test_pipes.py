"""`say -f -` while the pipe is still open."""

import shutil
import sys

import pytest
import soundfile

from wfst_tts.cli import main

TEXT = "The café is open. Dr. Lee’s experi-\r\nment costs 3.50. It’s done."


class Trickle:
    """Standard input that gives a byte at a time, and notes what had been written before each."""

    def __init__(self, data, look):
        self.buffer, self._data, self._look, self.seen = self, data, look, []

    def fileno(self):
        raise OSError

    def read1(self, size):
        self.seen.append(self._look())
        return self._data[len(self.seen) - 1 : len(self.seen)]


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_each_sentence_is_flushed_before_the_rest_has_come(voice, tmp_path, monkeypatch, encoding):
    path = tmp_path / "out"
    monkeypatch.setattr(sys, "stdin", pipe := Trickle(TEXT.encode(encoding), lambda: path.stat().st_size))
    with path.open("w", buffering=1 << 20) as file:
        monkeypatch.setattr(sys, "stdout", file)
        assert main(["say", "-f", "-", "--format", "raw", "-o", "-"]) == 0
    whole = voice.say(TEXT.replace("-\r\n", ""))
    assert path.read_bytes() == whole.samples.tobytes()
    first_sentence = 2 * whole.sample_rate * whole.words[3].end
    assert pipe.seen[len(TEXT.partition("ment")[0].encode(encoding))] >= first_sentence


def test_each_line_is_a_file_as_soon_as_it_ends(voice, tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "stdin", pipe := Trickle(b"1\n\nGo.", lambda: len(list(tmp_path.glob("*.wav")))))
    assert main(["say", "-f", "-", "--lines", "-o", str(tmp_path)]) == 0
    assert pipe.seen == [0, 0, 1, 2, 2, 2, 2]
    assert (
        soundfile.read(tmp_path / "0003.wav", dtype="int16")[0].tolist() == voice.say("Go.").samples.tolist()
    )


def test_a_player_that_needs_files_gets_a_sentence_at_a_time(voice, tmp_path, monkeypatch):
    scripts = {"paplay": "exit 1", "afplay": f'{shutil.which("tail")} -c +45 "$1" >> {tmp_path}/heard'}
    for name, script in scripts.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{script}\n")
        (tmp_path / name).chmod(0o755)
    monkeypatch.setenv("PATH", str(tmp_path))
    text = "The tide is in. The boats are out. The gulls are loud. The day is long. We wait."
    monkeypatch.setattr(sys, "stdin", pipe := Trickle(text.encode(), (tmp_path / "heard").exists))
    assert main(["say", "-f", "-"]) == 0
    assert pipe.seen[-2] and (tmp_path / "heard").read_bytes() == voice.say(text).samples.tobytes()


@pytest.mark.parametrize(
    ("data", "message"), [(b"%PDF-1.7\n%", "is a PDF"), (b"RIFF$@a\0WAVEfmt ", "is audio")]
)
def test_a_binary_file_is_refused_however_slowly_it_comes(
    command, voice, tmp_path, monkeypatch, data, message
):
    monkeypatch.setattr(sys, "stdin", Trickle(data, int))
    status, _, error = command("say", "-f", "-", "-o", tmp_path / "a.wav")
    assert status == 1 and message in error
