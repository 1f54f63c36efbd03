"""Arrays that lie in a mapped file.

The system maps up to megabytes around each place that is touched, so a few scattered reads would soon make
all of a large array part of the process. `stretch` and `take` read such an array from the file instead.
"""

import mmap
import os
from itertools import pairwise
from typing import BinaryIO

import numpy as np

from wfst_tts.runtime.arrays import Ints

LARGE_BYTES = 1 << 21


class MappedFile(mmap.mmap):
    """All of a file, read-only. It stays valid when the file is closed, deleted or replaced."""

    descriptor = -1

    def __new__(cls, file: BinaryIO) -> "MappedFile":
        mapped = super().__new__(cls, file.fileno(), 0, access=mmap.ACCESS_READ)
        mapped.descriptor = os.dup(file.fileno())
        return mapped

    def __del__(self) -> None:
        if self.descriptor >= 0:
            os.close(self.descriptor)


def stretch(vector: Ints, first: int, end: int) -> Ints:
    """`vector[first:end]`"""
    return _read(vector, [(first, min(end, len(vector)))]) if _file_of(vector) else vector[first:end]


def take(vector: Ints, places: Ints) -> Ints:
    """`vector[places]`, where the places come in a few runs."""
    if not (len(places) and _file_of(vector)):
        return vector.take(places)
    edges = [0, *((places[1:] != places[:-1] + 1).nonzero()[0] + 1).tolist(), len(places)]
    return _read(vector, [(int(places[first]), int(places[end - 1]) + 1) for first, end in pairwise(edges)])


def _file_of(vector: Ints) -> MappedFile | None:
    owner: object = vector if vector.nbytes >= LARGE_BYTES and vector.flags.c_contiguous else None
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    return owner if isinstance(owner, MappedFile) else None


def _read(vector: Ints, runs: list[tuple[int, int]]) -> Ints:
    file, size = _file_of(vector), vector.itemsize
    assert file
    at = vector.ctypes.data - np.frombuffer(file, np.uint8).ctypes.data
    parts = [os.pread(file.descriptor, size * (end - first), at + size * first) for first, end in runs]
    return np.frombuffer(b"".join(parts), vector.dtype)
