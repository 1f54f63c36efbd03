"""Characters, and the small pieces of context that every class uses."""

from collections.abc import Iterable
from pathlib import Path

import pynini
from pynini.lib import byte

from wfst_tts.text.rules import mapping, one_of, optional, skip
from wfst_tts.text.tables import read_table

HERE = Path(__file__).parent

DIGIT, UPPER, LOWER, ALPHA, ANY = byte.DIGIT, byte.UPPER, byte.LOWER, byte.ALPHA, byte.BYTE
SPACE = skip(" ")
MAYBE_SPACE = optional(SPACE)
DOT = optional(skip("."))
DASH = one_of(["-", "–", "‒"])
CAPITALISED = UPPER + LOWER.plus
LINE_START = "\n" + pynini.closure(" ")

# Weights of wordings that a listener accepts as readily as the first choice, and of rarer ones.
ALSO_SAID = 0.7
SELDOM_SAID = 1.5


def columns(name: str, *names: str, optional: int = 0) -> list[tuple[str, ...]]:
    """The rows of a table in this folder."""
    return [row.cells for row in read_table(HERE / name, names, optional)]


def word_list(name: str) -> list[str]:
    """The words of a list in this folder, which may have several on a line."""
    return [word for (line,) in columns(name, "word") for word in line.split()]


def cases(written: str) -> list[str]:
    """As written, capitalised, and in capitals."""
    return list(dict.fromkeys((written, written[0].upper() + written[1:], written.upper())))


def any_case(words: str | Iterable[str]) -> pynini.Fst:
    """Any of the words, which one string may hold with spaces between, in any of its `cases`."""
    return one_of(
        form for word in (words.split() if isinstance(words, str) else words) for form in cases(word)
    )


def any_case_mapping(rows: Iterable[tuple[str, ...]]) -> pynini.Fst:
    """Reads each row's first cell, in any of its `cases`, as its second."""
    return mapping((form, row[1]) for row in rows for form in cases(row[0]))


def letter() -> pynini.Fst:
    """One letter of either case, by its name."""
    return mapping((form, name) for name in "ABCDEFGHIJKLMNOPQRSTUVWXYZ" for form in (name, name.lower()))


def capital() -> pynini.Fst:
    """One capital, by its name."""
    return UPPER @ letter()


def as_word(acceptor: pynini.Fst) -> pynini.Fst:
    """Passes what `acceptor` accepts on to the lexicon, as a word of its own."""
    return pynini.cross("", " ") + acceptor + pynini.cross("", " ")


def without(acceptor: pynini.Fst, *exceptions: pynini.Fst | str) -> pynini.Fst:
    """What `acceptor` accepts and none of the exceptions does."""
    return pynini.difference(acceptor, pynini.union(*exceptions).optimize()).optimize()


def written_side(fst: pynini.Fst) -> pynini.Fst:
    """The acceptor of what `fst` reads."""
    return pynini.arcmap(fst, map_type="rmweight").project("input").optimize()
