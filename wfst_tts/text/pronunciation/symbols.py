"""A trained pack's transducers write its dictionary's own symbols. This reads them as the voice's phones."""

import unicodedata
from collections.abc import Iterable, Mapping
from pathlib import Path

from wfst_tts.text.pronunciation.marks import split_marks, with_tone
from wfst_tts.text.pronunciation.phone_table import NO_STRESS, PRIMARY, Phones, PhoneTable
from wfst_tts.text.tables import read_table

COLUMNS = ("symbol", "phones", "note")
SILENT = "-"
# How a dictionary shows stress: not at all, by marks or digits, or by a pitch accent on one vowel a word.
UNMARKED, MARKED, BY_TONE = STRESS_KINDS = ("none", "marks", "tones")


class Transcribed(tuple[str, ...]):
    """Phones that remember the symbols from which they were read."""

    symbols: Phones


class Symbols:
    """`readings` gives the phones of each symbol that is not the name of a phone itself."""

    def __init__(self, table: PhoneTable, readings: Mapping[str, Phones], stress: str) -> None:
        self._table = table
        self._readings = readings
        self.stress = stress

    @classmethod
    def read(cls, path: Path, table: PhoneTable, stress: str) -> "Symbols":
        readings = {}
        for row in read_table(path, COLUMNS, optional=1):
            symbol, written, _ = row.cells
            readings[symbol] = () if written == SILENT else tuple(written.split())
            for name in readings[symbol]:
                if (segment := split_marks(name).segment) and table.phones.resolve(segment) != segment:
                    raise row.error(f"{name!r} is not a phone; use {' '.join(table.phones.features)}")
        return cls(table, readings, stress)

    def knows(self, symbol: str) -> bool:
        return all(self._table.phones.resolve(name) == name for _, name, _ in self._parts([symbol]) if name)

    def is_primary(self, symbol: str) -> bool:
        """Whether the symbol gives a word its primary stress."""
        return self.stress != UNMARKED and any(
            PRIMARY in (stress, self._table.stress(name)) or (tone and self.stress == BY_TONE)
            for stress, name, tone in self._parts([symbol])
        )

    def phones(self, symbols: Phones) -> Phones:
        """A stress mark goes to the next nucleus, and a tone to the last one if it has a phone for that."""
        phones: list[str] = []
        digits: dict[int, str] = {}  # by the place of each nucleus
        waiting = ""
        for stress, name, tone in self._parts(symbols):
            waiting = stress or waiting
            if name in self._table.vowels:
                digits[len(phones)], waiting = waiting or self._table.stress(name) or NO_STRESS, ""
            if name:
                phones.append(self._table.phones.split(name)[0])
            if tone and digits:
                nucleus = max(digits)
                if (toned := with_tone(phones[nucleus], tone)) in self._table.vowels:
                    phones[nucleus] = toned
                if self.stress == BY_TONE:
                    digits[nucleus] = PRIMARY
        marked = {} if self.stress == UNMARKED else digits
        result = Transcribed(phone + marked.get(at, "") for at, phone in enumerate(phones))
        result.symbols = symbols
        return result

    def parse(self, written: str) -> Phones:
        """Phones from the dictionary's symbols, or else as the table of phones reads them."""
        symbols = tuple(unicodedata.normalize("NFC", written).split())
        if all(map(self.knows, symbols)) and (phones := self.phones(symbols)):
            return phones
        return self._table.parse(written)

    def _parts(self, symbols: Iterable[str]) -> Iterable[tuple[str, str, str]]:
        """The stress, the phone and the tone of each part of the symbols."""
        for symbol in symbols:
            if symbol in self._readings:
                yield from map(split_marks, self._readings[symbol])
            else:
                stress, segment, tone = split_marks(symbol)
                yield stress, "", ""
                yield from map(split_marks, self._readings.get(segment, (segment,)))
                yield "", "", tone
