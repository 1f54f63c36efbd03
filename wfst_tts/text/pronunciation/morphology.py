"""Words made of known ones: possessives, inflections, prefixed words and compounds."""

from collections.abc import Callable, Iterable, Iterator
from typing import NamedTuple

from wfst_tts.errors import reraising
from wfst_tts.text.pronunciation.phone_table import PRIMARY, Phones, PhoneTable
from wfst_tts.text.tables import Row

COLUMNS = ("affix", "phones", "stems", "after")
SHORTEST_STEM = 3  # letters; a dictionary's shorter words turn up inside others by chance
SHORTEST_PART = 4  # of a compound, or after a prefix
MOST_AFFIXES = 2
AS_IT_IS = "="
UNDOUBLED = "<"

Lookup = Callable[[str], Phones]


class Suffix(NamedTuple):
    phones: Phones
    stems: tuple[str, ...]  # how to get the stem's own spelling back: "=", "<" or letters to add
    after: frozenset[str]  # phones or features, one of which the stem's last phone must have


class Morphology:
    """A table of affixes, written "-ing" or "un-". Of one suffix's rows, the first that fits applies."""

    def __init__(self, rows: Iterable[Row], table: PhoneTable) -> None:
        self._table = table
        self._prefixes: dict[str, Phones] = {}
        self._suffixes: dict[str, list[Suffix]] = {}
        for row in rows:
            affix, written, stems, after = row.cells
            with reraising(ValueError, row.error):
                phones = table.parse(written) if written else ()
            if affix.startswith("-") == affix.endswith("-"):
                raise row.error(f"write {affix!r} with one hyphen, on the side where the stem goes")
            if affix.endswith("-"):
                self._prefixes[affix[:-1]] = phones
            else:
                suffix = Suffix(phones, tuple(stems.split() or [AS_IT_IS]), frozenset(after.split()))
                self._suffixes.setdefault(affix[1:], []).append(suffix)

    def suffixed(self, word: str, lookup: Lookup) -> Phones:
        """The phones of `word` as a stem that `lookup` knows and a suffix, or none."""
        for spelling, suffixes in self._suffixes.items():
            base = word[: -len(spelling)]
            if not base or not word.lower().endswith(spelling):
                continue
            for suffix in suffixes:
                stem = next(filter(None, map(lookup, _stems(base, suffix))), ())
                if stem and (not suffix.after or suffix.after & self._traits(stem[-1])):
                    return self._joined(stem, suffix.phones)
        return ()

    def derived(self, word: str, known: Lookup, affixes: int = MOST_AFFIXES) -> Phones:
        """The phones of `word` as known words with up to this many affixes, or none."""
        if not self._suffixes and not self._prefixes:
            return ()

        def stem(spelling: str) -> Phones:
            if len(spelling) < SHORTEST_STEM:
                return ()
            return known(spelling) or (self.derived(spelling, known, affixes - 1) if affixes > 1 else ())

        def direct(spelling: str) -> Phones:
            return known(spelling) if len(spelling) >= SHORTEST_STEM else ()

        return (
            self.suffixed(word, direct)
            or self._prefixed(word, known)
            or self._compound(word, known)
            or self.suffixed(word, stem)
        )

    def _prefixed(self, word: str, known: Lookup) -> Phones:
        """A name is likelier to be one letter before a known word only by chance."""
        for prefix, phones in self._prefixes.items():
            if len(prefix) == 1 and word.istitle():
                continue
            rest = word[len(prefix) :]
            if word.lower().startswith(prefix) and len(rest) >= SHORTEST_PART and (stem := known(rest)):
                return self._joined(phones, stem)
        return ()

    def _compound(self, word: str, known: Lookup) -> Phones:
        """Two known words, as near equal in length as may be. A name is likelier to be so only by chance."""
        if word.istitle():
            return ()
        cuts = range(SHORTEST_PART, len(word) - SHORTEST_PART + 1)
        for cut in sorted(cuts, key=lambda cut: abs(2 * cut - len(word))):
            if (first := known(word[:cut])) and (second := known(word[cut:])):
                return self._joined(first, second)
        return ()

    def _joined(self, first: Phones, second: Phones) -> Phones:
        """The first primary stress stays, and any later one becomes secondary."""
        return first + (self._table.demoted(second) if PRIMARY in map(self._table.stress, first) else second)

    def _traits(self, symbol: str) -> frozenset[str]:
        phone = self._table.phones.split(symbol)[0]
        return self._table.phones.features[phone] | {phone}


def _stems(base: str, suffix: Suffix) -> Iterator[str]:
    for change in suffix.stems:
        if change != UNDOUBLED:
            yield base if change == AS_IT_IS else base + change
        elif base[-1:] == base[-2:-1]:
            yield base[:-1]
