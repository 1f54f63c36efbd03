"""The transducers of a pack that was trained from a dictionary. They write that dictionary's symbols."""

import unicodedata
from collections.abc import Container, Sequence
from functools import cached_property
from pathlib import Path

import pywrapfst

from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import Symbols
from wfst_tts.text.pronunciation.transducers import PhoneTransducer
from wfst_tts.text.pronunciation.unpacking import read_fst

FORWARD, BACKWARD = "letters", "letters-backward"  # the name of a model's input symbols says how it reads
TIERS = ("g2p_vowels", "g2p_rhythm")  # in a pack's manifest
BEAM = 8.0  # nats; the tiers choose among the model's readings that are so near its best


class SymbolTransducer(PhoneTransducer):
    """A lexicon or a G2P model whose output symbols are read as phones by `symbols`.

    `tiers` are acceptors of its output, whose weights are added to its own.
    """

    def __init__(self, path: Path, table: PhoneTable, symbols: Symbols, tiers: Sequence[Path] = ()) -> None:
        super().__init__(path, table)
        self._reading = symbols
        self._tier_paths = tiers

    def phones(self, symbols: Phones) -> Phones:
        return self._reading.phones(symbols)

    def best(self, word: str) -> Phones:
        table = self.fst.input_symbols()
        step = -1 if table is not None and table.name() == BACKWARD else 1
        letters = decomposed(word, self._alphabet) if self._alphabet else word
        lattice = self._spelling(letters[::step])
        if self._one_stress is not None:
            stressed = pywrapfst.compose(lattice, self._one_stress)
            lattice = stressed if stressed.num_states() else lattice
        for tier in self._tiers:
            lattice = pywrapfst.compose(lattice.prune(weight=BEAM), tier)
        symbols = self._lightest(lattice, None) or self._lightest(lattice, self._not_silent)
        return self.phones(symbols[::step])

    @cached_property
    def _not_silent(self) -> pywrapfst.Fst:
        fst = pywrapfst.VectorFst()
        before, after = fst.add_state(), fst.add_state()
        for state in before, after:
            for label in sorted(self.symbols):
                fst.add_arc(state, pywrapfst.Arc(label, label, 0, after))
        return fst.set_start(before).set_final(after)

    @cached_property
    def _tiers(self) -> list[pywrapfst.Fst]:
        return list(map(read_fst, self._tier_paths))

    @cached_property
    def _alphabet(self) -> set[str]:
        return {chr(label) for label, _ in self.fst.input_symbols() or () if label}

    def _knows(self, symbol: str) -> bool:
        return self._reading.knows(symbol)

    def _is_primary(self, symbol: str) -> bool:
        return self._reading.is_primary(symbol)


def decomposed(word: str, alphabet: Container[str]) -> str:
    """A letter outside the alphabet is taken apart, as Hangul is into jamo and ß into ss.

    Parts that are still unknown are passed over, unless they are half of the word.
    """
    parts = "".join(c if c in alphabet else unicodedata.normalize("NFD", c.casefold()) for c in word)
    known = "".join(char for char in parts if char in alphabet)
    return known if 2 * len(known) > sum(not unicodedata.combining(char) for char in parts) else word
