import shutil
import subprocess
from pathlib import Path

import numpy as np
import pytest
import soundfile

from wfst_tts.audio.files import audio_info, read_audio
from wfst_tts.errors import CorpusError

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffmpeg"), reason="ffmpeg is not installed")
MP4 = b"\0\0\0\x18ftypM4A \0\0\0\0"


@needs_ffmpeg
@pytest.mark.parametrize(
    ("format", "name"), [("m4a", "-memo 1.m4a"), ("aac", "concat:a|b.aac"), ("webm", "pipe:0.wav")]
)
def test_phones_formats_are_read_whatever_they_are_named(tmp_path, monkeypatch, format, name):
    monkeypatch.chdir(tmp_path)
    soundfile.write(
        "a.wav", np.outer(np.sin(2 * np.pi * 440 * np.arange(48_000) / 48_000), [0.5, 0.5]), 48_000
    )
    subprocess.run(["ffmpeg", "-v", "error", "-i", "a.wav", f"a.{format}"], check=True)
    path = Path(f"a.{format}").rename(name)
    samples, rate = read_audio(path)
    assert audio_info(path) == (48_000, pytest.approx(1, abs=0.06), 2)
    assert np.abs(np.fft.rfft(samples, rate)).argmax() == 440 and samples.std() == pytest.approx(
        0.35, abs=0.02
    )
    assert np.array_equal(read_audio("elsewhere", content=path.read_bytes())[0], samples)


@needs_ffmpeg
@pytest.mark.parametrize("content", [MP4, b"ffconcat version 1.0\nfile a.wav\n"])
def test_a_damaged_file_or_a_playlist_is_named(tmp_path, content):
    soundfile.write(tmp_path / "a.wav", np.ones(8000) / 2, 8000)
    (tmp_path / "a.m4a").write_bytes(content)
    with pytest.raises(CorpusError, match=r"cannot read .*a\.m4a as audio \(.+\)"):
        read_audio(tmp_path / "a.m4a")


def test_without_ffmpeg_the_remedy_is_one_line(tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "a.m4a").write_bytes(MP4)
    with pytest.raises(CorpusError, match=r"^cannot read .*a\.m4a: .*install ffmpeg, or export it as WAV$"):
        read_audio(tmp_path / "a.m4a")
