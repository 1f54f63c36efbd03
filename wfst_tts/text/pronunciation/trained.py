"""The transducers of a pack that was trained from a dictionary. They write that dictionary's symbols."""

import unicodedata
from collections.abc import Container
from functools import cached_property
from pathlib import Path

from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import Symbols
from wfst_tts.text.pronunciation.transducers import PhoneTransducer

FORWARD, BACKWARD = "letters", "letters-backward"  # the name of a model's input symbols says how it reads


class SymbolTransducer(PhoneTransducer):
    """A lexicon or a G2P model whose output symbols are read as phones by `symbols`."""

    def __init__(self, path: Path, table: PhoneTable, symbols: Symbols) -> None:
        super().__init__(path, table)
        self._reading = symbols

    def phones(self, symbols: Phones) -> Phones:
        return self._reading.phones(symbols)

    def best(self, word: str) -> Phones:
        table = self.fst.input_symbols()
        step = -1 if table is not None and table.name() == BACKWARD else 1
        letters = decomposed(word, self._alphabet) if self._alphabet else word
        lattice = self._spelling(letters[::step])
        symbols = self._lightest(lattice, self._one_stress) or self._lightest(lattice, None)
        return self.phones(symbols[::step])

    @cached_property
    def _alphabet(self) -> set[str]:
        return {chr(label) for label, _ in self.fst.input_symbols() or () if label}

    def _knows(self, symbol: str) -> bool:
        return self._reading.knows(symbol)

    def _is_primary(self, symbol: str) -> bool:
        return self._reading.is_primary(symbol)


def decomposed(word: str, alphabet: Container[str]) -> str:
    """A letter outside the alphabet is taken apart, as Hangul is into jamo, and loses unknown accents."""
    parts = "".join(char if char in alphabet else unicodedata.normalize("NFD", char) for char in word)
    return "".join(char for char in parts if char in alphabet or not unicodedata.combining(char))
