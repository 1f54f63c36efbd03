"""Lexicons that people write: CMU style or a table, in phone names or IPA."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.tables import TITLE_ROWS, read_source

RUNNER_UP = 1.0  # the weight of a word's later entries, unless they give their own
COMMENT = re.compile(r"^\s*(#|;;;).*|\s#\s.*")
_COLUMN_NAMES = (
    ("word", "spelling", "grapheme", "term"),
    ("phone", "pronunciation", "ipa", "arpabet"),
    ("weight",),
)
VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_SEPARATED = re.compile(r'"[^"]*"\s*([,;|])|[^,;|]+([,;|])|([,;|]).*\3')


class Variant(NamedTuple):
    """A pronunciation and its weight, a negative log probability."""

    phones: Phones
    weight: float = 0.0


class Entries:
    """Words and their variants, lightest first. A later file's word replaces an earlier file's.

    A word is found in any letter case, and an entry in exactly its case is preferred.
    """

    def __init__(self, paths: Sequence[Path], parse: Callable[[str], Phones]) -> None:
        self._exact: dict[str, tuple[Variant, ...]] = {}
        self._folded: dict[str, tuple[Variant, ...]] = {}
        for path in paths:
            entries = _read(path, parse)
            folded = {word.lower(): entries.get(word.lower(), variants) for word, variants in entries.items()}
            self._exact = {w: v for w, v in self._exact.items() if w.lower() not in folded} | entries
            self._folded |= folded
        self.longest = max(map(len, self._exact), default=0)

    def get(self, word: str) -> tuple[Variant, ...]:
        return self._exact.get(word) or self._folded.get(word.lower(), ())

    def phones(self) -> set[str]:
        """Every phone symbol in use."""
        return {
            phone for variants in self._exact.values() for variant in variants for phone in variant.phones
        }


def entry_key(written: str) -> str:
    """The spelling under which text is looked up: composed accents, plain apostrophes, single spaces."""
    return " ".join(unicodedata.normalize("NFC", written).replace("’", "'").split())


def _read(path: Path, parse: Callable[[str], Phones]) -> dict[str, tuple[Variant, ...]]:
    entries: dict[str, list[Variant]] = {}
    columns: list[int] = []
    numbered = enumerate(re.split(r"\r\n?|\n", read_source(path)), 1)
    bare = ((at, COMMENT.sub("", line) if "#" in line or ";;;" in line else line) for at, line in numbered)
    lines = [(number, line) for number, line in bare if line.strip().strip(',;|"\t')]
    for number, line in lines[_title_rows([line for _, line in lines[:TITLE_ROWS]], parse) :]:
        try:
            cells = _cells(line)
            if not entries and not columns and (columns := named_columns(cells)):
                continue
            word, written, *weight = _fields(cells, columns)
            variants = entries.setdefault(entry_key(VARIANT_NUMBER.sub("", word)), [])
            variant = Variant(parse(written), _weight(*weight) if weight else RUNNER_UP * bool(variants))
        except (ValueError, csv.Error) as error:
            remedy = (
                "" if columns or any(entries.values()) else '. If this line is a title, begin it with "# "'
            )
            raise GrammarError(f"{path}:{number}: {error}{remedy}") from None
        if all(variant.phones != other.phones for other in variants):
            variants.append(variant)
    return {word: tuple(sorted(variants, key=lambda v: v.weight)) for word, variants in entries.items()}


def _title_rows(lines: list[str], parse: Callable[[str], Phones]) -> int:
    """How many of a lexicon's first lines stand above its header. An entry is never taken for a title."""
    count = 0
    for at, line in enumerate(lines):
        with suppress(ValueError, csv.Error):
            if named_columns(cells := _cells(line)):
                count = at
            elif parse(_fields(cells, [])[1]):
                break
    return count


def _cells(line: str) -> list[str]:
    if "\t" in line.strip():
        separator = "\t"
    elif separated := _SEPARATED.match(line):
        separator = separated[1] or separated[2] or separated[3]
    else:
        return line.strip().split(None, 1)
    if '"' in line:
        return [cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))]
    return [cell.strip() for cell in line.split(separator)]


def named_columns(cells: list[str]) -> list[int]:
    """Where a header puts the word, the phones and any weight; nothing if the cells are no header."""
    names = [cell.lower() for cell in cells]
    found = [[at for at, name in enumerate(names) if name.startswith(usual)] for usual in _COLUMN_NAMES]
    return [places[0] for places in found if places] if found[0] and found[1] else []


def _fields(cells: list[str], columns: list[int]) -> list[str]:
    """The word, its pronunciation and, if it has one, its weight."""
    chosen = [cells[at] if at < len(cells) else "" for at in columns] or list(filter(None, cells))
    if not 2 <= len(chosen) <= 3 or not all(chosen[:2]):
        found = " ".join(cells).strip()[:80]
        raise ValueError(f"expected a word, its phones and perhaps a weight, but found {found!r}")
    return list(filter(None, chosen))


def _weight(written: str) -> float:
    try:
        weight = float(written.replace(",", "."))
    except ValueError:
        weight = math.nan
    if not 0 <= weight < math.inf:
        raise ValueError(
            f"a weight is a number, 0 or more, not {written[:40]!r}; name any other column in a header"
        )
    return weight
