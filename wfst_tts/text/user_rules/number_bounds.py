"""Where a text's numbers begin and end, so that a user's rule does not read a part of one."""

import re
import unicodedata
from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

LONGEST_PART = 12  # of a number, in characters, that is tried alone to see whether a rule reads it

_TOKEN = re.compile(r"\d+|\D")
_SYMBOL = re.compile(r"[^\W\d]+|\S")  # a word, a digit or a mark
_FIGURES = re.compile(r"(?:(?<![\w.])\.)?\d+(?:[.,:/⁄–-]\d+|['_]\d{3}(?!\d))*")
_SIGN = re.compile(r"(?<![\w)\]-])[-+−±]")
_AFTER = re.compile(r"[¼-¾⅐-⅞]?[%‰°]?")
# Three figures or more, then a hyphen: "747-400". Two after four are the end of a year: "1990-95".
_MAYBE_MODEL = re.compile(r"(?!\d{4}-\d\d$)(\d{3,9})-([1-9]\d{0,8})")


class Number(NamedTuple):
    """Stretches of the text, each inside the next."""

    figures: range  # digits and the marks between them: "1,747.50", "7:47", "700-747"
    signed: range  # with a sign, a currency or a per cent sign
    phrase: range  # with all that the pack reads as one with it: "747 kg", "May 5"


def numbers(text: str, phrases: Sequence[range]) -> Iterator[Number]:
    """The numbers of a folded text. `phrases` are the stretches that the pack's rules read as one."""
    for figures in _figures(text):
        start, end = figures.start, figures.stop
        start -= _is_currency(text[start - 1 : start])
        start -= bool(start and _SIGN.match(text, start - 1))
        end = after.end() if (after := _AFTER.match(text, end)) else end
        end += _is_currency(text[end : end + 1])
        around = [range(start, end), *(phrase for phrase in phrases if overlap(phrase, figures))]
        yield Number(figures, around[0], range(min(r.start for r in around), max(r.stop for r in around)))


def reads_a_part(text: str, number: Number, changes: Callable[[str], list[str]]) -> bool:
    """Whether a rule changes only some of a number, and has a reading for a part of it that stands alone.

    `changes` gives the rule's other wordings for a text. A rule that needs digits around it, as one that
    takes the comma out of "1,000", is meant for numbers, and does not count.
    """
    phrase = text[number.phrase.start : number.phrase.stop]
    figures = text[number.figures.start : number.figures.stop]
    if not any(symbol in wording for wording in changes(phrase) for symbol in _SYMBOL.findall(phrase)):
        return False
    tokens = _TOKEN.findall(figures)
    parts = {figures[at : at + size] for at in range(len(figures)) for size in range(1, LONGEST_PART + 1)}
    return any(
        part in tokens or not any(map(str.isdecimal, wording))
        for part in parts - {phrase}
        for wording in changes(part)
    )


def overlap(first: range, second: range) -> range:
    """What two stretches share, which is false if it is nothing."""
    return range(max(first.start, second.start), min(first.stop, second.stop))


def _figures(text: str) -> Iterator[range]:
    for match in _FIGURES.finditer(text):
        model = _MAYBE_MODEL.fullmatch(match[0])
        if model and int(model[2]) < int(model[1]):  # a range would rise, so these are two numbers
            yield from (range(match.start() + model.start(n), match.start() + model.end(n)) for n in (1, 2))
        else:
            yield range(*match.span())


def _is_currency(char: str) -> bool:
    return bool(char) and unicodedata.category(char) == "Sc"
