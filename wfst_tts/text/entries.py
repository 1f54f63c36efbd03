"""Lexicons that people write: CMU style or a table, in phone names or IPA."""

import csv
import math
import re
import unicodedata
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.phone_table import Phones
from wfst_tts.text.tables import read_source

RUNNER_UP = 1.0  # the weight of a word's later entries, unless they give their own
_COMMENT = re.compile(r"^\s*(#|;;;).*|\s#\s.*")
_HEADER = re.compile(r"\W*(word|spelling|grapheme|term)s?\W+(phone|pronunciation|ipa|arpabet)", re.IGNORECASE)
_VARIANT_NUMBER = re.compile(r"(?<=.)\(\d+\)$")
_SEPARATED = re.compile(r'"[^"]*"\s*([,;|])|[^,;|]+([,;|])')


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
    for number, line in enumerate(re.split(r"\r\n?|\n", read_source(path)), 1):
        line = _COMMENT.sub("", line) if "#" in line or ";;;" in line else line
        if not line.strip().strip(',;|"\t') or (not entries and _HEADER.match(line)):
            continue
        try:
            word, written, weight = _cells(line)
            variants = entries.setdefault(entry_key(_VARIANT_NUMBER.sub("", word)), [])
            variant = Variant(parse(written), _weight(weight) if weight else RUNNER_UP * bool(variants))
        except (ValueError, csv.Error) as error:
            remedy = "" if any(entries.values()) else '. If this line is a title, begin it with "# "'
            raise GrammarError(f"{path}:{number}: {error}{remedy}") from None
        if all(variant.phones != other.phones for other in variants):
            variants.append(variant)
    return {word: tuple(sorted(variants, key=lambda v: v.weight)) for word, variants in entries.items()}


def _cells(line: str) -> tuple[str, str, str]:
    """The word, its pronunciation and its weight, which may be empty."""
    line = line.strip()
    separated = None if "\t" in line else _SEPARATED.match(line)
    separator = separated[1] or separated[2] if separated else "\t"
    if separator not in line:
        cells = line.split(None, 1)
    elif '"' in line:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    else:
        cells = line.split(separator)
    cells = list(filter(None, map(str.strip, cells)))
    if not 2 <= len(cells) <= 3:
        raise ValueError(f"expected a word, its phones and perhaps a weight, but found {line[:80]!r}")
    return cells[0], cells[1], "".join(cells[2:])


def _weight(written: str) -> float:
    try:
        weight = float(written.replace(",", "."))
    except ValueError:
        weight = math.nan
    if not 0 <= weight < math.inf:
        raise ValueError(f"the third column is a weight of 0 or more, not {written[:40]!r}")
    return weight
