"""Sounds that a guessed pronunciation must not have unless the spelling asks for them: swear words, slurs."""

from collections.abc import Iterable
from typing import NamedTuple

from wfst_tts.errors import reraising
from wfst_tts.text.pronunciation.phone_table import PRIMARY, SECONDARY, Phones, PhoneTable
from wfst_tts.text.tables import Row

COLUMNS = ("phones", "spellings")
START, END = EDGES = "^", "$"


class _Place(NamedTuple):
    phones: frozenset[str]
    optional: bool


class Taboos:
    """A row is a pattern of phones, and the spellings that a word may contain to be said so.

    In a pattern, "^" and "$" are the word's edges, "|" is or, and a final "?" makes a phone optional. A vowel
    without a digit is one that is stressed, where the language marks stress.
    """

    def __init__(self, rows: Iterable[Row], table: PhoneTable) -> None:
        self._rows: list[tuple[list[_Place], list[str]]] = []
        for row in rows:
            written, spellings = row.cells
            with reraising(ValueError, row.error):
                pattern = [_place(part, table) for part in written.split()]
            self._rows.append((pattern, spellings.lower().split()))

    def allow(self, word: str, phones: Phones) -> bool:
        """Whether `word`, in lower case, may be guessed to have these phones."""
        sounds = (START, *phones, END)
        return not any(
            _occurs(pattern, sounds) and not any(spelling in word for spelling in spellings)
            for pattern, spellings in self._rows
        )


def _place(written: str, table: PhoneTable) -> _Place:
    phones = set()
    for name in written.removesuffix("?").split("|"):
        (phone,) = (name,) if name in EDGES else table.parse_names(name)
        phones.add(phone)
        if phone in table.vowels and not table.stress(phone):
            phones |= {phone + PRIMARY, phone + SECONDARY}
    return _Place(frozenset(phones), written.endswith("?"))


def _occurs(pattern: list[_Place], sounds: Phones) -> bool:
    ends = set(range(len(sounds)))
    for phones, optional in pattern:
        matched = {at + 1 for at in ends if at < len(sounds) and sounds[at] in phones}
        if not (ends := matched | ends if optional else matched):
            return False
    return True
