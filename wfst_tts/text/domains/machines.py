"""Making acceptors of words, and bounding their loops."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np
import pywrapfst

from wfst_tts.fst.layout import Machine, from_fst, to_fst
from wfst_tts.runtime.arrays import Bools

MOST_REPEATS = 3  # enough to put each word of a loop first, in the middle and last


class WordAcceptor:
    """An acceptor being made. Each symbol ends in a space, so no word is taken for a phone or `<eps>`."""

    def __init__(self) -> None:
        self._fst, self._symbols = pywrapfst.VectorFst(), pywrapfst.SymbolTable()
        self._symbols.add_symbol("<eps>")
        self.start, self.end, self.arcs = self.state(), self.state(), 0
        self._fst.set_start(self.start).set_final(self.end)

    def state(self) -> int:
        return self._fst.add_state()

    def arc(self, source: int, target: int, weight: float, word: str = "") -> None:
        label = self._symbols.add_symbol(f"{word} ") if word else 0
        self._fst.add_arc(source, pywrapfst.Arc(label, label, weight, target))
        self.arcs += 1

    @property
    def fst(self) -> pywrapfst.MutableFst:
        return self._fst.set_input_symbols(self._symbols).set_output_symbols(self._symbols)


def union_of(sentences: Iterable[str]) -> pywrapfst.MutableFst:
    machine = WordAcceptor()
    for sentence in filter(str.strip, sentences):
        state = machine.start
        for word in sentence.split():
            machine.arc(state, state := machine.state(), 0.0, word)
        machine.arc(state, machine.end, 0.0)
    return machine.fst


def bounded(fst: pywrapfst.Fst) -> pywrapfst.Fst:
    """The paths that go back round a loop at most MOST_REPEATS times in all."""
    if fst.arc_type() != "standard" or not fst.properties(pywrapfst.CYCLIC, True):
        return fst
    machine = from_fst(pywrapfst.convert(fst, "vector").rmepsilon())
    if machine.start < 0:
        return pywrapfst.VectorFst()
    back, states = _back_arcs(machine), len(machine.final)
    copies = []
    for repeats in range(MOST_REPEATS + 1):
        kept = ~back | (repeats < MOST_REPEATS)
        source, target = machine.source + repeats * states, machine.target + (repeats + back) * states
        labels = machine.ilabel[kept], machine.olabel[kept]
        copies.append((source[kept], target[kept], *labels, machine.weight[kept]))
    whole = replace(Machine.of(np.tile(machine.final, len(copies)), *copies), start=machine.start)
    result = pywrapfst.convert(to_fst(whole), "vector").connect()
    return result.set_input_symbols(fst.input_symbols()).set_output_symbols(fst.output_symbols())


def _back_arcs(machine: Machine) -> Bools:
    """Which arcs close a cycle, in a depth-first search."""
    first = np.searchsorted(machine.source, np.arange(len(machine.final) + 1)).tolist()
    targets, back = machine.target.tolist(), np.zeros(len(machine.target), bool)
    trail, seen = {machine.start: first[machine.start]}, {machine.start}  # with each one's next arc
    while trail:
        state, arc = trail.popitem()
        if arc < first[state + 1]:
            trail[state], target = arc + 1, targets[arc]
            back[arc] = target in trail
            if target not in seen:
                seen.add(target)
                trail[target] = first[target]
    return back
