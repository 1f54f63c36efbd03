"""The ways to say a number, from which the other classes are built."""

from functools import cache

import pynini

from wfst_tts.text.rules import mapping, one_of, optional, read_as, say, skip, weighted

from .alphabet import ALSO_SAID, ANY, DIGIT, chosen, columns, without

SCALES = ("thousand", "million", "billion", "trillion")


@cache
def _named(digits: int) -> pynini.Fst:
    """The numbers of so many digits that have a name of their own, zero apart."""
    rows = columns("number_names.tsv", "written", "cardinal", "ordinal")
    return mapping((written, name) for written, name, _ in rows if len(written) == digits and written != "0")


def nonzero() -> pynini.Fst:
    return _named(1)


@cache
def digit() -> pynini.Fst:
    return (nonzero() | read_as("0", "zero")).optimize()


@cache
def digits() -> pynini.Fst:
    """One digit at a time."""
    return digit().plus.optimize()


@cache
def two_digits() -> pynini.Fst:
    """10 to 99."""
    tens = (without(DIGIT, "0", "1") + pynini.cross("", "0")) @ _named(2)
    return (_named(2) | tens + nonzero()).optimize()


@cache
def pair() -> pynini.Fst:
    """01 to 99, as in a year or on a clock: "oh five"."""
    return (two_digits() | read_as("0", "oh") + nonzero()).optimize()


@cache
def below_hundred() -> pynini.Fst:
    """1 to 99, with or without a leading zero."""
    return (two_digits() | optional(skip("0")) + nonzero()).optimize()


@cache
def cardinal(groups: int = len(SCALES) + 1) -> pynini.Fst:
    """Whole numbers of up to so many groups of three digits, with or without their commas."""
    last_two = two_digits() | skip("0") + nonzero()
    always = chosen("and") == "always"
    inner_and = say("and") if always else ""
    last_and = inner_and if always else optional(weighted(say("and"), ALSO_SAID))

    def hundreds(joint: pynini.Fst | str) -> pynini.Fst:
        return nonzero() + say("hundred") + (skip("00") | joint + last_two)

    def group(inner: pynini.Fst | str, joint: pynini.Fst | str, scale: pynini.Fst | str) -> pynini.Fst:
        figures = hundreds(inner) | skip("0") + joint + last_two
        return optional(skip(",")) + (skip("000") | figures + scale)

    # Built from the left, so that every length shares the groups on its right.
    leading = (nonzero() | two_digits() | hundreds(inner_and)).optimize()
    higher = pynini.Fst()
    for scale in reversed(SCALES[: groups - 1]):
        higher = higher + group(inner_and, "", say(scale)) | leading + say(scale)
    lowest = read_as("0", "zero") | nonzero() | two_digits() | hundreds(last_and)
    return (lowest | higher + group(last_and, last_and, "")).optimize()


@cache
def ordinal(groups: int = 3) -> pynini.Fst:
    """The same digits as `cardinal`, said as a rank."""
    return _with_last_word(cardinal(groups), _ordinal_names())


def _ordinal_names() -> dict[str, str]:
    return {name: rank for _, name, rank in columns("number_names.tsv", "written", "cardinal", "ordinal")}


def _with_last_word(number: pynini.Fst, changes: dict[str, str]) -> pynini.Fst:
    change = ANY.star + " " + pynini.string_map(changes.items()) + " "
    return (number @ change).optimize()


def pluralised(number: pynini.Fst) -> pynini.Fst:
    """With its last word in the plural: "nineteen eighties", "thirty seconds"."""
    names = [*_ordinal_names(), *_ordinal_names().values()]
    endings = {"y": "ies", "x": "xes"}
    return _with_last_word(
        number, {name: name[:-1] + endings.get(name[-1], name[-1] + "s") for name in names}
    )


@cache
def decimal(groups: int = len(SCALES) + 1) -> pynini.Fst:
    """A number with a point in it."""
    return (optional(cardinal(groups)) + decimal_places()).optimize()


@cache
def decimal_places() -> pynini.Fst:
    return read_as(".", "point") + digits()


@cache
def with_comma() -> pynini.Fst:
    """A decimal with a comma: "2,5", "1.234,56". Three places are thousands, except in "0,125"."""
    whole = DIGIT ** (1, 4) | DIGIT ** (1, 3) + skip(".") + DIGIT**3
    point = pynini.cross(",", ".")
    written = whole + point + (DIGIT ** (1, 2) | DIGIT ** (4, 8)) | "0" + point + DIGIT**3
    return (written.optimize() @ (cardinal(2) + decimal_places())).optimize()


@cache
def number(groups: int = len(SCALES) + 1) -> pynini.Fst:
    """A cardinal or a decimal."""
    return (cardinal(groups) + optional(decimal_places()) | decimal_places()).optimize()


@cache
def not_one(groups: int = len(SCALES) + 1) -> pynini.Fst:
    """Any `number` that takes a plural."""
    return (without(ANY.star, "1") @ number(groups)).optimize()


@cache
def in_pairs() -> pynini.Fst:
    """Three or four digits as a year, a house or a flight is said: "seven oh eight", "nineteen hundred"."""
    thousands = nonzero() + read_as("000", "thousand")
    paired = (nonzero() | two_digits()) + (pair() | read_as("00", "hundred"))
    return (thousands | without(DIGIT.plus, DIGIT + "000") @ paired).optimize()


def between(least: int, most: int, width: int = 0) -> pynini.Fst:
    """The acceptor of these numbers, both without leading zeros and padded with them to `width`."""
    return one_of({form for value in range(least, most + 1) for form in (str(value), f"{value:0{width}}")})
