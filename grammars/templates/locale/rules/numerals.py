"""How the language writes its figures, and what the rule classes share."""

from functools import cache
from pathlib import Path

import pynini

from wfst_tts.text.rules import NumberSets, number_words, one_of
from wfst_tts.text.tables import Row

POINTS = ["."]  # before the decimals
SEPARATORS = [",", " "]  # between groups of digits; the space stands for thin and no-break ones too
GROUPS = [3]  # digits in each group but the last, which has three

HERE = Path(__file__).parent
SETS = NumberSets(HERE / "numbers.tsv")
WORDS = number_words(HERE / "numbers.tsv", POINTS, SEPARATORS, GROUPS)

DIGIT = one_of("0123456789")
POINT = one_of(POINTS)
_ALPHABETS = [chr(code) for code in (*range(0x590), *range(0x1E00, 0x1F00))]
LOWER = one_of(filter(str.islower, _ALPHABETS))
CAPITAL = one_of(filter(str.isupper, _ALPHABETS))

_words = cache(SETS.words)


def spelled(name: str, numbers: range, row: Row) -> pynini.Fst:
    """Reads plain digits by the set of numbers.tsv that a row names. No name means the first set."""
    if name and name not in SETS.names:
        raise row.error(f"numbers.tsv has no set {name!r}; its sets are: {', '.join(SETS.names)}")
    return _words(name or SETS.names[0], numbers)


def domain(fst: pynini.Fst) -> pynini.Fst:
    """The acceptor of what `fst` reads."""
    return pynini.project(fst, "input").optimize()


def any_of(fsts: list[pynini.Fst]) -> pynini.Fst:
    """The union, which accepts nothing if there are no `fsts`."""
    return pynini.Fst().union(*fsts)
