"""Guessing a word's phones from its letters, as the shortest path through a grapheme-to-phoneme model."""

import unicodedata
from collections.abc import Container, Iterator, Mapping, Sequence
from functools import cached_property
from itertools import pairwise
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import text_acceptor
from wfst_tts.fst.stored import StoredAcceptor
from wfst_tts.text.pronunciation.compressed_fsts import in_place, read_fst
from wfst_tts.text.pronunciation.graphones import (
    Acceptor,
    GraphoneModel,
    graphones_of,
    head,
    one_stress,
    reads_backward,
    segment,
)
from wfst_tts.text.pronunciation.phone_table import PRIMARY, Phones, PhoneTable
from wfst_tts.text.pronunciation.phonetisaurus import PhonetisaurusModel, is_phonetisaurus
from wfst_tts.text.pronunciation.symbols import Symbols
from wfst_tts.text.pronunciation.transducers import PhoneTransducer

BEAM = 8.0  # nats; the tiers choose among the model's readings that are so near its best
MOST_LOADED = 3_000_000  # bytes; a larger acceptor of graphones stays on disk, at some cost in time


class G2P(PhoneTransducer):
    """An acceptor of graphones with its `mirror`, Phonetisaurus's model, or a transducer of code points.

    `tiers` are acceptors of the symbols, whose weights are added to the model's own.
    """

    def __init__(
        self,
        path: Path,
        table: PhoneTable,
        reading: Symbols | None = None,
        mirror: Path | None = None,
        tiers: Sequence[Path] = (),
    ) -> None:
        super().__init__(path, table, reading)
        self._mirror_path = mirror
        self._tier_paths = tiers

    def best(self, word: str) -> Phones:
        """The lightest pronunciation, or none. If phones are stressed, it has one primary stress."""
        return next(self.guesses(word), ())

    def guesses(self, word: str) -> Iterator[Phones]:
        """The best pronunciation. Then, on demand, the best without each of its pairs of sounds."""
        lattice = self._readings(word, narrow=True)
        for tier in self._tiers:
            lattice = pywrapfst.compose(lattice.prune(weight=BEAM), tier)
        _, best = self._lightest(lattice)
        if phones := self.phones(best[:: self._step]):
            yield phones
        lattice = self._readings(word, narrow=False)
        pairs = set(pairwise(filter(None, map(segment, best)))) or {("", "")}
        others = {self._lightest(pywrapfst.compose(lattice, self._without(*pair))) for pair in pairs}
        yield from filter(None, (self.phones(said[:: self._step]) for _, said in sorted(others)))

    def _readings(self, word: str, narrow: bool) -> pywrapfst.MutableFst:
        """A trained pack has no other way to say a word, so it does without a stress or a strange letter."""
        if self._reading and self._alphabet:
            word = decomposed(word, self._alphabet)
        letters = word[:: self._step]
        lattice = self._lattice(letters, True, narrow)
        return (
            self._lattice(letters, False, narrow) if self._reading and not lattice.num_states() else lattice
        )

    def _lattice(self, letters: str, stressed: bool, narrow: bool) -> pywrapfst.MutableFst:
        if self._model:
            try:
                return self._model.readings(letters, stressed, narrow)
            except (OSError, ValueError):
                raise GrammarError(f"{self._path}: the FST is damaged; compile or install it again") from None
        lattice = pywrapfst.compose(text_acceptor(letters, "utf8"), self.fst)
        return pywrapfst.compose(lattice, self._one_stress) if stressed and self._one_stress else lattice

    def _lightest(self, lattice: pywrapfst.MutableFst) -> tuple[float, Phones]:
        """The weight and the symbols of the shortest path, in the model's direction."""
        symbols, path = self._symbols, pywrapfst.shortestpath(lattice).topsort()
        arcs = [arc for state in path.states() for arc in path.arcs(state)]
        final = float(path.final(arcs[-1].nextstate)) if arcs else 0.0
        said = tuple(symbols[arc.olabel] for arc in arcs if arc.olabel)
        return sum(float(arc.weight) for arc in arcs) + final, said

    def _without(self, first: str, second: str) -> pywrapfst.Fst:
        """Accepts one or more symbols, unless these two sounds come in turn among them, on any stress."""
        fst = pywrapfst.VectorFst()
        start, after_first, after_other = fst.add_state(), fst.add_state(), fst.add_state()
        for label, symbol in sorted(self._symbols.items()):
            sound = segment(symbol)
            for state in start, after_first, after_other:
                if state != after_first or sound != second:
                    target = state if not sound else after_first if sound == first else after_other
                    fst.add_arc(state, pywrapfst.Arc(label, label, 0, target))
        return fst.set_start(start).set_final(after_first).set_final(after_other)

    def _is_primary(self, symbol: str) -> bool:
        return self._reading.is_primary(symbol) if self._reading else self._table.stress(symbol) == PRIMARY

    @cached_property
    def _model(self) -> GraphoneModel | PhonetisaurusModel | None:
        if is_phonetisaurus(head(self._acceptor)):
            return PhonetisaurusModel(self.fst, self._is_primary)
        if not graphones_of(head(self._acceptor)):
            return None
        mirror = self._mirror_path and (_on_disk(self._mirror_path) or read_fst(self._mirror_path))
        return GraphoneModel(self._acceptor, mirror, self._is_primary)

    @cached_property
    def _acceptor(self) -> Acceptor:
        return _on_disk(self._path) or self.fst

    @cached_property
    def _symbols(self) -> Mapping[int, str]:
        if self._model:
            return self._checked({label: symbol for symbol, label in self._model.labels.items()})
        return self._checked(self._output_symbols(self.fst))

    @cached_property
    def _step(self) -> int:
        return -1 if reads_backward(head(self._acceptor)) else 1

    @cached_property
    def _one_stress(self) -> pywrapfst.Fst | None:
        return one_stress({label: self._is_primary(symbol) for label, symbol in self._symbols.items()})

    @cached_property
    def _tiers(self) -> list[pywrapfst.Fst]:
        """They know the symbols by the labels of the model that they were trained with."""
        return [] if isinstance(self._model, PhonetisaurusModel) else list(map(read_fst, self._tier_paths))

    @cached_property
    def _alphabet(self) -> set[str]:
        if self._model:
            return self._model.alphabet
        return {chr(label) for label, _ in self.fst.input_symbols() or () if label}


def _on_disk(path: Path) -> StoredAcceptor | None:
    layout = in_place(path)
    if layout and layout.size > MOST_LOADED and layout.properties & pywrapfst.ACCEPTOR.value:
        return StoredAcceptor(layout)
    return None


def decomposed(word: str, alphabet: Container[str]) -> str:
    """A letter outside the alphabet is taken apart, as Hangul is into jamo and ß into ss.

    Parts that are still unknown are passed over, unless they are half of the word.
    """
    parts = "".join(c if c in alphabet else unicodedata.normalize("NFD", c.casefold()) for c in word)
    known = "".join(char for char in parts if char in alphabet)
    return known if 2 * len(known) > sum(not unicodedata.combining(char) for char in parts) else word
