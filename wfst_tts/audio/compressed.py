"""The formats that libsndfile writes for us, made to flow forward only, so that they can go down a pipe."""

import io
import os
from typing import Any

import soundfile

from wfst_tts.audio import ogg_pages
from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.interrupts import interrupts_held

CODECS: dict[str, dict[str, Any]] = {
    "flac": {"format": "FLAC"},
    "aiff": {"format": "AIFF"},
    "ogg": {"format": "OGG", "subtype": "VORBIS"},
}

# The Vorbis encoder takes stack space in proportion to what it is given at once.
_BLOCK_SAMPLES = 16_384
_HIGHEST_VORBIS_RATE = 200_000
_HEADER_BYTES = 4096  # libsndfile goes back no further to fill in a length or a checksum


class _Outlet:
    """The file that libsndfile writes to. It keeps only the bytes not yet taken, and the header.

    An exception cannot pass through libsndfile's callbacks, so nothing that can fail happens in here,
    and Ctrl-C waits until libsndfile returns.
    """

    def __init__(self) -> None:
        self.header = bytearray()
        self._waiting = io.BytesIO()
        self._taken = 0
        self._position = 0

    def write(self, data: bytes) -> int:
        if self._position < _HEADER_BYTES:
            part = data[: _HEADER_BYTES - self._position]
            self.header[self._position : self._position + len(part)] = part
        if self._position >= self._taken:
            self._waiting.seek(self._position - self._taken)
            self._waiting.write(data)
        self._position += len(data)
        return len(data)

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> int:
        end = self._taken + len(self._waiting.getbuffer())
        self._position = offset + {os.SEEK_SET: 0, os.SEEK_CUR: self._position, os.SEEK_END: end}[whence]
        return self._position

    def tell(self) -> int:
        return self._position

    def take(self) -> bytes:
        data, self._waiting = self._waiting.getvalue(), io.BytesIO()
        self._taken += len(data)
        return data


class Compressor:
    """An `encoding.Encoder` for one of CODECS."""

    def __init__(self, format: str, rate: int) -> None:
        self._format, self._rate, self._outlet = format, rate, _Outlet()
        refusal = f"cannot write {format.upper()} at {rate} Hz; choose another sample rate or format"
        if format == "ogg" and rate > _HIGHEST_VORBIS_RATE:
            raise OutputError(refusal)
        try:
            with interrupts_held():
                self._file = soundfile.SoundFile(self._outlet, "w", rate, channels=1, **CODECS[format])
        except soundfile.LibsndfileError:
            raise OutputError(refusal) from None

    def feed(self, samples: Samples) -> bytes:
        for start in range(0, len(samples), _BLOCK_SAMPLES):
            with interrupts_held():
                self._file.write(samples[start : start + _BLOCK_SAMPLES])
        return self._taken()

    def finish(self) -> bytes:
        with interrupts_held():
            self._file.close()
        return (
            _empty_flac(self._rate) if self._format == "flac" and not self._outlet.header else self._taken()
        )

    def header(self) -> bytes:
        return b"" if self._format == "ogg" else bytes(self._outlet.header)

    def _taken(self) -> bytes:
        data = self._outlet.take()
        return b"".join(map(ogg_pages.sealed, ogg_pages.pages(data))) if self._format == "ogg" else data


def _empty_flac(rate: int) -> bytes:
    """A header alone, for 16-bit mono. Given no samples, libsndfile writes nothing at all."""
    last_block, block_sizes, frame_sizes, checksum = b"\x80\0\0\x22", b"\x10\0" * 2, bytes(6), bytes(16)
    layout = (rate << 44 | 15 << 36).to_bytes(8, "big")
    return b"fLaC" + last_block + block_sizes + frame_sizes + layout + checksum
