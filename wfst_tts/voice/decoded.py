"""Compressed audio, decoded a part at a time as it is needed, and kept in the cache."""

import os
from bisect import bisect_right
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.cache import Entry

_REMEMBERED_PARTS = 64  # for when the cache cannot be written


class DecodedAudio:
    """Part i is `decode(i)`, and lies from `edges[i]` up to `edges[i + 1]`. Each is a file of `entry`."""

    def __init__(self, edges: Sequence[int], decode: Callable[[int], Samples], entry: Entry) -> None:
        self.length = edges[-1]
        self._edges, self._decode, self._entry = edges, decode, entry
        self._unstored = lru_cache(_REMEMBERED_PARTS)(decode)

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        samples = np.zeros(end - start, np.int16)
        at, last = max(start, 0), min(end, self.length)
        while at < last:
            part = bisect_right(self._edges, at) - 1
            first, stop = self._edges[part], min(last, self._edges[part + 1])
            samples[at - start : stop - start] = self._samples(part, at - first, stop - first)
            at = stop
        return samples

    def verify(self) -> None:
        """Decode all the parts that the cache lacks, on every core. Raises VoiceError if one is damaged."""
        from concurrent.futures import ThreadPoolExecutor

        missing = [part for part in range(len(self._edges) - 1) if not self._entry.holds(f"{part}.pcm")]
        with ThreadPoolExecutor(os.cpu_count()) as threads:  # a failure cancels the rest
            list(threads.map(lambda part: self._store(part, self._decode(part)), missing))

    def _samples(self, part: int, start: int, end: int) -> Samples:
        if data := self._entry.read(f"{part}.pcm", 2 * (end - start), 2 * start):
            return np.frombuffer(data, "<i2")
        samples = self._unstored(part)
        if self._store(part, samples):
            self._unstored.cache_clear()
        return samples[start:end]

    def _store(self, part: int, samples: Samples) -> bool:
        with suppress(OutputError):
            self._entry.file(f"{part}.pcm", lambda file: file.write(samples.astype("<i2").tobytes()))
            return True
        return False
