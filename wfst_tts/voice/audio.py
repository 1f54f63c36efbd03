"""A voice's audio, read from its file on demand and checked as it is read."""

import os
import zlib
from collections.abc import Iterable, Iterator

import numpy as np

from wfst_tts.errors import VoiceError
from wfst_tts.runtime.arrays import Ints, Samples
from wfst_tts.runtime.mapping import OpenFile

BLOCK_SAMPLES = 4096  # each block has its own checksum
_BLOCK_BYTES = 2 * BLOCK_SAMPLES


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
    """`length` 16-bit samples at `offset` in a file. It may be overwritten, so every read is checked."""

    def __init__(self, file: OpenFile, name: str, offset: int, length: int, checksums: Ints) -> None:
        self.length = length
        self._file, self._name, self._offset, self._checksums = file, name, offset, checksums
        if hasattr(os, "posix_fadvise"):  # units are short and scattered, so reading ahead is wasted
            os.posix_fadvise(file.descriptor, 0, 0, os.POSIX_FADV_RANDOM)

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        return self.read_spans([(start, end)])

    def read_spans(self, spans: Iterable[tuple[int, int]]) -> Samples:
        """What `read` gives for each, end to end."""
        pieces = []
        for start, end in spans:
            at, last = min(max(start, 0), end), min(end, self.length)
            if at > start:
                pieces.append(bytes(2 * (at - start)))
            while at < last:
                number, into = divmod(at, BLOCK_SAMPLES)
                count = min(last - at, BLOCK_SAMPLES - into)
                pieces.append(self._block(number)[2 * into : 2 * (into + count)])
                at += count
            if at < end:
                pieces.append(bytes(2 * (end - at)))
        return np.frombuffer(b"".join(pieces), "<i2")

    def verify(self) -> None:
        for number in range(len(self._checksums)):
            self._block(number)

    def _block(self, number: int) -> bytes:
        at = number * _BLOCK_BYTES
        size = min(_BLOCK_BYTES, 2 * self.length - at)
        return read_checked(self._file, self._name, size, self._offset + at, self._checksums.item(number))


def read_checked(file: OpenFile, name: str, size: int, at: int, checksum: int) -> bytes:
    """So many bytes of the voice of this name, if they still have this CRC."""
    try:
        data = file.read(size, at)
    except OSError as error:
        raise VoiceError(f"{name}: cannot read the voice: {error.strerror}") from None
    if zlib.crc32(data) != checksum:
        raise VoiceError(
            f"{name}: the voice's audio is damaged, or its file was overwritten while in use; "
            "load it again, and failing that copy or build it again"
        )
    return data
