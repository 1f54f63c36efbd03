import errno
import io
import os
import shutil
import signal
import subprocess
import sys
import tracemalloc
import wave
from pathlib import Path

import numpy as np
import pytest
import soundfile

from wfst_tts.audio import compressed
from wfst_tts.audio.files import read_audio
from wfst_tts.audio.output import FORMATS, write_audio
from wfst_tts.errors import OutputError

RATE = 16_000
NOISE = np.random.default_rng(0).normal(0, 500, 6 * RATE)
SPEECH = (8000 * np.sin(np.arange(6 * RATE) / 9) + NOISE).astype(np.int16)
CHUNKS = np.split(SPEECH, [2 * RATE, 2 * RATE, 4 * RATE + 1])


class Pipe(io.RawIOBase):
    def __init__(self, failure=None):
        self.received = b""
        self.failure = failure

    def writable(self):
        return True

    def write(self, data):
        if self.failure:
            raise self.failure
        self.received += bytes(data)
        return len(data)


def piped(format):
    pipe = Pipe()
    write_audio(CHUNKS, RATE, pipe, format)
    return pipe.received


def assert_is_the_speech(samples, format):
    assert len(samples) == len(SPEECH)
    assert np.std(samples - SPEECH.astype(float)) <= (600 if format == "ogg" else 0)


@pytest.mark.parametrize("format", ["wav", "flac", "ogg"])
def test_a_file_has_the_format_of_its_extension_and_states_its_length(tmp_path, format):
    path = tmp_path / f"speech.{format.upper()}"
    assert write_audio(iter(CHUNKS), RATE, path) == len(SPEECH)
    info = soundfile.info(path)
    assert (info.format, info.samplerate, info.frames) == (format.upper(), RATE, len(SPEECH))
    assert_is_the_speech(soundfile.read(path, dtype="int16")[0], format)


def test_wav_is_byte_for_byte_the_standard_librarys():
    ours, theirs = io.BytesIO(), io.BytesIO()
    write_audio(CHUNKS, RATE, ours)
    with wave.open(theirs, "wb") as file:
        file.setparams((1, 2, RATE, 0, "NONE", ""))
        file.writeframes(SPEECH.tobytes())
    assert ours.getvalue() == theirs.getvalue()


def test_raw_is_the_samples_alone():
    assert piped("raw") == SPEECH.astype("<i2").tobytes()


@pytest.mark.parametrize("format", ["wav", "flac", "ogg"])
def test_piped_audio_can_be_read_back(tmp_path, format):
    (tmp_path / "saved").write_bytes(piped(format))
    assert_is_the_speech(read_audio(tmp_path / "saved")[0] * 32768, format)


@pytest.mark.skipif(not shutil.which("sox"), reason="needs SoX")
@pytest.mark.parametrize("format", ["wav", "flac", "ogg"])
def test_sox_decodes_piped_audio(format):
    command = ["sox", "-t", format, "-", "-t", "s16", "-"]
    decoded = subprocess.run(command, input=piped(format), capture_output=True, check=True).stdout
    assert_is_the_speech(np.frombuffer(decoded, np.int16), format)


@pytest.mark.parametrize("format", FORMATS)
def test_a_pipe_gets_each_chunk_before_the_next_is_made(format):
    pipe = Pipe()
    sizes = [0]

    def chunks():
        for chunk in np.split(SPEECH, 3):
            yield chunk
            sizes.append(len(pipe.received))

    write_audio(chunks(), RATE, io.BufferedWriter(pipe, 1 << 20), format)
    assert min(np.diff(sizes)) > 2000


@pytest.mark.parametrize("format", FORMATS)
def test_the_same_samples_give_the_same_bytes(format):
    assert piped(format) == piped(format)


@pytest.mark.parametrize("format", ["mp3", "opus"])
@pytest.mark.parametrize("rate", [4000, 16_000, 22_050, 70_001])
def test_mp3_and_opus_keep_the_length_and_pitch_at_any_rate(tmp_path, format, rate):
    tone = (8000 * np.sin(2 * np.pi * 440 * np.arange(rate) / rate)).astype(np.int16)
    write_audio(np.array_split(tone, 3), rate, path := tmp_path / f"tone.{format}")
    samples, stored_rate = soundfile.read(path)
    assert soundfile.info(path).subtype == {"mp3": "MPEG_LAYER_III", "opus": "OPUS"}[format]
    assert len(samples) / stored_rate == pytest.approx(1, abs=0.002)
    assert np.abs(np.fft.rfft(samples, stored_rate)).argmax() == 440


@pytest.mark.parametrize("format", ["mp3", "opus"])
@pytest.mark.parametrize("rate", [8000, 12_000, 24_000, 48_000])
def test_mp3_and_opus_are_gapless_however_the_chunks_fall(tmp_path, format, rate):
    sweep = (8000 * np.sin(np.arange(30_011) ** 2 / 100_000)).astype(np.int16)
    write_audio(np.split(sweep, [1, 1, 700, 20_003]), rate, path := tmp_path / f"sweep.{format}")
    decoded = [soundfile.read(path, dtype="int16")[0]]
    if shutil.which("ffmpeg"):
        command = ["ffmpeg", "-v", "warning", "-xerror", "-i", path, "-ar", str(rate), "-f", "s16le", "-"]
        decoded.append(np.frombuffer(subprocess.check_output(command), np.int16))
    for samples in decoded:
        assert len(samples) == len(sweep)
        assert np.corrcoef(samples, sweep)[0, 1] > 0.97


