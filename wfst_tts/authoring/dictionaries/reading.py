"""A pronunciation dictionary to train a pack from, with its pronunciations cut into symbols."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import NamedTuple

from wfst_tts.authoring.dictionaries.ipa import segmented, with_diacritics_joined
from wfst_tts.errors import GrammarError
from wfst_tts.text.pronunciation.entries import RUNNER_UP, entry_key
from wfst_tts.text.pronunciation.lexicon_rows import COMMENT, NOT_WORD, read_lexicon
from wfst_tts.text.pronunciation.phone_table import Phones

LONGEST = 100  # letters or symbols
ROWS_NAMED = 20
_BOUNDARIES = ".‿|‖#"
# A # that only phones follow is a boundary, and no comment.
_COMMENT = COMMENT.replace(r"\s#\s", r"\s#(?!( [^\sA-Z]{1,3}){2,}$)\s")


class DictionaryEntry(NamedTuple):
    """A pronunciation of a word, in the dictionary's own symbols."""

    word: str
    symbols: Phones
    weight: float
    line: int


@dataclass(frozen=True)
class SourceDictionary:
    """The rows that can be used, and what is wrong with the others, by line."""

    path: Path
    listings: Sequence[DictionaryEntry]
    faults: dict[int, str]
    headings: Sequence[str]

    def without(self, faults: dict[int, str]) -> "SourceDictionary":
        """Less these lines too. Raises GrammarError if that leaves most of the rows unusable."""
        listings = [row for row in self.listings if row.line not in faults]
        rest = replace(self, listings=listings, faults=self.faults | faults)
        if len(rest.listings) <= len(rest.faults):
            cause = "most of its rows cannot be used" if rest.faults else "it has no words"
            advice = f"{self.path}: {cause}. Give a word and its phones on each line, as: Haus <tab> h a ʊ̯ s"
            raise GrammarError("\n".join([advice, *rest.named_faults(ROWS_NAMED // 4)]))
        return rest

    def named_faults(self, most: int | None = ROWS_NAMED) -> list[str]:
        lines = [f"{self.path}:{line}: {cause}" for line, cause in sorted(self.faults.items())]
        return (
            lines
            if most is None or len(lines) <= most
            else [*lines[:most], f"and {len(lines) - most:,} more"]
        )


def read_dictionary(path: Path) -> SourceDictionary:
    rows, faults, headings = read_lexicon(path, comment=_COMMENT)
    spaced = sum(" " in row.said for row in rows) >= 0.1 * len(rows)
    if not spaced and sum(" " in row.word for row in rows) > 0.6 * len(rows):
        raise GrammarError(
            f"{path}: the phones seem to come first; name the columns phones and word in a header"
        )
    # With no weights at all, the order of a word's rows may yet prove to be only alphabetical.
    later = RUNNER_UP * any(row.weight is not None for row in rows)
    listings, seen = [], set()
    for word, said, weight, line in rows:
        bare = said[1:-1] if said[0] == said[-1] == "/" else said
        pieces = with_diacritics_joined(bare.split()) if spaced else segmented(re.sub("[()]", "", bare))
        symbols = tuple(filter(None, (piece.strip(_BOUNDARIES) for piece in pieces)))
        if not 0 < len(symbols) <= LONGEST or len(word) > LONGEST:
            faults[line] = f"{word[:40]!r} must have from 1 to {LONGEST} letters and phones"
        elif not NOT_WORD.fullmatch(word):
            listings.append(
                DictionaryEntry(
                    entry_key(word), symbols, later * (word in seen) if weight is None else weight, line
                )
            )
            seen.add(word)
    return SourceDictionary(path, listings, faults, headings).without({})
