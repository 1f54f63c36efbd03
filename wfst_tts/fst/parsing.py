"""OpenFst's binary layouts, which no other module spells out.

Other people's FST and FAR files are read here. OpenFst aborts on an absurd size, so sizes are checked first.
"""

import struct
from collections.abc import Callable
from contextlib import suppress
from mmap import mmap
from typing import Any, NamedTuple

import pywrapfst

FST_MAGIC = 2125659606
# A "const" FST with standard arcs is a header, any symbol tables, the states, and then the arcs.
STATE_FIELDS = {"final": "f", "first": "I", "arcs": "I", "iepsilons": "I", "oepsilons": "I"}
ARC_FIELDS = {"ilabel": "i", "olabel": "i", "weight": "f", "target": "i"}
STATE, ARC = (struct.Struct("<" + "".join(fields.values())) for fields in (STATE_FIELDS, ARC_FIELDS))
# A compact acceptor has, for states, the offsets of their elements. An element is an arc or a final weight.
ELEMENT_FIELDS, FINAL_LABEL = {"ilabel": "i", "weight": "f", "target": "i"}, -1
_COMPACT = struct.pack("<ii16si8s", FST_MAGIC, 16, b"compact_acceptor", 8, b"standard")
_COUNTS = struct.Struct("<iiQqqq")  # version, flags, properties, start, states, arcs
_CONST, _CONST_VERSION = struct.pack("<ii5si8s", FST_MAGIC, 5, b"const", 8, b"standard"), 2
HEADER_BYTES = len(_CONST) + _COUNTS.size
_TABLE_MAGIC, _LIST_MAGIC = 2125656924, 5656924  # the two kinds of FAR
_SYMBOL_FLAGS, _ALIGNED_FLAG, _ALIGNMENT = 0b11, 0b100, 16
_HEAD_BYTES = 1 << 18
_WEIGHT_SIZES = {b"standard": 4, b"log": 4, b"log64": 8}
_CONST_ARC_SIZES = {4: 16, 8: 24}  # by the size of a weight, padding included


class FstTypeError(ValueError):
    """A sound FST of a type that we do not read. The message has the remedy."""


class ConstLayout(NamedTuple):
    """The header of a const FST with standard arcs, and where the rest lies among its `size` bytes."""

    flags: int
    properties: int
    start: int
    states: int
    arcs: int
    size: int = 0

    @classmethod
    def of(cls, data: bytes | mmap) -> "ConstLayout":
        """Raises ValueError if its header does not agree with its size."""
        if data[: len(_CONST)] == _CONST and len(data) >= HEADER_BYTES:
            version, *counts = _COUNTS.unpack_from(data, len(_CONST))
            layout = cls._make([*counts, len(data)])
            if version == _CONST_VERSION and HEADER_BYTES <= layout.states_at <= layout.arcs_at <= len(data):
                return layout
        raise ValueError("its transducer has a wrong header")

    @property
    def arcs_at(self) -> int:
        return self.size - self.arcs * ARC.size

    @property
    def states_at(self) -> int:
        return self.arcs_at - self.states * STATE.size

    def header(self) -> bytes:
        return _CONST + _COUNTS.pack(_CONST_VERSION, *self[:-1])


class FileLayout(NamedTuple):
    """Where the states and the arcs lie in a const FST or a compact acceptor that is read in place."""

    read: Callable[[int, int], bytes]  # so many bytes, from this offset
    size: int
    head: pywrapfst.Fst  # no states, but the symbol tables
    compact: bool
    properties: int
    start: int
    states: int
    states_at: int
    arcs_at: int

    @classmethod
    def of(cls, read: Callable[[int, int], bytes], size: int, head_bytes: int = _HEAD_BYTES) -> "FileLayout":
        """Raises ValueError unless it is such an FST, whole, with its symbol tables in the `head_bytes`."""
        cursor = _Cursor(read(head_bytes, 0))
        compact = cursor.data.startswith(_COMPACT)
        kind = cursor.take(len(_COMPACT if compact else _CONST))
        version, flags, properties, start, states, arcs = _COUNTS.unpack(cursor.take(_COUNTS.size))
        if not (compact or kind == _CONST) or version != _CONST_VERSION or flags & _ALIGNED_FLAG:
            raise ValueError("it cannot be read in place")
        tables_at = cursor.at
        _skip_symbols(cursor, flags)
        arcs_at = cursor.at + (4 * (states + 1) if compact else STATE.size * states)
        if not cursor.at <= arcs_at <= size or not (compact or arcs_at + arcs * ARC.size == size):
            raise ValueError("it is cut short or damaged")
        head = ConstLayout(flags, properties, -1, 0, 0).header() + cursor.data[tables_at : cursor.at]
        with suppress(pywrapfst.FstError):
            fst = pywrapfst.Fst.read_from_string(head)
            return cls(read, size, fst, compact, properties, start, states, cursor.at, arcs_at)
        raise ValueError("its symbol tables are damaged")