@pytest.mark.parametrize("format", ["mp3", "opus"])
def test_piped_mp3_and_opus_hold_all_the_speech(format):
    samples = soundfile.read(io.BytesIO(piped(format)))[0]
    assert 0 <= len(samples) - len(SPEECH) < RATE / 4


@pytest.mark.parametrize("law", ["ulaw", "alaw"])
def test_g711_codes_every_sample_as_one_of_the_two_levels_beside_it(tmp_path, law):
    every = np.arange(-32767, 32768).astype(np.int16)  # an odd number of them
    write_audio([every], 8000, bare := tmp_path / f"a.{law}")
    write_audio([every], 8000, wav := tmp_path / "a.wav", f"wav-{law}")
    raw = {"samplerate": 8000, "channels": 1, "format": "RAW", "subtype": law, "dtype": "int16"}
    decoded = soundfile.read(bare, **raw)[0]
    levels = np.unique(soundfile.read(io.BytesIO(bytes(range(256))), **raw)[0])
    assert set(np.searchsorted(levels, every) - np.searchsorted(levels, decoded)) == {0, 1}
    assert np.array_equal(np.unique(decoded), levels) and (np.diff(decoded) >= 0).all()
    assert soundfile.info(wav).subtype == law.upper()
    assert np.array_equal(soundfile.read(wav, len(every), dtype="int16")[0], decoded)
    assert int.from_bytes(wav.read_bytes()[4:8], "little") == wav.stat().st_size - 8


@pytest.mark.parametrize("format", ["wav", "flac", "mp3", "opus", "ogg"])
def test_no_samples_make_a_valid_file(tmp_path, format):
    assert write_audio([], RATE, tmp_path / f"empty.{format}") == 0
    assert soundfile.info(tmp_path / f"empty.{format}").samplerate == RATE


@pytest.mark.parametrize("format", ["wav", "flac"])
def test_memory_does_not_grow_with_length(tmp_path, format):
    tracemalloc.start()
    write_audio([SPEECH] * 30, RATE, tmp_path / f"long.{format}")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * SPEECH.nbytes


@pytest.mark.parametrize("format", ["wav", "flac", "mp3", "opus"])
def test_a_thread_writes_the_same_file(tmp_path, format):
    for name in "ab":
        assert write_audio(np.array_split(SPEECH, 40), RATE, tmp_path / name, format, name == "b") == len(
            SPEECH
        )
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


def test_a_failure_on_the_thread_is_raised_and_writes_nothing(tmp_path):
    with pytest.raises(TypeError):
        write_audio([SPEECH, SPEECH / 2, SPEECH], RATE, tmp_path / "a.wav", threaded=True)
    assert not list(tmp_path.iterdir())


def test_a_stream_opened_for_appending_gets_one_header(tmp_path):
    with (tmp_path / "log").open("ab") as stream:
        write_audio(CHUNKS, RATE, stream)
    assert (tmp_path / "log").read_bytes() == piped("wav")


@pytest.mark.parametrize("format", FORMATS)
def test_a_failure_midway_keeps_the_old_file(tmp_path, format):
    def chunks():
        yield SPEECH
        raise KeyboardInterrupt

    path = tmp_path / f"speech.{format}"
    path.write_bytes(b"old")
    with pytest.raises(KeyboardInterrupt):
        write_audio(chunks(), RATE, path)
    assert [file.read_bytes() for file in tmp_path.iterdir()] == [b"old"]


@pytest.mark.parametrize("format", FORMATS)
def test_a_closed_pipe_and_a_full_disk_are_told_apart(format):
    with pytest.raises(BrokenPipeError):
        write_audio(CHUNKS, RATE, Pipe(BrokenPipeError()), format)
    with pytest.raises(OutputError, match="No space left"):
        write_audio(CHUNKS, RATE, Pipe(OSError(errno.ENOSPC, "No space left")), format)


@pytest.mark.parametrize("format", ["flac", "ogg"])
def test_ctrl_c_is_not_lost_inside_libsndfile(tmp_path, monkeypatch, format):
    def interrupted(outlet, data, write=compressed._Outlet.write):
        monkeypatch.undo()
        signal.raise_signal(signal.SIGINT)
        return write(outlet, data)

    monkeypatch.setattr(compressed._Outlet, "write", interrupted)
    with pytest.raises(KeyboardInterrupt):
        write_audio(CHUNKS, RATE, tmp_path / f"speech.{format}")
    assert not list(tmp_path.iterdir())


def test_a_device_needs_no_extension():
    assert write_audio(CHUNKS, RATE, Path(os.devnull)) == len(SPEECH)


@pytest.mark.parametrize(
    ("name", "rate", "format", "message"),
    [
        ("speech.m4a", RATE, None, "end its name in .wav"),
        ("speech", RATE, None, "end its name in .wav"),
        ("", RATE, None, "is a folder"),
        ("speech.wav", RATE, "aac", "unknown audio format 'aac'"),
        ("speech.flac", 70_001, None, "70001 Hz; above 65535 Hz, choose a multiple of 10"),
        ("speech.ogg", 384_000, None, "384000 Hz"),
        ("speech.flac", 2_000_000, None, "2000000 Hz"),
    ],
)
def test_what_cannot_be_written_is_refused(tmp_path, name, rate, format, message):
    with pytest.raises(OutputError, match=message):
        write_audio(CHUNKS, rate, tmp_path / name, format)
    assert not list(tmp_path.iterdir())


def test_wav_does_not_load_libsndfile():
    program = (
        "import io, sys; from wfst_tts.audio.output import write_audio;"
        "write_audio([], 8000, io.BytesIO()); print('soundfile' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"
