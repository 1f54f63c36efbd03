"""A pack's own letter-to-sound rules, for a language whose spelling is regular enough to write them."""

import re
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError, reraising
from wfst_tts.fst.escaping import from_labels
from wfst_tts.text.normalization.outputs import output_lattice
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.tables import read_table
from wfst_tts.text.user_rules.sources import TABLE_SUFFIXES, load_grammar

COLUMNS = ("letters", "phones", "after", "before")
SILENT = "-"
WORD_EDGE = "#"


def letter_rules(path: Path, table: PhoneTable) -> "LetterTable | LetterGrammar":
    return (LetterTable if path.suffix.lower() in TABLE_SUFFIXES else LetterGrammar)(path, table)


class LetterGrammar:
    """Pynini rules (.py, .fst or .far) that rewrite a lower-case word as phones with spaces, or as IPA."""

    def __init__(self, path: Path, table: PhoneTable) -> None:
        self._path = path
        self._table = table
        self._stages = load_grammar(path)

    def best(self, word: str) -> Phones:
        """The word's phones, or none if the rules do not accept it."""
        text = word
        try:
            for stage in self._stages:
                path = pywrapfst.shortestpath(output_lattice(text, stage.fst, stage.token_type)).topsort()
                labels = (arc.olabel for state in path.states() for arc in path.arcs(state))
                text = from_labels(labels, stage.token_type)
                if not text.strip():
                    return ()
            return self._table.parse(text)
        except ValueError as error:
            if set(word) & set(text) - set("".join((*self._table.phones.features, *self._table.ipa))):
                return ()  # a rewrite rule let through letters that it does not know
            raise GrammarError(f"{self._path}: it rewrites {word!r} as {text!r}, but {error}") from None


class LetterTable:
    """Rewrites a word from left to right by the longest row that fits; of equal rows, the first.

    A row may list the letters that it comes `after` and `before`, where "#" is the edge of the word.
    """

    def __init__(self, path: Path, table: PhoneTable) -> None:
        rows = sorted(read_table(path, COLUMNS, optional=2), key=lambda row: -len(row.cells[0]))
        self._phones: list[Phones] = []
        patterns = []
        for row in rows:
            letters, written, after, before = row.cells
            with reraising(ValueError, row.error):
                self._phones.append(() if written == SILENT else table.parse(written))
            left = "|".join(f"(?<={re.escape(option)})" for option in after.lower().split())
            right = "|".join(map(re.escape, before.lower().split()))
            patterns.append(f"(?:{left})({re.escape(letters.lower())})(?={right})")
        self._rules = re.compile("|".join(patterns) or "(?!)")

    def best(self, word: str) -> Phones:
        """The word's phones, or none if no row reads one of its letters."""
        text, position = f"{WORD_EDGE}{word}{WORD_EDGE}", 1
        phones: list[str] = []
        while position <= len(word):
            match = self._rules.match(text, position)
            if match is None or match.lastindex is None:
                return ()
            phones += self._phones[match.lastindex - 1]
            position = match.end()
        return tuple(phones)
