import numpy as np
import pytest
import soundfile

from wfst_tts.audio.files import audio_info, read_audio
from wfst_tts.errors import CorpusError


def tone(rate):
    return 0.5 * np.sin(2 * np.pi * 440 * np.arange(rate // 2) / rate)


@pytest.mark.parametrize(
    ("name", "subtype"),
    [
        ("a.wav", "PCM_16"),
        ("a.wav", "PCM_24"),
        ("a.wav", "FLOAT"),
        ("a.flac", "PCM_24"),
        ("é.aiff", "PCM_16"),
    ],
)
def test_every_sample_format_has_the_same_scale(tmp_path, name, subtype):
    soundfile.write(tmp_path / name, tone(16_000), 16_000, subtype)
    samples, rate = read_audio(tmp_path / name)
    assert (samples.dtype, rate) == (np.float32, 16_000)
    np.testing.assert_allclose(samples, tone(16_000), atol=1e-4)
    assert audio_info(tmp_path / name) == (16_000, 0.5, 1)


@pytest.mark.parametrize(("right", "level"), [(1, 1), (0, 0.5), (-1, 1)])
def test_stereo_is_mixed_unless_the_channels_cancel(tmp_path, right, level):
    soundfile.write(tmp_path / "a.wav", np.outer(tone(8000), [1, right]), 8000, "FLOAT")
    np.testing.assert_allclose(read_audio(tmp_path / "a.wav")[0], level * tone(8000), atol=1e-6)


def test_resampling_keeps_pitch_and_timing(tmp_path):
    soundfile.write(tmp_path / "a.wav", tone(44_100), 44_100)
    samples, rate = read_audio(tmp_path / "a.wav", 16_000)
    assert (rate, samples.dtype) == (16_000, np.float32)
    np.testing.assert_allclose(samples[200:-200], tone(16_000)[200:-200], atol=1e-3)


@pytest.mark.parametrize("read", [read_audio, audio_info])
@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda path: None, "No such file"),
        (lambda path: path.mkdir(), "Is a directory"),
        (lambda path: path.touch(), "is empty"),
        (lambda path: path.write_text("not audio at all"), "as audio"),
        (lambda path: soundfile.write(path, np.zeros(0), 8000), "no samples"),
    ],
)
def test_a_bad_file_is_named_with_the_cause(tmp_path, read, make, message):
    make(tmp_path / "bad.wav")
    with pytest.raises(CorpusError, match=rf"bad\.wav.*{message}"):
        read(tmp_path / "bad.wav")


def test_samples_must_be_numbers(tmp_path):
    soundfile.write(tmp_path / "a.wav", np.array([0, np.nan, 0]), 8000, "FLOAT")
    with pytest.raises(CorpusError, match="NaN"):
        read_audio(tmp_path / "a.wav")
