"""Names for array types, and records of arrays. Shapes are given in each function's docstring."""

from collections.abc import Iterable
from dataclasses import MISSING, FrozenInstanceError, dataclass, fields
from itertools import accumulate, pairwise, starmap
from typing import Any, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Samples = NDArray[np.int16]

Scalar = TypeVar("Scalar", bound=np.generic)
Class = TypeVar("Class", bound=type)

_KEPT_BYTES = 3 << 20


@dataclass_transform(eq_default=False, frozen_default=True)
def record(kind: Class) -> Class:
    """A frozen dataclass of arrays, which is not compared or printed.

    `dataclass` would compile each one's methods from source, at a cost that shows in a cold start.
    """
    kind.__doc__ = kind.__doc__ or kind.__name__  # or `dataclass` would write one, which is slow too
    members = fields(dataclass(init=False, eq=False, repr=False)(kind))
    names = [member.name for member in members]
    defaults = {member.name: member.default for member in members if member.default is not MISSING}
    every = set(names)

    def initialise(self: object, *values: object, **named: object) -> None:
        given = self.__dict__
        given.update(zip(names, values))  # noqa: B905 (naming `strict` takes as long as the rest)
        if named or len(values) != len(names):
            given.update({**defaults, **named, **given})
            if len(values) + len(named) > len(names) or given.keys() != every:
                raise TypeError(f"{kind.__name__} has the fields {', '.join(names)}")

    def refuse(self: object, name: str, value: object) -> None:
        raise FrozenInstanceError(f"cannot assign to field {name!r}")

    kind.__init__, kind.__setattr__ = initialise, refuse  # type: ignore[misc, assignment]
    return kind


def keep_freed_memory() -> None:
    """Stop glibc from handing each sentence's arrays back to the system, only to fault them in again.

    It keeps freed blocks up to the size of the largest that it has handed back so far.
    """
    np.empty(_KEPT_BYTES, np.uint8)


def slices(lengths: Iterable[int]) -> list[slice]:
    """Where things of these lengths lie, when they are put end to end."""
    return list(starmap(slice, pairwise(accumulate(lengths, initial=0))))


def overlapping(values: NDArray[Scalar], width: int) -> NDArray[Scalar]:
    """A view of a contiguous vector as rows of `width`, one starting at each element."""
    return np.ndarray((len(values) - width + 1, width), values.dtype, values, 0, 2 * values.strides)


def distinct(values: Ints) -> Ints:
    """`np.unique` for a short vector, at a third of the cost and without importing numpy.ma."""
    values = np.sort(values)
    return np.concatenate([values[:1], values[1:][values[1:] != values[:-1]]])