def const_bytes(fst: pywrapfst.Fst) -> bytes:
    """The machine as a const FST, sorted on its input labels."""
    return pywrapfst.convert(pywrapfst.convert(fst, "vector").arcsort("ilabel"), "const").write_to_string()


def column(rows: "bytes | memoryview", fields: dict[str, str], name: str) -> "memoryview[Any]":
    """A view of one of the `fields` of a const FST's states or arcs."""
    return memoryview(rows).cast(fields[name])[[*fields].index(name) :: len(fields)]  # type: ignore[call-overload]


class _Cursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def take(self, size: int) -> bytes:
        if not 0 <= size <= len(self.data) - self.at:
            raise ValueError("it is cut short or damaged")
        self.at += size
        return self.data[self.at - size : self.at]

    def number(self, size: int) -> int:
        return int.from_bytes(self.take(size), "little", signed=True)

    def string(self) -> bytes:
        return self.take(self.number(4))


def parse_fst(data: bytes) -> pywrapfst.Fst:
    """The vector or const FST in a binary file's bytes. Raises ValueError with the cause."""
    return _machine(_Cursor(data))


def parse_far(data: bytes) -> dict[str, pywrapfst.Fst]:
    """The machines in an archive's bytes, by name. Raises ValueError with the cause."""
    cursor = _Cursor(data)
    magic = int.from_bytes(data[:4], "little")
    if magic == FST_MAGIC:
        return {"fst": _machine(cursor)}
    if magic not in (_TABLE_MAGIC, _LIST_MAGIC):
        raise ValueError("it is not a FAR")
    cursor.take(8)
    # A table ends with the number of its entries, and a list with an empty name.
    count = int.from_bytes(data[-8:], "little") if magic == _TABLE_MAGIC else len(data)
    machines = {}
    for _ in range(count):
        if not (name := cursor.string()) and magic == _LIST_MAGIC:
            break
        machines[name.decode(errors="replace")] = _machine(cursor)
    return machines


def _machine(cursor: _Cursor) -> pywrapfst.Fst:
    begins = cursor.at
    if cursor.data[begins : begins + 4] != FST_MAGIC.to_bytes(4, "little"):
        raise ValueError("it is not a binary FST")
    cursor.take(4)
    kind, arc_type = cursor.string(), cursor.string()
    if kind.replace(b"_", b"").isalnum() and kind not in (b"vector", b"const"):
        raise FstTypeError(
            f"it is an FST of the type {kind[:40].decode()}; convert it with "
            'fstconvert --fst_type=vector, or with pywrapfst.convert(fst, "vector")'
        )
    if kind not in (b"vector", b"const") or (weight_size := _WEIGHT_SIZES.get(arc_type)) is None:
        raise ValueError("it is not a vector or const FST with standard or log arcs")
    _, flags, _, start, state_count, arc_count = _COUNTS.unpack(cursor.take(_COUNTS.size))
    _skip_symbols(cursor, flags)
    if kind == b"const":
        _skip_const(cursor, state_count, arc_count, weight_size, _ALIGNMENT if flags & _ALIGNED_FLAG else 1)
    else:
        state_count = _skip_vector(cursor, state_count, weight_size)
    try:
        if -1 <= start < state_count:
            fst = pywrapfst.Fst.read_from_string(cursor.data[begins : cursor.at])
            if fst.verify():
                return fst
    except pywrapfst.FstError:
        pass
    raise ValueError("it is damaged, or has labels that its symbol table lacks")


def _skip_symbols(cursor: _Cursor, flags: int) -> None:
    for _ in range((flags & _SYMBOL_FLAGS).bit_count()):
        cursor.take(4)
        cursor.string()
        cursor.take(8)
        for _ in range(cursor.number(8)):
            cursor.string()
            cursor.take(8)


def _skip_vector(cursor: _Cursor, state_count: int, weight_size: int) -> int:
    """Returns the number of states, which the header leaves at -1 if the machine was written to a pipe."""
    seen = 0
    while seen != state_count and (state_count != -1 or cursor.at < len(cursor.data)):
        cursor.take(weight_size)
        cursor.take(cursor.number(8) * (12 + weight_size))
        seen += 1
    return seen


def _skip_const(cursor: _Cursor, state_count: int, arc_count: int, weight_size: int, alignment: int) -> None:
    state = struct.Struct(f"<{weight_size}xII8x")
    cursor.take(-cursor.at % alignment)
    if any(
        first + count > arc_count for first, count in state.iter_unpack(cursor.take(state_count * state.size))
    ):
        raise ValueError("it is damaged")
    cursor.take(-cursor.at % alignment)
    cursor.take(arc_count * _CONST_ARC_SIZES[weight_size])
