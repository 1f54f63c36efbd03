"""A voice's audio, read from its file on demand and checked as it is read."""

import os
import zlib
from collections.abc import Iterable, Iterator
from typing import BinaryIO

import numpy as np

from wfst_tts.errors import VoiceError
from wfst_tts.runtime.arrays import Ints, Samples

BLOCK_SAMPLES = 4096  # each block has its own checksum
_BLOCK_BYTES = 2 * BLOCK_SAMPLES
_VERIFIED_AT_ONCE = 256 * BLOCK_SAMPLES


def blocks(pieces: Iterable[Samples]) -> Iterator[bytes]:
    """The samples as blocks of little-endian bytes. Only the last may be short."""
    waiting = b""
    for piece in pieces:
        waiting += piece.astype("<i2").tobytes()
        whole = len(waiting) - len(waiting) % _BLOCK_BYTES
        yield from (waiting[at : at + _BLOCK_BYTES] for at in range(0, whole, _BLOCK_BYTES))
        waiting = waiting[whole:]
    if waiting:
        yield waiting


class StoredAudio:
    """`length` 16-bit samples at `offset` in an open file, which it keeps and closes."""

    def __init__(self, file: BinaryIO, name: str, offset: int, length: int, checksums: Ints) -> None:
        self.length = length
        self._file, self._name, self._offset, self._checksums = file, name, offset, checksums
        self._checked = bytearray(len(checksums))
        if hasattr(os, "posix_fadvise"):  # units are short and scattered, so reading ahead is wasted
            os.posix_fadvise(file.fileno(), 0, 0, os.POSIX_FADV_RANDOM)

    def __del__(self) -> None:
        self._file.close()

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        first, last = max(start, 0), min(end, self.length)
        for block in range(first // BLOCK_SAMPLES, (last - 1) // BLOCK_SAMPLES + 1):
            if not self._checked[block]:
                at = block * BLOCK_SAMPLES
                if (
                    zlib.crc32(self._bytes(at, min(at + BLOCK_SAMPLES, self.length)))
                    != self._checksums[block]
                ):
                    raise VoiceError(f"{self._name}: the voice's audio is damaged; copy or build it again")
                self._checked[block] = True
        samples = np.frombuffer(self._bytes(first, last), "<i2")
        return samples if len(samples) == end - start else np.pad(samples, (first - start, end - last))

    def verify(self) -> None:
        for start in range(0, self.length, _VERIFIED_AT_ONCE):
            self.read(start, min(start + _VERIFIED_AT_ONCE, self.length))

    def _bytes(self, start: int, end: int) -> bytes:
        try:
            data = os.pread(self._file.fileno(), 2 * (end - start), self._offset + 2 * start)
        except OSError as error:
            raise VoiceError(f"{self._name}: cannot read the voice: {error.strerror}") from None
        if len(data) < 2 * (end - start):
            raise VoiceError(f"{self._name}: the voice's audio is cut short; copy or build it again")
        return data
