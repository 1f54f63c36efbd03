"""From a table of spelling rules to the transducers for whole, decimal and negative numbers."""

from collections.abc import Iterable
from pathlib import Path
from typing import NamedTuple

import pynini

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import escape
from wfst_tts.text.numerals.notation import (
    BELOW_ONE,
    DECIMAL,
    NEGATIVE,
    REMAINDER,
    SAME,
    Body,
    SpellingRule,
    Substitution,
    read_spelling,
)
from wfst_tts.text.numerals.whole import WholeNumbers, figures, union, write

LONGEST = 15  # digits of a number that is read as one
LONGEST_FRACTION = 6  # digits that are read as so many tenths, hundredths and so on


class NumberWords(NamedTuple):
    """Transducers from numbers as they are written to their words."""

    cardinal: pynini.Fst  # 1,234
    decimal: pynini.Fst  # 1,234.5
    negative: pynini.Fst  # any number after a minus sign
    digits: pynini.Fst  # any digits, grouped or not, one by one


def number_words(
    path: Path, points: Iterable[str] = ".", separators: Iterable[str] = ",", groups: Iterable[int] = (3,)
) -> NumberWords:
    """Compiles a table of spelling rules, whose first rule set is the one that is spoken.

    `points` are the decimal marks, and `separators` may stand between groups of digits. The last group has
    three digits, and the others all have one of the sizes in `groups`: India's is 2.
    """
    sets = read_spelling(path)
    name, special = next((name, rules.special) for name, rules in sets.items())
    numbers = WholeNumbers(sets)
    if missing := [n for n in range(10) if numbers.spelled(name, 1, range(n, n + 1)).start() < 0]:
        raise GrammarError(f"{path}: its first set, {name}, has no word for {missing[0]}")
    ungrouped = _ungrouping(list(separators), list(groups))
    written = _WrittenNumbers(numbers, ungrouped)
    cardinal = written.saying((Substitution(SAME, name, False),), sets[name].whole[0])
    digits = (ungrouped @ (numbers.spelled(name, 1, range(10)) + write(" ")).plus).optimize()
    point = union(pynini.cross(escape(mark), "") for mark in points)

    def decimals(rule: SpellingRule) -> pynini.Fst:
        before, fraction, after = _around_remainder(rule)
        return written.saying(before, rule) + point + _fraction(numbers, fraction, name) + _text(after, rule)

    decimal = decimals(special[DECIMAL]) if DECIMAL in special else pynini.Fst()
    if BELOW_ONE in special:
        below_one = _domain("0" + point + figures(1, range(10)).plus)
        decimal = (_domain(decimal) - below_one) @ decimal | below_one @ decimals(special[BELOW_ONE])
    negative = pynini.Fst()
    if NEGATIVE in special:
        before, _, after = _around_remainder(special[NEGATIVE])
        sign = pynini.cross(pynini.union(*"-−–"), "") + _text(before, special[NEGATIVE])
        unspelled = (_domain(digits) - _domain(cardinal)) @ digits
        negative = sign + (cardinal | decimal | unspelled) + _text(after, special[NEGATIVE])
    return NumberWords(*(write(" ") + fst + write(" ") for fst in (cardinal, decimal, negative, digits)))


class _WrittenNumbers:
    """Whole numbers of every length, perhaps in groups, and without leading zeros."""

    def __init__(self, numbers: WholeNumbers, ungrouped: pynini.Fst) -> None:
        self._numbers, self._ungrouped = numbers, ungrouped
        self._built: dict[tuple[str, ...], pynini.Fst] = {}

    def saying(self, body: Body, rule: SpellingRule) -> pynini.Fst:
        """Says `body` for each number. These machines are large, so bodies share them where they can."""
        if body and isinstance(body[-1], str):
            return self.saying(body[:-1], rule) + write(body[-1])
        key = tuple(piece if isinstance(piece, str) else f"%{self._meant(piece.rule_set)}" for piece in body)
        if key not in self._built:
            plain = union(
                self._numbers.together(body, width, range(10**width // 10 * (width > 1), 10**width), rule.row)
                for width in range(1, LONGEST + 1)
            )
            self._built[key] = self._ungrouped @ plain
        return self._built[key]

    def _meant(self, name: str) -> str:
        """The set that this one hands every number to, or else itself."""
        match self._numbers.sets[name].whole:
            case [SpellingRule(base=0, body=(Substitution(part="=", rule_set=other),))]:
                return other
        return name


def _domain(fst: pynini.Fst) -> pynini.Fst:
    return pynini.project(fst, "input").optimize()


def _ungrouping(separators: list[str], groups: list[int]) -> pynini.Fst:
    """Reads digits, perhaps in groups with one separator throughout, and writes the digits alone."""
    digit = figures(1, range(10))
    grouped = (
        pynini.closure(digit, 1, size) + (gap + digit**size).star + gap + digit**3
        for gap in (pynini.cross(escape(separator), "") for separator in separators)
        for size in groups
    )
    return union([digit.plus, *grouped])


def _around_remainder(rule: SpellingRule) -> tuple[Body, Substitution, Body]:
    body = rule.body or ()
    for at, piece in enumerate(body):
        if isinstance(piece, Substitution) and piece.part == REMAINDER:
            return body[:at], piece, body[at + 1 :]
    raise rule.row.error(f"a rule for {rule.row.cells[1]} needs >>, to say the digits after the mark")


def _text(body: Body, rule: SpellingRule) -> pynini.Fst:
    words = [piece for piece in body if isinstance(piece, str)]
    if len(words) < len(body):
        raise rule.row.error("write -x as: minus >>; and x.x as: << point >>")
    return write("".join(words))


def _fraction(numbers: WholeNumbers, fraction: Substitution, spoken_set: str) -> pynini.Fst:
    """The digits after the point: one by one, or by a set whose rules are for tenths, hundredths..."""
    rules = numbers.sets[fraction.rule_set].whole
    has_denominators = bool(rules) and rules[0].base >= 10
    digit = numbers.spelled(spoken_set if has_denominators else fraction.rule_set, 1, range(10))
    one_by_one = digit + (write("" if fraction.tripled else " ") + digit).star
    if not has_denominators:
        return one_by_one
    by_denominator = union(
        _numerator(numbers, rule, rule.body, places, digit)
        for rule in rules
        if rule.body and rule.base == 10 ** (places := len(str(rule.base)) - 1) and places <= LONGEST_FRACTION
    )
    others = figures(1, range(10)).plus - _domain(by_denominator)
    return by_denominator | others @ one_by_one


def _numerator(
    numbers: WholeNumbers, rule: SpellingRule, body: Body, places: int, digit: pynini.Fst
) -> pynini.Fst:
    if not any(isinstance(piece, Substitution) and piece.tripled for piece in body):
        return numbers.together(body, places, range(rule.base), rule.row)
    zeros = (digit + write(" ")).star
    return union(
        ("0" * (places - width) @ zeros)
        + numbers.together(body, width, range(10 ** (width - 1), 10**width), rule.row)
        for width in range(1, places + 1)
    )
