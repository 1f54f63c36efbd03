"""Names for array types, and records of arrays. Shapes are given in each function's docstring."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise, starmap
from typing import Any, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Samples = NDArray[np.int16]

Item = TypeVar("Item")
Scalar = TypeVar("Scalar", bound=np.generic)
Class = TypeVar("Class", bound=type)

_KEPT_BYTES = 3 << 20


@dataclass_transform(eq_default=False, frozen_default=True)
def record(kind: Class) -> Class:
    """A dataclass of arrays, which is not compared or printed.

    Only mypy holds it frozen. One that is frozen at run time is slower to define and to make.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__  # or `dataclass` would write one, which is slow too
    dataclass(eq=False, repr=False, match_args=False)(kind)
    return kind


def keep_freed_memory() -> None:
    """Stop glibc from handing each sentence's arrays back to the system, only to fault them in again.

    It keeps freed blocks up to the size of the largest that it has handed back so far.
    """
    np.empty(_KEPT_BYTES, np.uint8)


def slices(lengths: Iterable[int]) -> list[slice]:
    """Where things of these lengths lie, when they are put end to end."""
    return list(starmap(slice, pairwise(accumulate(lengths, initial=0))))


def batches(items: Sequence[Item], size: int) -> list[Sequence[Item]]:
    return [items[at : at + size] for at in range(0, len(items), size)]


def overlapping(values: NDArray[Scalar], width: int) -> NDArray[Scalar]:
    """A view of a contiguous vector as rows of `width`, one starting at each element."""
    return np.ndarray((len(values) - width + 1, width), values.dtype, values, 0, 2 * values.strides)


def distinct(values: Ints) -> Ints:
    """`np.unique` for a short vector, at a third of the cost and without importing numpy.ma."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])
