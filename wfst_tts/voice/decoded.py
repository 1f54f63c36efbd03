"""Compressed audio, decoded a part at a time and kept in the cache."""

import math
import os
import time
import zlib
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache
from pathlib import Path

import numpy as np

from wfst_tts.runtime.arrays import Samples

_CHECKSUM_BYTES = 4
_NEARLY_ALL = 0.78
_REMEMBERED_PARTS = 64  # for when the cache cannot be written


class DecodedAudio:
    """Part i is `decode(i)`, and lies from `edges[i]` up to `edges[i + 1]`.

    Each is stored in `folder` with a checksum, and decoded again if it is missing or damaged there.
    """

    def __init__(self, edges: Sequence[int], decode: Callable[[int], Samples], folder: Path) -> None:
        self.length = edges[-1]
        self._edges, self._decode, self._folder = edges, decode, folder
        self._checked: set[int] = set()
        self._unstored = lru_cache(_REMEMBERED_PARTS)(decode)

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        samples = np.zeros(end - start, np.int16)
        at, last = max(start, 0), min(end, self.length)
        while at < last:
            part = bisect_right(self._edges, at) - 1
            offset, stop = self._edges[part], min(last, self._edges[part + 1])
            samples[at - start : stop - start] = self._samples(part, at - offset, stop - offset)
            at = stop
        return samples

    def prepare(self, seconds: float = math.inf) -> None:
        """Decode and store the missing parts on every core. After `seconds`, stop unless the end is near."""
        from concurrent.futures import ThreadPoolExecutor

        deadline, count = time.monotonic() + seconds, len(self._edges) - 1

        def store(part: int) -> None:
            if time.monotonic() > deadline and part < _NEARLY_ALL * count:
                raise TimeoutError
            if not Path(self._path(part)).exists():
                self._store(part, self._decode(part))

        with suppress(OSError), ThreadPoolExecutor(os.cpu_count()) as threads:
            list(threads.map(store, range(count)))  # a failure or a timeout cancels the rest

    def _samples(self, part: int, start: int, end: int) -> Samples:
        with suppress(OSError):
            file = os.open(self._path(part), os.O_RDONLY)
            try:
                if part in self._checked or _sound(os.pread(file, os.fstat(file).st_size, 0)):
                    self._checked.add(part)
                    data = os.pread(file, 2 * (end - start), _CHECKSUM_BYTES + 2 * start)
                    if len(data) == 2 * (end - start):
                        return np.frombuffer(data, "<i2")
            finally:
                os.close(file)
        samples = self._unstored(part)
        with suppress(OSError):
            self._store(part, samples)
            self._unstored.cache_clear()
        return samples[start:end]

    def _path(self, part: int) -> str:
        return f"{self._folder}/{part}.pcm"

    def _store(self, part: int, samples: Samples) -> None:
        """Renamed into place for other readers' sake, but not synced: the checksum catches a torn file."""
        data, unfinished = samples.astype("<i2").tobytes(), self._folder / f"{os.urandom(6).hex()}.part"
        try:
            unfinished.write_bytes(_checksum(data) + data)
            unfinished.replace(self._path(part))
        finally:
            unfinished.unlink(missing_ok=True)


def _checksum(data: bytes | memoryview) -> bytes:
    return zlib.crc32(data).to_bytes(_CHECKSUM_BYTES, "little")


def _sound(stored: bytes) -> bool:
    return stored[:_CHECKSUM_BYTES] == _checksum(memoryview(stored)[_CHECKSUM_BYTES:])
