"""Pronouncing with transducers from code points to phones: a dictionary, and a joint n-gram model."""

import math
from functools import cached_property
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import text_acceptor
from wfst_tts.text.pronunciation.phone_table import PRIMARY, Phones, PhoneTable
from wfst_tts.text.pronunciation.unpacking import read_fst

MOST_STEPS = 200_000  # along all the paths of one word


class PhoneTransducer:
    """An FST with phones as its output symbols and arcs sorted on input, read when first needed."""

    def __init__(self, path: Path, table: PhoneTable) -> None:
        self._path = path
        self._table = table

    @cached_property
    def fst(self) -> pywrapfst.Fst:
        return read_fst(self._path)

    @cached_property
    def symbols(self) -> dict[int, str]:
        """The phone for each output label."""
        table = self.fst.output_symbols()
        if table is None or self.fst.arc_type() != "standard":
            raise GrammarError(f"{self._path}: the FST needs standard arcs, and its phones as output symbols")
        symbols = {label: name for label, name in table if label}
        if unknown := [name for name in symbols.values() if not self._knows(name)]:
            raise GrammarError(f"{self._path}: the pack's phones lack {' '.join(unknown[:10])}; add them")
        return symbols

    def pronunciations(self, word: str) -> list[Phones]:
        """Every pronunciation of `word`, lightest first."""
        return [phones for path in self._paths(self._spelling(word)) if (phones := self.phones(path))]

    def best(self, word: str) -> Phones:
        """The lightest pronunciation, or none. If phones are stressed, it has exactly one primary stress."""
        return self._lightest(self._spelling(word), self._one_stress)

    def phones(self, symbols: Phones) -> Phones:
        """The phones that a path's output symbols stand for."""
        return symbols

    def _knows(self, symbol: str) -> bool:
        return self._table.phones.resolve(symbol) == symbol

    def _is_primary(self, symbol: str) -> bool:
        return self._table.stress(symbol) == PRIMARY

    def _lightest(self, lattice: pywrapfst.MutableFst, constraint: pywrapfst.Fst | None) -> Phones:
        if constraint is not None:
            lattice = pywrapfst.compose(lattice, constraint, connect=False)
        return next(iter(self._paths(pywrapfst.shortestpath(lattice))), ())

    def _spelling(self, word: str) -> pywrapfst.MutableFst:
        return pywrapfst.compose(text_acceptor(word, "utf8"), self.fst)

    @cached_property
    def _one_stress(self) -> pywrapfst.Fst | None:
        primary = {label for label, name in self.symbols.items() if self._is_primary(name)}
        fst = pywrapfst.VectorFst()
        before, after = fst.add_state(), fst.add_state()
        for label in sorted(self.symbols):
            fst.add_arc(before, pywrapfst.Arc(label, label, 0, after if label in primary else before))
            if label not in primary:
                fst.add_arc(after, pywrapfst.Arc(label, label, 0, after))
        return fst.set_start(before).set_final(after) if primary else None

    def _paths(self, lattice: pywrapfst.MutableFst) -> list[Phones]:
        if lattice.num_states() == 0:
            return []
        if lattice.properties(pywrapfst.CYCLIC, True):
            raise GrammarError(f"{self._path}: the FST has a loop that reads no letter; remove it")
        symbols = self.symbols
        complete: list[tuple[float, Phones]] = []
        paths: list[tuple[int, float, Phones]] = [(lattice.start(), 0.0, ())]
        for state, weight, phones in paths:
            if len(paths) > MOST_STEPS:
                raise GrammarError(f"{self._path}: the FST gives one word too many pronunciations")
            if (final := float(lattice.final(state))) < math.inf:
                complete.append((weight + final, phones))
            for arc in lattice.arcs(state):
                longer = (*phones, symbols[arc.olabel]) if arc.olabel else phones
                paths.append((arc.nextstate, weight + float(arc.weight), longer))
        return [phones for _, phones in sorted(complete) if phones]
