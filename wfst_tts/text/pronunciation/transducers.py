"""What a dictionary and a G2P model share: an FST in a file, whose output symbols stand for phones."""

from collections.abc import Mapping
from functools import cached_property
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.text.pronunciation.compressed_fsts import read_fst
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import Symbols


class PhoneTransducer:
    """It is read when first needed. `reading` turns a trained pack's own symbols into phones."""

    def __init__(self, path: Path, table: PhoneTable, reading: Symbols | None = None) -> None:
        self._path = path
        self._table = table
        self._reading = reading

    @cached_property
    def fst(self) -> pywrapfst.Fst:
        return read_fst(self._path)

    def phones(self, symbols: Phones) -> Phones:
        """The phones that a path's output symbols stand for."""
        return self._reading.phones(symbols) if self._reading else symbols

    def _output_symbols(self, fst: pywrapfst.Fst) -> dict[int, str]:
        table = fst.output_symbols()
        if table is None or fst.arc_type() != "standard":
            raise GrammarError(f"{self._path}: the FST needs standard arcs, and its phones as output symbols")
        return {label: name for label, name in table if label}

    def _checked(self, symbols: Mapping[int, str]) -> Mapping[int, str]:
        if unknown := [name for name in symbols.values() if not self._knows(name)]:
            raise GrammarError(f"{self._path}: the pack's phones lack {' '.join(unknown[:10])}; add them")
        return symbols

    def _knows(self, symbol: str) -> bool:
        return self._reading.knows(symbol) if self._reading else self._table.phones.resolve(symbol) == symbol
