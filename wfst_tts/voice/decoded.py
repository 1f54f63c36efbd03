"""Compressed audio, decoded a part at a time as it is needed, and kept in the cache.

It is kept in 12 bits a sample, on a scale whose steps widen with the level. The error is 60 dB below the
signal, and so far below any codec's.
"""

import os
from bisect import bisect_right
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import lru_cache

import numpy as np

from wfst_tts.errors import OutputError
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.cache import Entry

_REMEMBERED_PARTS = 64  # for when the cache cannot be written
_KNEE = 401.8  # levels below this are kept almost exactly
_ZERO = 2048
_LEVELS = (
    np.rint(_KNEE * np.sinh((np.arange(2 * _ZERO) - _ZERO) / _KNEE)).clip(-32768, 32767).astype(np.int16)
)


class DecodedAudio:
    """Part i is `decode(i)`, and lies from `edges[i]` up to `edges[i + 1]`. Each is a file of `entry`."""

    def __init__(self, edges: Sequence[int], decode: Callable[[int], Samples], entry: Entry) -> None:
        self.length = edges[-1]
        self._edges, self._entry = edges, entry
        self._decode: Callable[[int], bytes] = lambda part: _packed(decode(part))
        self._unstored = lru_cache(_REMEMBERED_PARTS)(self._decode)

    def read(self, start: int, end: int) -> Samples:
        """Samples `start` up to `end`, which are silence where they lie outside the audio."""
        return self.read_spans([(start, end)])

    def read_spans(self, spans: Iterable[tuple[int, int]]) -> Samples:
        """What `read` gives for each, end to end."""
        pieces, wanted, pairs = [], [], 0
        for at, end in spans:
            while at < end:
                part = bisect_right(self._edges, at) - 1
                stop = min(end, self._edges[part + 1]) if at < self.length else end
                into = at - self._edges[part] if 0 <= at < self.length else 0
                first, last = into // 2, (into + stop - at + 1) // 2
                pieces.append(self._pairs(part, first, last))
                wanted.append(slice(start := 2 * pairs + into % 2, start + stop - at))
                at, pairs = stop, pairs + last - first
        samples = _unpacked(b"".join(pieces))
        return np.concatenate([samples[:0], *(samples[each] for each in wanted)])

    def verify(self) -> None:
        """Decode all the parts that the cache lacks, on every core. Raises VoiceError if one is damaged."""
        from concurrent.futures import ThreadPoolExecutor

        missing = [part for part in range(len(self._edges) - 1) if not self._entry.holds(str(part))]
        with ThreadPoolExecutor(os.cpu_count()) as threads:  # a failure cancels the rest
            list(threads.map(lambda part: self._store(part, self._decode(part)), missing))

    def _pairs(self, part: int, first: int, last: int) -> bytes:
        if not 0 <= part < len(self._edges) - 1:
            return _packed(np.zeros(2 * (last - first), np.int16))
        if data := self._entry.read(str(part), 3 * (last - first), 3 * first):
            return data
        whole = self._unstored(part)
        if self._store(part, whole):
            self._unstored.cache_clear()
        return whole[3 * first : 3 * last]

    def _store(self, part: int, data: bytes) -> bool:
        with suppress(OutputError):
            self._entry.file(str(part), lambda file: file.write(data))
            return True
        return False


def _packed(samples: Samples) -> bytes:
    """Three bytes for each two samples."""
    even = np.pad(samples, (0, len(samples) % 2))
    codes = (
        (np.rint(_KNEE * np.arcsinh(even / np.float32(_KNEE))) + _ZERO).clip(0, 2 * _ZERO - 1).astype("<u4")
    )
    return (codes[::2] | codes[1::2] << 12).view(np.uint8).reshape(-1, 4)[:, :3].tobytes()


def _unpacked(data: bytes) -> Samples:
    samples = np.empty((count := len(data) // 3, 2), np.int16)
    if count:
        samples[:, 0] = _LEVELS.take(np.ndarray(count, "<u2", data, 0, (3,)) & 0xFFF)
        samples[:, 1] = _LEVELS.take(np.ndarray(count, "<u2", data, 1, (3,)) >> 4)
    return samples.ravel()
