"""Compressed audio, decoded a part at a time as it is needed, and kept in the cache."""

import os
import zlib
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from wfst_tts.runtime.arrays import Samples

_CHECKSUM_BYTES = 4
_REMEMBERED_PARTS = 64  # for when the cache cannot be written
_NO_FILE = -1


class DecodedAudio:
    """Part i is `decode(i)`, and lies from `edges[i]` up to `edges[i + 1]`.

    Each has its own place in one file of `folder`, after a checksum, and is decoded if that does not match.
    Processes that decode a part at the same time write the same bytes.
    """

    def __init__(self, edges: Sequence[int], decode: Callable[[int], Samples], folder: Path) -> None:
        self.length = edges[-1]
        self._edges, self._decode, self._file = edges, decode, _NO_FILE
        self._checked: set[int] = set()
        self._unstored = lru_cache(_REMEMBERED_PARTS)(decode)
        for flags in os.O_RDWR | os.O_CREAT, os.O_RDONLY:
            with suppress(OSError):
                self._file = os.open(folder / "audio.pcm", flags, 0o666)
                break

    def __del__(self) -> None:
        with suppress(OSError):
            os.close(self._file)

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        part = bisect_right(self._edges, start) - 1
        if 0 <= start < end <= self.length and end <= self._edges[part + 1]:
            return self._samples(part, start, end)
        samples = np.zeros(end - start, np.int16)
        at, last = max(start, 0), min(end, self.length)
        while at < last:
            part = bisect_right(self._edges, at) - 1
            stop = min(last, self._edges[part + 1])
            samples[at - start : stop - start] = self._samples(part, at, stop)
            at = stop
        return samples

    def verify(self) -> None:
        """Decode and store all the missing parts now, on every core."""
        from concurrent.futures import ThreadPoolExecutor

        def store(part: int) -> None:
            if not self._is_stored(part):
                self._store(part, self._decode(part))

        with suppress(OSError), ThreadPoolExecutor(os.cpu_count()) as threads:
            list(threads.map(store, range(len(self._edges) - 1)))  # a failure cancels the rest

    def _samples(self, part: int, start: int, end: int) -> Samples:
        if part in self._checked or self._is_stored(part):
            data = self._bytes(2 * start + _CHECKSUM_BYTES * (part + 1), 2 * (end - start))
            if len(data) == 2 * (end - start):
                return np.frombuffer(data, "<i2")
        samples = self._unstored(part)
        with suppress(OSError):
            self._store(part, samples)
            self._unstored.cache_clear()
        return samples[start - self._edges[part] : end - self._edges[part]]

    def _is_stored(self, part: int) -> bool:
        size = _CHECKSUM_BYTES + 2 * (self._edges[part + 1] - self._edges[part])
        stored = self._bytes(self._place(part), size)
        if len(stored) == size and stored.startswith(_checksum(memoryview(stored)[_CHECKSUM_BYTES:])):
            self._checked.add(part)
        return part in self._checked

    def _bytes(self, place: int, size: int) -> bytes:
        try:
            return os.pread(self._file, size, place)
        except OSError:
            return b""

    def _store(self, part: int, samples: Samples) -> None:
        data = samples.astype("<i2").tobytes()
        if os.pwrite(self._file, _checksum(data) + data, self._place(part)) < _CHECKSUM_BYTES + len(data):
            raise OSError("the disk is full")

    def _place(self, part: int) -> int:
        return 2 * self._edges[part] + _CHECKSUM_BYTES * part


def _checksum(data: bytes | memoryview) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES, "little")
