"""Reading other people's FST and FAR files. OpenFst aborts on an absurd size, so sizes are checked first."""

import struct

import pywrapfst

FST_MAGIC = 2125659606
CONST_HEADER = struct.Struct("<ii5si8siiQqqq")  # with standard arcs; it ends: start, states, arcs
_TABLE_MAGIC, _LIST_MAGIC = 2125656924, 5656924  # the two kinds of FAR
_SYMBOL_FLAGS, _ALIGNED_FLAG, _ALIGNMENT = (1, 2), 4, 16
_WEIGHT_SIZES = {b"standard": 4, b"log": 4, b"log64": 8}
_CONST_ARC_SIZES = {4: 16, 8: 24}  # by the size of a weight, padding included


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
    kind, weight_size = cursor.string(), _WEIGHT_SIZES.get(cursor.string())
    if kind not in (b"vector", b"const") or weight_size is None:
        raise ValueError("it is not a vector or const FST with standard or log arcs")
    _, flags, _, start, state_count, arc_count = struct.unpack("<iiQqqq", cursor.take(40))
    for flag in _SYMBOL_FLAGS:
        if flags & flag:
            _skip_symbols(cursor)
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


def _skip_symbols(cursor: _Cursor) -> None:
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
