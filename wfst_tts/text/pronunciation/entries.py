"""A user's or a pack's lexicon, in phone names or IPA, as each word's weighted variants."""

import unicodedata
from collections.abc import Callable, Mapping, Sequence, Set
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.pronunciation.lexicon_rows import NOT_WORD, read_lexicon
from wfst_tts.text.pronunciation.phone_table import Phones

RUNNER_UP = 1.0  # the weight of a word's later entries, unless they give their own


class Variant(NamedTuple):
    """A pronunciation and its weight, a negative log probability."""

    phones: Phones
    weight: float = 0.0


class Entries:
    """Words and their variants, lightest first. A later file's word replaces an earlier file's.

    A word is found in any letter case, and an entry in exactly its case is preferred. `removed` has
    the words of each file to pass over.
    """

    def __init__(
        self, paths: Sequence[Path], parse: Callable[[str], Phones], removed: Mapping[Path, Set[str]] = {}
    ) -> None:
        self._exact: dict[str, tuple[Variant, ...]] = {}
        self._folded: dict[str, tuple[Variant, ...]] = {}
        for path in paths:
            entries = _read(path, parse)
            for word in removed.get(path, ()):
                entries.pop(entry_key(word), None)
            folded = {word.lower(): entries.get(word.lower(), variants) for word, variants in entries.items()}
            self._exact = {w: v for w, v in self._exact.items() if w.lower() not in folded} | entries
            self._folded |= folded
        self.longest = max(map(len, self._exact), default=0)

    def get(self, word: str) -> tuple[Variant, ...]:
        return self._exact.get(word) or self._folded.get(word.lower(), ())

    def items(self) -> list[tuple[str, tuple[Variant, ...]]]:
        """Each word as it is listed, with its variants."""
        return list(self._exact.items())

    def phones(self) -> set[str]:
        """Every phone symbol in use."""
        return {
            phone for variants in self._exact.values() for variant in variants for phone in variant.phones
        }


def entry_key(written: str) -> str:
    """The spelling under which text is looked up: composed accents, plain apostrophes, single spaces."""
    return " ".join(unicodedata.normalize("NFC", written).replace("’", "'").split())


def _read(path: Path, parse: Callable[[str], Phones]) -> dict[str, tuple[Variant, ...]]:
    def is_entry(cells: list[str]) -> bool:
        with suppress(ValueError):
            return len(cells) > 1 and bool(parse(cells[1]))
        return False

    rows, faults, headings = read_lexicon(path, is_entry)
    entries: dict[str, dict[Phones, float]] = {}
    for word, said, weight, line in rows:
        try:
            phones, variants = parse(said), entries.setdefault(entry_key(word), {})
            variants.setdefault(phones, RUNNER_UP * bool(variants) if weight is None else weight)
        except ValueError as error:
            if not NOT_WORD.fullmatch(word):
                faults[line] = str(error)
    if faults:
        line = min(faults)
        first = not headings and all(row.line >= line for row in rows)
        raise GrammarError(
            f"{path}:{line}: {faults[line]}" + '. If this line is a title, begin it with "# "' * first
        )
    return {word: _lightest_first(variants) for word, variants in entries.items()}


def _lightest_first(variants: dict[Phones, float]) -> tuple[Variant, ...]:
    """No weight is negative, as those of counts that were given for probabilities would be."""
    least = min(0, *variants.values())
    return tuple(
        Variant(phones, variants[phones] - least) for phones in sorted(variants, key=variants.__getitem__)
    )
