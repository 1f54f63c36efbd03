"""Samples to the bytes of an audio format, a chunk at a time and with no going back."""

import struct
from typing import Protocol

from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples

_WAV_HEADER = struct.Struct("<4sI4s4sIHHIIHH4sI")
# What SoX writes, and other readers accept, as the size of a WAV stream whose end is not yet known.
_UNKNOWN_WAV_BYTES = 0x7FFFF000
_MOST_WAV_BYTES = 2**32 - _WAV_HEADER.size
_AU_HEADER = struct.Struct(">4sIIIII")
_AU_16_BIT, _UNKNOWN_AU_BYTES = 3, 0xFFFFFFFF


class Encoder(Protocol):
    """Nothing comes out before the first chunk, so text that cannot be spoken writes nothing."""

    def feed(self, samples: Samples) -> bytes: ...

    def finish(self) -> bytes: ...

    def header(self) -> bytes:
        """After `finish`: what to write over the start, where that is possible, to state the length."""


def encoder(format: str, rate: int) -> Encoder:
    """For raw (16-bit little-endian), wav, au, or one of `compressed.CODECS`."""
    if format in ("raw", "wav", "au"):
        return _Plain(format, rate)
    from wfst_tts.audio.compressed import Compressor  # so that WAV need not wait for libsndfile to load

    return Compressor(format, rate)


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
