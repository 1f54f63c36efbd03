"""FLAC and Ogg Vorbis from libsndfile, made to flow forward only, so that they can go down a pipe."""

import io
import os
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import soundfile

from wfst_tts.arrays import Samples
from wfst_tts.errors import OutputError

# The Vorbis encoder takes stack space in proportion to what it is given at once.
_BLOCK_SAMPLES = 16_384
_HIGHEST_VORBIS_RATE = 200_000
# "fLaC" and the STREAMINFO block, which holds the length and the checksum.
_FLAC_HEADER_BYTES = 42

_PAGE_HEADER_BYTES = 27
_PAGE_SERIAL = slice(14, 18)
_PAGE_CHECKSUM = slice(22, 26)
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


class _Outlet:
    """The file that libsndfile writes to. It keeps only the bytes not yet taken, and the header.

    An exception cannot pass through libsndfile's callbacks, so nothing that can fail happens in here.
    """

    def __init__(self) -> None:
        self.header = bytearray()
        self._waiting = io.BytesIO()
        self._taken = 0
        self._position = 0

    def write(self, data: bytes) -> int:
        if self._position < _FLAC_HEADER_BYTES:
            part = data[: _FLAC_HEADER_BYTES - self._position]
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


def write_flac(chunks: Iterable[Samples], rate: int, stream: BinaryIO) -> bytes:
    """Write FLAC of unstated length, and return the header that states it, for a stream that can seek."""
    outlet = _Outlet()
    for data in _encoded(chunks, rate, outlet, "FLAC"):
        stream.write(data)
        stream.flush()
    if not outlet.header:
        stream.write(_empty_flac(rate))
    return bytes(outlet.header)


def write_ogg(chunks: Iterable[Samples], rate: int, stream: BinaryIO) -> bytes:
    """Write Ogg Vorbis, and return no header, as there is none to complete."""
    if rate > _HIGHEST_VORBIS_RATE:
        raise OutputError(f"cannot write OGG at {rate} Hz; choose another sample rate or format")
    for data in _encoded(chunks, rate, _Outlet(), "OGG"):
        stream.writelines(map(_with_fixed_serial, _pages(data)))
        stream.flush()
    return b""


def _encoded(chunks: Iterable[Samples], rate: int, outlet: _Outlet, container: str) -> Iterator[bytes]:
    """What the encoder has finished after each chunk, and lastly the rest."""
    try:
        with soundfile.SoundFile(outlet, "w", rate, channels=1, format=container) as encoder:
            for chunk in chunks:
                for start in range(0, len(chunk), _BLOCK_SAMPLES):
                    encoder.write(chunk[start : start + _BLOCK_SAMPLES])
                yield outlet.take()
    except soundfile.LibsndfileError as error:
        raise OutputError(f"cannot write {container} at {rate} Hz: {error.error_string}") from error
    yield outlet.take()


def _empty_flac(rate: int) -> bytes:
    """A header alone, for 16-bit mono. Given no samples, libsndfile writes nothing at all."""
    last_block, block_sizes, frame_sizes, checksum = b"\x80\0\0\x22", b"\x10\0" * 2, bytes(6), bytes(16)
    layout = (rate << 44 | 15 << 36).to_bytes(8, "big")
    return b"fLaC" + last_block + block_sizes + frame_sizes + layout + checksum


def _pages(data: bytes) -> Iterator[bytearray]:
    """Split whole Ogg pages: a header, a table of segment sizes, and the segments (RFC 3533)."""
    start = 0
    while start < len(data):
        table = start + _PAGE_HEADER_BYTES
        body = table + data[table - 1]
        end = body + sum(data[table:body])
        yield bytearray(data[start:end])
        start = end


def _with_fixed_serial(page: bytearray) -> bytes:
    """libsndfile numbers a stream at random, which would give the same speech different bytes."""
    page[_PAGE_SERIAL] = b"wfst"
    page[_PAGE_CHECKSUM] = bytes(4)
    # Ogg's CRC is zlib's with the bits in the other order, and with no inversion before or after.
    checksum = zlib.crc32(page.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    page[_PAGE_CHECKSUM] = checksum.to_bytes(4, "big").translate(_REVERSED_BITS)
    return bytes(page)
