"""What rules are written with. docs/grammars.md is the guide."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path
from typing import TypeAlias

import pynini

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import escape
from wfst_tts.text import parent as parent
from wfst_tts.text.numerals.sets import NumberSets as NumberSets
from wfst_tts.text.numerals.transducers import number_words as number_words
from wfst_tts.text.spans import FINAL_END, FINAL_STARTS, GROUP_END, GROUP_START, PLACES
from wfst_tts.text.tables import Row, read_table, weight_of

FstLike: TypeAlias = pynini.Fst | str


class Rank(IntEnum):
    """Decides between rules that match the same stretch of text: the lowest wins."""

    CERTAIN = 0  # a context or a table leaves no doubt
    LIKELY = 1
    USUAL = 2
    FALLBACK = 3  # when nothing else reads it


def _caller() -> str:
    frame = sys._getframe(2)  # past the dataclass's __init__
    return f"{Path(frame.f_code.co_filename).name}:{frame.f_lineno}"


@dataclass(frozen=True)
class Rule:
    """A byte transducer from a stretch of written text to its spoken words.

    The contexts are acceptors. The text on the left must end with `after` and not with `not_after`; the
    text on the right must begin with `before` and not with `not_before`.
    The whole text begins and ends with a newline.

    With a `shape`, the rule reads only what that acceptor accepts. It means the same as `shape @ fst`, which
    would hold a copy of the transducer for each state of the acceptor.
    """

    name: str
    fst: pynini.Fst
    rank: Rank = Rank.USUAL
    after: FstLike | None = None
    before: FstLike | None = None
    not_after: FstLike | None = None
    not_before: FstLike | None = None
    continues: bool = False  # a period that it takes, as in a title, never ends the sentence too
    source: str = field(default_factory=_caller)
    shape: FstLike | None = None


@dataclass(frozen=True)
class SayAs:
    """How to read text that SSML's say-as marks as `kind`: "date", or with a format, "date:dmy"."""

    kind: str
    fst: pynini.Fst


def say(words: str) -> pynini.Fst:
    """Reads nothing, and says `words`."""
    return pynini.cross("", f" {escape(words)} ")


def skip(written: FstLike) -> pynini.Fst:
    """Reads `written`, and says nothing."""
    return pynini.cross(written, "")


def read_as(written: FstLike, words: str) -> pynini.Fst:
    """Reads `written`, and says `words`."""
    return skip(written) + say(words)


def as_words(fst: FstLike) -> pynini.Fst:
    """What `fst` writes is final words: a lone capital is a letter, and no rule rewrites them."""
    return _final("words", fst)


def as_letters(fst: FstLike) -> pynini.Fst:
    """What `fst` writes is spelt out, a character at a time. A comma is a short pause."""
    return _final("letters", fst)


def as_phones(fst: FstLike) -> pynini.Fst:
    """What `fst` writes is the phones of one word, in the pack's names or in IPA."""
    return _final("phones", fst)


def _final(kind: str, fst: FstLike) -> pynini.Fst:
    return pynini.cross("", FINAL_STARTS[kind]) + fst + pynini.cross("", FINAL_END)


def optional(fst: FstLike) -> pynini.Fst:
    """`fst`, or nothing."""
    return pynini.closure(fst, 0, 1)


def weighted(fst: FstLike, weight: float) -> pynini.Fst:
    """`fst` as a less likely choice. The weight is a negative log probability."""
    return pynini.accep("", weight=weight) + fst


def one_of(strings: Iterable[str]) -> pynini.Fst:
    """The acceptor of these strings, taken literally."""
    return pynini.string_map([escape(string) for string in strings]).optimize()


def mapping(pairs: Mapping[str, str] | Iterable[tuple[str, str]]) -> pynini.Fst:
    """Reads each written form, taken literally, as its words."""
    rows = pairs.items() if isinstance(pairs, Mapping) else pairs
    return pynini.string_map([(escape(written), f" {escape(words)} ") for written, words in rows]).optimize()


def table(path: Path) -> pynini.Fst:
    """The transducer of a table with the columns written, spoken, and perhaps weight and as.

    A weight marks a rarer reading. `as` is "words", "letters" or "phones", for a spoken form that is final.
    """
    rows = [
        (escape(written), f" {escape(spoken)} ", str(weight)) for written, spoken, weight in rewrites(path)
    ]
    return pynini.string_map(rows).optimize()


def rewrites(path: Path) -> list[tuple[str, str, float]]:
    """The rows of such a table. Two readings of one written form with the same weight are an error."""
    seen: dict[tuple[str, float], tuple[str, int]] = {}
    for row in read_table(path, ("written", "spoken", "weight", "as"), optional=2):
        written, spoken, weight = _marked(row)
        other, line = seen.setdefault((written, weight_of(weight, row)), (spoken, row.line))
        if other != spoken:
            raise row.error(
                f"{written!r} is read as {_shown(spoken)} here and as {_shown(other)} on line {line}, "
                "at the same weight. Give the less likely one a weight, such as 1, in a third column"
            )
    return [(written, spoken, weight) for (written, weight), (spoken, _) in seen.items()]


def _marked(row: Row) -> tuple[str, str, str]:
    written, spoken, weight, kind = row.cells
    if weight.lower() in FINAL_STARTS:  # in a table with no header, either may come third
        weight, kind = kind, weight
    if kind.lower() not in ("", "text", *FINAL_STARTS):
        raise row.error(f"{kind!r} should be one of: text, {', '.join(FINAL_STARTS)}")
    mark = FINAL_STARTS.get(kind.lower())
    return written, mark + spoken + FINAL_END if mark else spoken, weight


def _shown(spoken: str) -> str:
    return repr("".join(filter(str.isprintable, spoken)))


def reorder(fields: Sequence[FstLike], places: Sequence[int]) -> pynini.Fst:
    """Reads the fields one after another, and speaks each in its place, counted from 1.

    `reorder([currency, amount], [2, 1])` says the amount first, without a copy of it for each currency.
    """
    if len(fields) != len(places) or not all(1 <= place <= len(PLACES) for place in places):
        raise GrammarError(f"reorder needs one place, from 1 to {len(PLACES)}, for each field")
    result = pynini.cross("", GROUP_START)
    for fst, place in zip(fields, places, strict=True):
        result += pynini.cross("", PLACES[place - 1]) + fst
    return result + pynini.cross("", GROUP_END)
