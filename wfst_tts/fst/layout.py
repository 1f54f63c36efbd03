"""Arrays to and from OpenFst machines, through its binary formats: far faster than arc by arc."""

import struct
from dataclasses import dataclass

import numpy as np
import pywrapfst

from wfst_tts.arrays import Floats, Ints

ARC = np.dtype([("ilabel", "<i4"), ("olabel", "<i4"), ("weight", "<f4"), ("target", "<i4")])
_STATE = np.dtype(
    [("final", "<f4"), ("first", "<u4"), ("arcs", "<u4"), ("iepsilons", "<u4"), ("oepsilons", "<u4")]
)
_HEADER = struct.Struct("<ii5si8siiQqqq")
_MAGIC = 2125659606
_CONST_VERSION = 2
_EXPANDED = 0x1
_SORTED_ON = {"ilabel": 0x10000000, "olabel": 0x40000000}


@dataclass(frozen=True)
class Machine:
    """A tropical-weight transducer as columns: one row an arc, and a final weight for each state."""

    source: Ints
    target: Ints
    ilabel: Ints
    olabel: Ints
    weight: Floats
    final: Floats  # infinite where a state is not final
    start: int = 0


def to_fst(machine: Machine, sort: str = "ilabel") -> pywrapfst.Fst:
    """The machine as an immutable ("const") FST, each state's arcs sorted on "ilabel" or "olabel"."""
    count = len(machine.final)
    order = np.argsort(machine.source.astype(np.int64) << 32 | getattr(machine, sort), kind="stable")
    arcs = np.empty(len(order), ARC)
    for column in ("ilabel", "olabel", "weight", "target"):
        arcs[column] = getattr(machine, column)[order]
    states = np.empty(count, _STATE)
    states["final"] = machine.final
    states["arcs"] = sizes = np.bincount(machine.source, minlength=count)
    states["first"] = np.cumsum(sizes) - sizes
    states["iepsilons"] = np.bincount(machine.source[machine.ilabel == 0], minlength=count)
    states["oepsilons"] = np.bincount(machine.source[machine.olabel == 0], minlength=count)
    properties = _EXPANDED | _SORTED_ON[sort]
    header = _HEADER.pack(
        _MAGIC, 5, b"const", 8, b"standard", _CONST_VERSION, 0, properties, machine.start, count, len(arcs)
    )
    return pywrapfst.Fst.read_from_string(b"".join((header, states.data, arcs.data)))


def from_fst(fst: pywrapfst.Fst) -> Machine:
    """The columns of an FST with standard arcs, ordered by source state."""
    data = pywrapfst.convert(fst, "const").write_to_string()
    *_, start, count, arc_count = _HEADER.unpack_from(data)
    # Counted from the end, because symbol tables may lie between the header and the states.
    arcs_at = len(data) - arc_count * ARC.itemsize
    states = np.frombuffer(data, _STATE, count, arcs_at - count * _STATE.itemsize)
    arcs = np.frombuffer(data, ARC, arc_count, arcs_at)
    source = np.repeat(np.arange(count, dtype=np.int32), states["arcs"])
    return Machine(
        source, arcs["target"], arcs["ilabel"], arcs["olabel"], arcs["weight"], states["final"], start
    )
