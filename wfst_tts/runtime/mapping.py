"""Files that are read in place, and arrays that lie in a mapped file.

The system maps up to megabytes around each place that is touched, so a few scattered reads would soon make
all of a large array part of the process. `stretch` and `take` read such an array from the file instead.
"""

import mmap
import os
import threading
from collections.abc import Callable
from typing import Any, BinaryIO, TypeVar, cast

import numpy as np
from numpy.typing import NDArray

from wfst_tts.runtime.arrays import Ints

Array = TypeVar("Array", bound=NDArray[Any])

LARGE_BYTES = 3_000_000


class OpenFile:
    """A file that any thread or forked process may read, even after it is closed, deleted or replaced."""

    descriptor = -1

    def __init__(self, file: BinaryIO) -> None:
        self.descriptor, self._seeking = os.dup(file.fileno()), threading.Lock()

    def read(self, size: int, at: int) -> bytes:
        if hasattr(os, "pread"):
            return os.pread(self.descriptor, size, at)
        with self._seeking:  # Windows, where nothing forks
            before = os.lseek(self.descriptor, 0, os.SEEK_CUR)  # which the file that we were given shares
            os.lseek(self.descriptor, at, os.SEEK_SET)
            data = os.read(self.descriptor, size)
            os.lseek(self.descriptor, before, os.SEEK_SET)
            return data

    def close(self, close: Callable[[int], None] = os.close) -> None:  # at exit, `os` may be gone
        descriptor, self.descriptor = self.descriptor, -1
        if descriptor >= 0:
            close(descriptor)

    __del__ = close


class MappedFile(mmap.mmap):
    """All of a file, read-only. It stays valid when the file is closed, deleted or replaced."""

    file: OpenFile

    def __new__(cls, file: BinaryIO) -> "MappedFile":
        mapped = super().__new__(cls, file.fileno(), 0, access=mmap.ACCESS_READ)
        mapped.file = OpenFile(file)
        return mapped


def stretch(array: Array, first: int, end: int) -> Array:
    """`array[first:end]`"""
    return _read(array, [first], [min(end, len(array))]) if _file_of(array) else cast(Array, array[first:end])


def take(array: Array, rows: Ints) -> Array:
    """`array[rows]`, for some hundreds of rows or runs of rows."""
    if not (rows.size and _file_of(array)):
        return cast(Array, array.take(rows, axis=0))
    flat = rows.ravel()
    breaks = flat[1:] != flat[:-1] + 1
    firsts, lasts = flat[np.append(True, breaks)], flat[np.append(breaks, True)]
    return cast(
        Array, _read(array, firsts.tolist(), (lasts + 1).tolist()).reshape(*rows.shape, *array.shape[1:])
    )


def _file_of(array: NDArray[Any]) -> MappedFile | None:
    owner: object = array if array.nbytes >= LARGE_BYTES and array.flags.c_contiguous else None
    while isinstance(owner, np.ndarray | memoryview):
        owner = owner.base if isinstance(owner, np.ndarray) else owner.obj
    return owner if isinstance(owner, MappedFile) else None


def _read(array: Array, firsts: list[int], ends: list[int]) -> Array:
    file, size = _file_of(array), array.nbytes // len(array)
    assert file
    at, runs = array.ctypes.data - np.frombuffer(file, np.uint8).ctypes.data, zip(firsts, ends, strict=True)
    parts = [file.file.read(size * (end - first), at + size * first) for first, end in runs]
    return cast(Array, np.frombuffer(b"".join(parts), array.dtype).reshape(-1, *array.shape[1:]))
