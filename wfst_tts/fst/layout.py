"""Arrays to and from OpenFst machines, through its binary formats: far faster than arc by arc."""

from mmap import mmap
from typing import TYPE_CHECKING, Any

import numpy as np
import pywrapfst
from numpy.typing import NDArray

from wfst_tts.fst.parsing import ARC_FIELDS, HEADER_BYTES, STATE_FIELDS, ConstLayout
from wfst_tts.runtime.arrays import Floats, Ints, record

if TYPE_CHECKING:
    import pynini

Labels = Ints | int

_ARC, _STATE = np.dtype([*ARC_FIELDS.items()]), np.dtype([*STATE_FIELDS.items()])
_EXPANDED = 0x1
_UNTRUSTED = 0x2 | 0x4  # mutable, and in error
_SORTED_ON = {"ilabel": 0x10000000, "olabel": 0x40000000}


@record
class Machine:
    """A tropical-weight transducer as columns: one row an arc, and a final weight for each state."""

    source: Ints
    target: Ints
    ilabel: Ints
    olabel: Ints
    weight: Floats
    final: Floats  # infinite where a state is not final
    start: int = 0

    @classmethod
    def of(cls, final: Floats, *groups: tuple[Labels, Labels, Labels, Labels, Floats | float]) -> "Machine":
        """From groups of arcs, each (source, target, ilabel, olabel, weight), broadcast together."""
        shapes = [np.broadcast(*group) for group in groups]
        at, count = 0, sum([shape.size for shape in shapes])
        columns: list[Any] = [*np.empty((4, count), np.int32), np.empty(count, np.float32)]
        for group, shape in zip(groups, shapes, strict=True):
            rows, flat = slice(at, at := at + shape.size), shape.ndim < 2
            for column, values in zip(columns, group, strict=True):
                column[rows] = values if flat else np.broadcast_to(values, shape.shape).ravel()
        source, target, ilabel, olabel, weight = columns
        return cls(source, target, ilabel, olabel, weight, final)


def to_fst(machine: Machine, sort: str = "ilabel") -> pywrapfst.Fst:
    """The machine as an immutable ("const") FST, each state's arcs sorted on "ilabel" or "olabel"."""
    count = len(machine.final)
    order = (machine.source.astype(np.int64) << 32 | getattr(machine, sort)).argsort(kind="stable")
    arcs = np.empty(len(order), _ARC)
    for column in ("ilabel", "olabel", "weight", "target"):
        arcs[column] = getattr(machine, column).take(order)
    states = np.empty(count, _STATE)
    states["final"] = machine.final
    states["arcs"] = sizes = np.bincount(machine.source, minlength=count)
    states["first"] = sizes.cumsum() - sizes
    states["iepsilons"] = np.bincount(machine.source[machine.ilabel == 0], minlength=count)
    states["oepsilons"] = np.bincount(machine.source[machine.olabel == 0], minlength=count)
    header = ConstLayout(0, _EXPANDED | _SORTED_ON[sort], machine.start, count, len(arcs)).header()
    return pywrapfst.Fst.read_from_string(b"".join((header, states.data, arcs.data)))


def to_pynini(fst: pywrapfst.Fst) -> "pynini.Fst":
    """A copy that can be changed, in the "vector" format that every OpenFst tool reads."""
    import pynini  # speaking needs only pywrapfst, which is quicker to import

    return pynini.Fst.from_pywrapfst(pywrapfst.convert(fst, "vector"))


def from_fst(fst: pywrapfst.Fst) -> Machine:
    """The columns of an FST with standard arcs, ordered by source state."""
    start, states, arcs = _const_parts(pywrapfst.convert(fst, "const").write_to_string())
    source = np.repeat(np.arange(len(states), dtype=np.int32), states["arcs"])
    return Machine(
        source, arcs["target"], arcs["ilabel"], arcs["olabel"], arcs["weight"], states["final"], start
    )


def check_const(data: bytes | mmap, outputs: int) -> None:
    """OpenFst trusts what it reads, so this raises ValueError unless `data` is a sound result of `to_fst`.

    Every arc reads a label, at no negative cost, and writes nothing or a label up to `outputs`.
    """
    flags, properties, _, count, arc_count, _ = layout = ConstLayout.of(data)
    if flags or properties & _UNTRUSTED or min(count, arc_count) < 1 or layout.states_at != HEADER_BYTES:
        raise ValueError("its transducer has a wrong header")
    start, states, arcs = _const_parts(data)
    if not (
        0 <= start < count
        and (states["first"].astype(np.int64) + states["arcs"]).max() <= arc_count
        and arcs["target"].view("<u4").max() < count
        and np.isfinite(arcs["weight"].sum())
        and min(arcs["weight"].min(), states["final"].min(), arcs["ilabel"].min() - 1) >= 0
        and arcs["olabel"].view("<u4").max() <= outputs
    ):
        raise ValueError("its transducer has arcs that lead nowhere")


def _const_parts(data: bytes | mmap) -> tuple[int, NDArray[np.void], NDArray[np.void]]:
    layout = ConstLayout.of(data)
    states = np.frombuffer(data, _STATE, layout.states, layout.states_at)
    return layout.start, states, np.frombuffer(data, _ARC, layout.arcs, layout.arcs_at)


def has_negative_cycle(machine: Machine, toll: float = 0.0, most_rounds: int | None = None) -> bool:
    """Bellman and Ford's test on the arcs that read nothing, each made lighter by `toll`.

    A machine whose distances have not settled after `most_rounds` counts as having one.
    """
    silent = machine.ilabel == 0
    source, target = machine.source[silent], machine.target[silent]
    weight, distance = machine.weight[silent].astype(np.float64) - toll, np.zeros(len(machine.final))
    for _ in range(most_rounds or len(weight) + 1):
        reached = distance[source] + weight
        if not (reached < distance[target]).any():
            return False
        np.minimum.at(distance, target, reached)
    return True


def paths(machine: Machine) -> list[tuple[float, Ints]]:
    """(weight, arcs) of every path of an acyclic machine such as `shortestpath` returns, lightest first."""
    count = len(machine.source)
    arcs = np.arange(count)
    # OpenFst numbers the states of a single shortest path from its end.
    chained = machine.start == count and (machine.source == arcs + 1).all() and (machine.target == arcs).all()
    if chained and np.flatnonzero(machine.final < np.inf).tolist() == [0]:
        return [(float(machine.final[0]) + float(machine.weight[::-1].sum()), arcs[::-1])]
    first = np.searchsorted(machine.source, np.arange(len(machine.final) + 1)).tolist()
    targets, finals = machine.target.tolist(), machine.final.tolist()
    found = []
    trail: list[int] = []
    waiting = [(machine.start, 0, -1)] if machine.start >= 0 else []
    while waiting:
        state, depth, arc = waiting.pop()
        trail[depth:] = [arc]
        if finals[state] < np.inf:
            arcs = np.array(trail[1:], np.intp)
            found.append((finals[state] + float(machine.weight[arcs].sum()), arcs))
        for arc in range(first[state], first[state + 1]):
            waiting.append((targets[arc], depth + 1, arc))
    return sorted(found, key=lambda path: path[0])
