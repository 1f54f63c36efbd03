"""Samples to the bytes of an audio format, a chunk at a time and with no going back."""

import struct
from typing import Protocol

import numpy as np

from wfst_tts.audio.formats import G711_WAVS, RATES
from wfst_tts.audio.g711 import LAWS
from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Floats, Samples

_WAV_CODES = {"wav": 1, "wav-alaw": 6, "wav-ulaw": 7}
# What SoX writes, and other readers accept, as the size of a WAV stream whose end is not yet known.
_UNKNOWN_WAV_BYTES = 0x7FFFF000
_MOST_WAV_BYTES = 2**32 - 64
_AU_HEADER = struct.Struct(">4sIIIII")
_AU_16_BIT, _UNKNOWN_AU_BYTES = 3, 0xFFFFFFFF
_HIGHEST_FLAC_RATE_IN_HERTZ = 65_535  # above it, a frame's header counts in tens


class Encoder(Protocol):
    """Nothing comes out before the first chunk, so text that cannot be spoken writes nothing."""

    def feed(self, samples: Samples) -> bytes: ...

    def finish(self) -> bytes: ...

    def header(self) -> bytes:
        """After `finish`: what to write over the start, where that is possible, to state the length."""


def encoder(format: str, rate: int) -> Encoder:
    """For one of FORMATS or G711_WAVS, au or aiff. Each library is loaded only when it is needed.

    MP3 and Opus are resampled to the next of their RATES.
    """
    if format in ("raw", "sln", "au", *LAWS, *_WAV_CODES):
        return _Plain(format, rate)
    if format == "flac" and rate > _HIGHEST_FLAC_RATE_IN_HERTZ and rate % 10:
        raise OutputError(
            f"cannot write FLAC at {rate} Hz; above {_HIGHEST_FLAC_RATE_IN_HERTZ} Hz, choose a multiple of 10"
        )
    if format not in RATES:
        from wfst_tts.audio.compressed import Compressor

        return Compressor(format, rate)
    nearest = next((known for known in RATES[format] if known >= rate), RATES[format][-1])
    if format == "mp3":
        from wfst_tts.audio.mp3 import Mp3Encoder

        return _Resampled(Mp3Encoder(nearest), rate, nearest)
    from wfst_tts.audio.opus import OpusEncoder

    return _Resampled(OpusEncoder(nearest), rate, nearest)


def resampled(samples: Samples, rate: int, new_rate: int) -> Samples:
    if new_rate == rate:
        return samples
    import soxr

    return _rounded(soxr.resample(samples.astype(np.float32), rate, new_rate))


def _rounded(exact: Floats) -> Samples:
    return np.clip(np.rint(exact), -32768, 32767).astype(np.int16)


class _Resampled:
    """Fits speech to MP3 or Opus, which have few sample rates and cannot be empty."""

    def __init__(self, coder: Encoder, rate: int, new_rate: int) -> None:
        self._coder, self._rate, self._empty, self._resampler = coder, rate, True, None
        if new_rate != rate:
            import soxr

            self._resampler = soxr.ResampleStream(rate, new_rate, 1, dtype="float32")

    def feed(self, samples: Samples, last: bool = False) -> bytes:
        self._empty &= not len(samples)
        if self._resampler is not None:  # in floats, since soxr would dither integers at random
            samples = _rounded(self._resampler.resample_chunk(samples.astype(np.float32), last))
        return self._coder.feed(samples)

    def finish(self) -> bytes:
        silence = np.zeros(self._rate // 10 if self._empty else 0, np.int16)
        return self.feed(silence, last=True) + self._coder.finish()

    def header(self) -> bytes:
        return self._coder.header()


class _Plain:
    def __init__(self, format: str, rate: int) -> None:
        self._format, self._rate, self._size = format, rate, 0
        self._law = LAWS.get(format.removeprefix("wav-"))
        self._unsent = self._header(_UNKNOWN_AU_BYTES if format == "au" else _UNKNOWN_WAV_BYTES)

    def feed(self, samples: Samples) -> bytes:
        ordered = samples.astype(">i2" if self._format == "au" else "<i2", casting="equiv", copy=False)
        data = self._law(ordered) if self._law else ordered.tobytes()
        self._size += len(data)
        unsent, self._unsent = self._unsent, b""
        return unsent + data

    def finish(self) -> bytes:
        """A WAV chunk is padded to an even size; with silence, which a stream's reader takes for a sample."""
        is_odd = self._size % 2 and self._format in G711_WAVS.values()
        return self._unsent + (self._law(np.zeros(1, np.int16)) if self._law and is_odd else b"")

    def header(self) -> bytes:
        return self._header(self._size)

    def _header(self, size: int) -> bytes:
        if self._format == "au":
            return _AU_HEADER.pack(b".snd", _AU_HEADER.size, size, _AU_16_BIT, self._rate, 1)
        if self._format not in _WAV_CODES:
            return b""
        if size > _MOST_WAV_BYTES:
            raise OutputError(
                "the speech is longer than the 4 GB that a WAV file can hold; write FLAC or Ogg"
            )
        width = 1 if self._law else 2
        layout = _WAV_CODES[self._format], 1, self._rate, width * self._rate, width, 8 * width
        if self._law:  # any code but PCM has the size of an extension, and a count of samples
            chunks = struct.pack("<4sIHHIIHHH4sII", b"fmt ", 18, *layout, 0, b"fact", 4, size)
        else:
            chunks = struct.pack("<4sIHHIIHH", b"fmt ", 16, *layout)
        body = b"WAVE" + chunks + struct.pack("<4sI", b"data", size)
        return struct.pack("<4sI", b"RIFF", len(body) + size + size % 2) + body
