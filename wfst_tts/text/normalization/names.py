"""The names of characters and keys, for spelling and for a text that is one character."""

import re
import unicodedata
from functools import cached_property

from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalization.outputs import letter_word, to_words
from wfst_tts.text.normalization.ruleset import SECTION, RuleSet
from wfst_tts.text.normalization.scanner import read_alone
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.spans import Reading, SpokenWord

COLUMNS = ("written", "name")
CHARACTERS = "characters"  # the kind of say-as
KEYPAD = "kp"  # the row for the word before a key of the numeric keypad

Words = tuple[SpokenWord, ...]


class Names:
    """The pack's table of names, and its rules for the characters that the table lacks."""

    def __init__(self, pack: Pack, rules: RuleSet) -> None:
        self._pack, self._rules = pack, rules

    def get(self, written: str) -> str:
        """The table's name for a character or a key; empty if it has none."""
        written = unicodedata.normalize("NFC", written)
        plain = {" ": "space", "\t": "tab", "\n": "linefeed"}.get(written) or fold(written)
        return next(
            (self._table[form] for form in (written, plain, plain.lower()) if form in self._table), ""
        )

    def character(self, written: str) -> Words:
        """Its name in the table; or else a letter's own name, or what the pack's rules say for it."""
        if name := self.get(written):
            return to_words(name)
        if len(char := fold(written)) != 1:
            return ()
        if char.isalpha():
            return (letter_word(char),)
        if CHARACTERS in self._rules.say_as:
            readings, _ = self._rules.read(f"say-as.{CHARACTERS}", char)
            if readings and readings[0].words:
                return readings[0].words
        return read_alone(char, self._rules)

    def spelt(self, text: str) -> tuple[Reading, ...]:
        """Each character by its name, with a pause for a space. None if any lacks a name."""
        words: list[SpokenWord] = []
        for group in unicodedata.normalize("NFC", text).split() or [text]:
            if not all(names := [self.character(char) for char in group]):
                return ()
            words[-1:] = [word._replace(pause=True) for word in words[-1:]]
            words += (word for name in names for word in name)
        return (Reading(tuple(words)),) if words else ()

    def key(self, written: str) -> tuple[Reading, ...]:
        """A key after its modifiers, as Speech Dispatcher writes them: "control_alt_delete", "kp-5"."""
        names = [self._key(part) for part in re.split("(?<=[^_])_", written)]
        return (Reading(tuple(word for name in names for word in name)),) if all(names) else ()

    def _key(self, written: str) -> Words:
        if name := self.character(written):
            return name
        if parts := re.fullmatch(f"(?i)({KEYPAD})-(.+)|(f)([0-9]+)", written):
            first = self.character(parts[1] or parts[3])
            second = self.character(parts[2]) if parts[1] else read_alone(parts[4], self._rules)
            return first + second if second else ()
        return ()

    @cached_property
    def _table(self) -> dict[str, str]:
        return {row.cells[0]: row.cells[1] for row in self._pack.table(SECTION, "names", COLUMNS)}
