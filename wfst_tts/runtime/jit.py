"""Compiling the loops that numpy cannot express. Importing this takes a third of a second."""

from collections.abc import Callable
from typing import Any, TypeVar

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def compiled(function: Function, fastmath: bool = False) -> Function:
    """Compiled on first use, and kept on disk if there is anywhere to write."""
    try:
        return numba.njit(cache=True, fastmath=fastmath)(function)
    except RuntimeError:
        return numba.njit(fastmath=fastmath)(function)


def compiled_loosely(function: Function) -> Function:
    """Likewise, and free to reorder its sums."""
    return compiled(function, fastmath=True)
