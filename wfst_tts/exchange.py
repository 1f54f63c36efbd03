"""A voice's machines for other OpenFst programs, and the paths that those find in them."""

from collections.abc import Iterable, Sequence
from itertools import groupby
from pathlib import Path

import numpy as np
import pywrapfst

from wfst_tts.arrays import Ints
from wfst_tts.atomic import make_folder, replacing
from wfst_tts.errors import TextError
from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.lattice import Mood, Pause, Token, Word
from wfst_tts.selection import search
from wfst_tts.selection.network import FIRST_CODE_LABEL, JOIN_LABEL
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import Choice, Selector
from wfst_tts.utterance import Utterance

_PAUSE = Pause(0.25)  # a path holds units alone, so all its pauses are alike


def _mutable(fst: pywrapfst.Fst) -> pywrapfst.MutableFst:
    """A copy in the "vector" format that every OpenFst tool reads."""
    return pywrapfst.convert(fst, "vector")


def _write_fst(fst: pywrapfst.Fst, path: Path) -> None:
    with replacing(path) as file:
        file.write(fst.write_to_string())


def clusters_machine(selector: Selector) -> Machine:
    """Cluster c (label c + 1) to its units, at their distance from its mean, and to their codes."""
    tables = selector.tables
    members, first = tables.clusters.shortlists.members, tables.clusters.shortlists.first
    state = 2 + np.arange(len(first) - 1)
    leaf = np.repeat(state - 2, np.diff(first))
    distance = (tables.units.features[members] - tables.clusters.means[leaf].astype(np.float32)) ** 2
    cost = distance @ selector.planner.costs.feature_weights + selector.planner.costs.faults[members]
    entered, code = np.unique([state[leaf], tables.network.codes[members, 0]], axis=1)
    final = np.full(2 + len(state), np.inf)
    final[1] = 0
    return Machine.of(
        final,
        (0, state, state - 1, 0, 0.0),
        (state, state, 0, JOIN_LABEL, 0.0),
        (entered, entered, 0, FIRST_CODE_LABEL + code, 0.0),
        (state[leaf], 0, 0, tables.network.first_unit_label + members, cost),
        (0, 1, 0, JOIN_LABEL, 0.0),
    )


def export(selector: Selector, folder: Path) -> None:
    """Write units.fst, clusters.fst, and the symbol tables units.syms and clusters.syms."""
    make_folder(folder)
    tables = selector.tables
    names = [f"{phone}.{half}" for phone in selector.planner.inventory.names for half in (1, 2)]
    units = [f"{names[kind]}/{number}" for number, kind in enumerate(tables.units.kind.tolist())]
    codes = [f"<code{code}>" for code in range(len(tables.network.silence))]
    lists = tables.clusters.shortlists
    clusters = [
        f"{names[tables.units.kind[lists.members[first]]] if first < end else 'empty'}/cluster{leaf}"
        for leaf, (first, end) in enumerate(zip(lists.first, lists.first[1:], strict=False))
    ]
    _write_fst(_mutable(selector.transducer), folder / "units.fst")
    _write_fst(_mutable(to_fst(clusters_machine(selector), "olabel")), folder / "clusters.fst")
    _write_symbols(["<join>", *codes, *units], folder / "units.syms")
    _write_symbols(clusters, folder / "clusters.syms")


def _write_symbols(names: Sequence[str], path: Path) -> None:
    with replacing(path) as file:
        file.write("".join(f"{name}\t{label}\n" for label, name in enumerate(["<eps>", *names])).encode())


def chain(machines: Iterable[Machine]) -> pywrapfst.MutableFst:
    """Target ∘ Clusters for sentences in turn. Each one's last state is the next one's first."""
    groups = []
    states = targets = 0
    for machine in machines:
        ilabel = machine.ilabel + targets * (machine.ilabel > 0)
        end = len(machine.final) - 1
        inner = machine.source < end
        source, target = machine.source[inner] + states, machine.target[inner] + states
        groups.append((source, target, ilabel[inner], machine.olabel[inner], machine.weight[inner]))
        states, targets = states + end, int(ilabel.max())
    if not groups:
        raise TextError("the text has no words")
    final = np.append(np.full(states, np.inf), 0)
    return _mutable(to_fst(Machine.of(final, *groups, (states, states, 0, JOIN_LABEL, 0.0)), "olabel"))


def read_path(fst: pywrapfst.Fst, selector: Selector) -> Choice:
    """The units on the output side of a machine's best path, as something to speak."""
    if fst.arc_type() != "standard":
        raise TextError(f"the path has {fst.arc_type()} arcs; it needs standard (tropical) ones")
    if fst.start() < 0 or not (paths := search.shortest_paths(fst, selector.tables.network)):
        raise TextError("the path is empty; compose the target with the units.fst of the same voice")
    path = paths[0]
    kind = _kinds(path.units, selector)
    if kind is None:
        raise TextError(
            "the path's output is not a string of this voice's units; was it made with another voice?"
        )
    tokens: list[Token] = []
    for pause, phones in groupby((kind[1:-1:HALVES] // HALVES).tolist(), lambda phone: phone == PAUSE_ID):
        tokens.append(
            _PAUSE if pause else Word("", tuple(selector.planner.inventory.names[p] for p in phones))
        )
    return Choice(Utterance.of([*tokens, _PAUSE], Mood.STATEMENT), path=path)


def _kinds(units: Ints, selector: Selector) -> Ints | None:
    """The units' kinds, if they make whole phones between two pauses."""
    if len(units) < 2 * HALVES or units.min() < 0 or units.max() >= len(selector.tables.units):
        return None
    kind = selector.tables.units.kind[units].astype(int)
    phones = np.concatenate([[HALVES * PAUSE_ID], kind, [HALVES * PAUSE_ID + 1]])
    if (
        len(phones) % HALVES
        or (phones[::HALVES] % HALVES).any()
        or (phones[1::HALVES] != phones[::HALVES] + 1).any()
    ):
        return None
    pause = phones[::HALVES] == HALVES * PAUSE_ID
    return None if (pause[1:] & pause[:-1]).any() else kind
