"""Samples to the bytes of an audio format, a chunk at a time and with no going back."""

import struct
from typing import Protocol

import numpy as np

from wfst_tts.audio.formats import RATES
from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples

_WAV_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
# What SoX writes, and other readers accept, as the size of a WAV stream whose end is not yet known.
_UNKNOWN_WAV_BYTES = 0x7FFFF000
_MOST_WAV_BYTES = 2**32 - _WAV_HEADER.size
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
    """For raw (16-bit little-endian), wav, au, or one of `compressed.CODECS`.

    MP3 and Opus are resampled to the next of their RATES.
    """
    if format in ("raw", "wav", "au"):
        return _Plain(format, rate)
    if format == "flac" and rate > _HIGHEST_FLAC_RATE_IN_HERTZ and rate % 10:
        raise OutputError(
            f"cannot write FLAC at {rate} Hz; above {_HIGHEST_FLAC_RATE_IN_HERTZ} Hz, choose a multiple of 10"
        )
    from wfst_tts.audio.compressed import Compressor  # so that WAV need not wait for libsndfile to load

    if format not in RATES:
        return Compressor(format, rate)
    nearest = next((known for known in RATES[format] if known >= rate), RATES[format][-1])
    return _Resampled(Compressor(format, nearest), rate, nearest)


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
            exact = self._resampler.resample_chunk(samples.astype(np.float32), last)
            samples = np.clip(np.rint(exact), -32768, 32767).astype(np.int16)
        return self._coder.feed(samples)

    def finish(self) -> bytes:
        silence = np.zeros(self._rate // 10 if self._empty else 0, np.int16)
        return self.feed(silence, last=True) + self._coder.finish()

    def header(self) -> bytes:
        return self._coder.header()


class _Plain:
    def __init__(self, format: str, rate: int) -> None:
        self._format, self._rate, self._size = format, rate, 0
        self._unsent = self._header(_UNKNOWN_WAV_BYTES if format == "wav" else _UNKNOWN_AU_BYTES)

    def feed(self, samples: Samples) -> bytes:
        self._size += samples.nbytes
        order = ">i2" if self._format == "au" else "<i2"
        return self.finish() + samples.astype(order, casting="equiv", copy=False).tobytes()

    def finish(self) -> bytes:
        unsent, self._unsent = self._unsent, b""
        return unsent

    def header(self) -> bytes:
        return self._header(self._size)

    def _header(self, size: int) -> bytes:
        if self._format == "raw":
            return b""
        if self._format == "au":
            return _AU_HEADER.pack(b".snd", _AU_HEADER.size, size, _AU_16_BIT, self._rate, 1)
        if size > _MOST_WAV_BYTES:
            raise OutputError(
                "the speech is longer than the 4 GB that a WAV file can hold; write FLAC or Ogg"
            )
        riff = (b"RIFF", _WAV_HEADER.size - 8 + size, b"WAVE")
        mono_16_bit_pcm = (b"fmt ", 16, 1, 1, self._rate, 2 * self._rate, 2, 16)
        return _WAV_HEADER.pack(*riff, *mono_16_bit_pcm, b"data", size)
