"""Names for array types. Shapes are given in each function's docstring."""

from dataclasses import dataclass
from typing import Any, TypeVar, dataclass_transform

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Samples = NDArray[np.int16]

Class = TypeVar("Class", bound=type)


@dataclass_transform(eq_default=False, frozen_default=True)
def record(kind: Class) -> Class:
    """A frozen dataclass of arrays. It is not compared or printed, and so takes half as long to define."""
    dataclass(frozen=True, eq=False, repr=False)(kind)
    return kind
