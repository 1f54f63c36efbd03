"""Pronunciation dictionaries as WikiPron, the Montreal Forced Aligner, Kaldi and CMU write them."""

import csv
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from wfst_tts.authoring.dictionaries.ipa import segmented, with_diacritics_joined
from wfst_tts.errors import GrammarError
from wfst_tts.text.pronunciation.entries import COMMENT, VARIANT_NUMBER, entry_key, named_columns
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.tables import OTHER_SEPARATORS, TITLE_ROWS, read_source

LONGEST = 100  # letters or symbols
ROWS_NAMED = 20
_NOT_WORD = re.compile(r"<.*>|\[.*\]|\{.*\}|!sil|#\d+", re.IGNORECASE)
_NOT_SPEECH = {"sil", "spn", "nsn", "sp"}
_NUMBER = re.compile(r"\d+([.,]\d*)?([eE][-+]?\d+)?")
_BRACKETED = re.compile(r"/([^/]+)/|\[([^\]]+)\]")
_BOUNDARIES = ".‿|‖#"


class DictionaryEntry(NamedTuple):
    """A pronunciation of a word, in the dictionary's own symbols."""

    word: str
    symbols: Phones
    probability: float | None
    line: int


@dataclass(frozen=True)
class SourceDictionary:
    """The rows that can be used, and what is wrong with the others, by line."""

    path: Path
    listings: Sequence[DictionaryEntry]
    faults: dict[int, str]

    def without(self, faults: dict[int, str]) -> "SourceDictionary":
        """Less these lines too. Raises GrammarError if that leaves most of the rows unusable."""
        rest = SourceDictionary(
            self.path, [row for row in self.listings if row.line not in faults], self.faults | faults
        )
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
    """Comments, and the rows for silence and noise that recognisers need, are passed over."""
    text = unicodedata.normalize("NFC", read_source(path))
    lines = {n: COMMENT.sub("", line) if "\t" not in line or line[0] in "#;" else line
             for n, line in enumerate(text.split("\n"), 1)}  # fmt: skip
    rows = _cells({n: line for n, line in lines.items() if line.strip(f' \t"{OTHER_SEPARATORS}')})
    # A bare "1" is a probability only if the column is one: to SAMPA, digits are vowels.
    weighted = _mostly(
        [bool(_NUMBER.fullmatch("".join(" ".join(c[1:]).split()[:1]))) for c in rows.values()], 0.9
    )
    written: list[tuple[int, str, str, float | None]] = []
    faults = {}
    for number, (word, *cells) in rows.items():
        try:
            said, probability = _pronunciation(list(filter(None, cells)), weighted)
            if not _NOT_WORD.fullmatch(word) and said.lower() not in _NOT_SPEECH:
                written.append((number, _headword(word, said), said, probability))
        except ValueError as error:
            faults[number] = str(error)
    spaced = not _mostly([" " not in said.replace(", ", "") for _, _, said, _ in written], 0.9)
    if not spaced and _mostly([" " in word for _, word, _, _ in written], 0.6):
        raise GrammarError(
            f"{path}: the phones seem to come first; name the columns phones and word in a header"
        )
    listings = []
    for number, word, said, probability in written:
        is_bracketed = said[0] in "/[" and said[-1] in "/]"
        for variant in [a or b for a, b in _BRACKETED.findall(said)] if is_bracketed else [said]:
            pieces = (
                with_diacritics_joined(variant.split()) if spaced else segmented(re.sub("[()]", "", variant))
            )
            symbols = tuple(filter(None, (piece.strip(_BOUNDARIES) for piece in pieces)))
            if 0 < len(symbols) <= LONGEST:
                listings.append(DictionaryEntry(word, symbols, probability, number))
            else:
                faults[number] = f"{word!r} has {len(symbols)} phones; give from 1 to {LONGEST}"
    return SourceDictionary(path, listings, faults).without({})


def _cells(lines: dict[int, str]) -> dict[int, list[str]]:
    """Each row's word, then its other cells. A header may put the word and the phones in any column."""
    found = (
        s for s in "\t" + OTHER_SEPARATORS if _mostly([s in line.strip() for line in lines.values()], 0.6)
    )
    separator = next(found, "\t")
    rows = {}
    for number, line in lines.items():
        if separator not in line.strip(" \t") and not line.startswith("\t"):
            cells = line.split(None, 1)
        elif re.search(f'(^|[{separator}]) *".*" *($|[{separator}])', line[: csv.field_size_limit()]):
            cells = next(
                csv.reader([line[: csv.field_size_limit()]], delimiter=separator, skipinitialspace=True)
            )
        else:
            cells = line.split(separator)
        rows[number] = [cell.strip() for cell in cells]
    for header in list(rows)[:TITLE_ROWS]:
        if columns := named_columns(rows[header])[:2]:
            return {
                n: [c[at] if at < len(c) else "" for at in columns] for n, c in rows.items() if n > header
            }
    while len(rows) > 1 and not any(cells[0] for cells in rows.values()):
        rows = {number: cells[1:] or [""] for number, cells in rows.items()}
    return rows


def _pronunciation(cells: list[str], weighted: bool) -> tuple[str, float | None]:
    """The phones, and the first of the numbers before them. MFA's other three are about silence."""
    numbers = []
    while len(cells) > 1 and _NUMBER.fullmatch(cells[0]):
        numbers.append(cells.pop(0))
    if len(cells) > 1 and any(len(cell.split()) > 1 for cell in cells) and not _NUMBER.fullmatch(cells[1]):
        raise ValueError(
            f"a column too many, {cells[1][:40]!r}; name the columns word and phones in a header"
        )
    if len(cells) == 2 and _NUMBER.fullmatch(cells[1]):
        cells.pop()  # a weight or a count
    symbols = " ".join(cells).split()
    while (
        symbols and _NUMBER.fullmatch(symbols[0]) and (not symbols[0].isdigit() or (weighted and not numbers))
    ):
        numbers.append(symbols.pop(0))
    return " ".join(symbols), float(numbers[0].replace(",", ".")) if numbers else None


def _headword(written: str, said: str) -> str:
    word = entry_key(VARIANT_NUMBER.sub("", written))
    if not word or not said:
        raise ValueError(f"expected a word and its phones, but found only {(word or said)[:40]!r}")
    if len(word) > LONGEST:
        raise ValueError(f"the word has more than {LONGEST} letters")
    return word


def _mostly(answers: list[bool], share: float) -> bool:
    return sum(answers) > share * len(answers)
