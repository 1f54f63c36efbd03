"""Nested dataclasses to and from JSON and named arrays, guided by their annotations alone."""

from collections.abc import Callable
from dataclasses import fields, is_dataclass
from functools import cache
from types import UnionType
from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import numpy as np
from numpy.typing import NDArray

Record = TypeVar("Record")

_ARRAY_KINDS = {np.floating: "f", np.integer: "iu", np.bool_: "b"}
_hints = cache(get_type_hints)


def flatten(value: Any, arrays: dict[str, NDArray[Any]], name: str = "") -> Any:
    """The value as JSON. Each array goes into `arrays` under its dotted name, and that name stands for it."""
    if is_dataclass(value):
        prefix = f"{name}." if name else ""
        return {f.name: flatten(getattr(value, f.name), arrays, prefix + f.name) for f in fields(value)}
    if isinstance(value, list | tuple):
        return [flatten(item, arrays, f"{name}.{number}") for number, item in enumerate(value)]
    if isinstance(value, np.ndarray):
        arrays[name] = value
        return name
    return value.item() if isinstance(value, np.generic) else value


def restore(kind: type[Record], stored: Any, array: Callable[[str], NDArray[Any]]) -> Record:
    """The inverse of `flatten`. Raises TypeError where what is stored is not what the annotations say."""
    return _restore(kind, stored, array)


def _restore(kind: Any, stored: Any, array: Callable[[str], NDArray[Any]]) -> Any:
    origin, arguments = get_origin(kind), get_args(kind)
    if origin is UnionType:
        return None if stored is None else _restore(arguments[0], stored, array)
    if isinstance(kind, type) and is_dataclass(kind):
        hints = _hints(kind)
        return kind(**{name: _restore(hints.get(name), value, array) for name, value in dict(stored).items()})
    if origin in (list, tuple) and isinstance(stored, list):
        each = arguments[0]
        is_ready = set(map(type, stored)) <= {each}
        return origin(stored if is_ready else (_restore(each, item, array) for item in stored))
    if origin is dict and isinstance(stored, dict):
        return {key: _restore(arguments[1], value, array) for key, value in stored.items()}
    if origin in (np.ndarray, NDArray) and isinstance(stored, str):
        values = array(stored)
        element = arguments[-1] if origin is NDArray else get_args(arguments[1])[0]
        if values.dtype.kind in _ARRAY_KINDS.get(get_origin(element) or element, "fiub"):
            return values
    if type(stored) is kind or (kind is float and type(stored) is int):
        return stored
    raise TypeError(f"unexpected value {str(stored)[:40]!r}")
