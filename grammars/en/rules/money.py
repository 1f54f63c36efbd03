"""Sums of money. The currency is written first and said last, or between the units and the hundredths."""

from functools import cache

import pynini

from wfst_tts.text.rules import (
    Rank,
    Rule,
    SayAs,
    mapping,
    one_of,
    optional,
    read_as,
    reorder,
    say,
    skip,
    weighted,
)

from . import numerals
from .alphabet import (
    ALPHA,
    ALSO_SAID,
    ANY,
    DASH,
    DIGIT,
    GAP,
    MAYBE_SPACE,
    SPACE_OR_WRAP,
    article,
    columns,
    first_of,
    noun_ahead,
    without,
)

SINGULAR, PLURAL = 1, 2  # columns of the table


@cache
def _currencies() -> list[tuple[str, ...]]:
    return columns("currencies.tsv", "forms", "singular", "plural", "hundredth", "hundredths", optional=2)


def _currency(column: int, rows: list[tuple[str, ...]] | None = None) -> pynini.Fst:
    return mapping((sign, row[column]) for row in rows or _currencies() for sign in row[0].split())


@cache
def _scale() -> pynini.Fst:
    rows = columns("money_scales.tsv", "forms", "spoken")
    scale = mapping((form, spoken) for forms, spoken in rows for form in forms.split())
    return (optional(SPACE_OR_WRAP | skip("-")) + scale).optimize()


@cache
def _amount() -> pynini.Fst:
    """Anything that takes a plural: a number but 1, a number with its scale, or a range."""
    small = numerals.number(2)
    span = small + optional(_scale()) + read_as(DASH, "to") + small + optional(_scale())
    prices = (DIGIT | ",").plus + "." + DIGIT**2 + DASH + (DIGIT | "," | ".").plus  # each is read as a sum
    return (numerals.not_one() | small + _scale() | without(ANY.star, prices) @ span).optimize()


def _sign_first(column: int, amount: pynini.Fst, rows: list[tuple[str, ...]] | None = None) -> pynini.Fst:
    minus = optional(read_as(one_of("-−"), "minus"))
    return reorder([_currency(column, rows) + MAYBE_SPACE, minus + amount], [2, 1])


def _with_hundredths() -> pynini.Fst:
    """As in "$1.50" and "1.50 €", for each name of a hundredth."""
    one, several = read_as("1", "one"), without((DIGIT | ",").plus, "0", "1") @ numerals.cardinal(3)
    places = (skip(".") + (DIGIT**2 + skip("0").star | DIGIT + pynini.cross("", "0"))).optimize()
    joint = say("and") | weighted("", ALSO_SAID)
    sums = []
    for names in dict.fromkeys(row[3:] for row in _currencies() if row[3]):
        rows = [row for row in _currencies() if row[3:] == names]
        cents = without(DIGIT**2, "01") @ numerals.below_hundred() + say(names[1])
        cents = places @ (cents | read_as("01", f"one {names[0]}"))
        rest = (joint + cents | places @ skip("00")).optimize()
        for column, units in (SINGULAR, one), (PLURAL, several):
            sums.append(_sign_first(column, units, rows) + rest)
            sums.append(reorder([units, rest + MAYBE_SPACE, _currency(column, rows)], [1, 3, 2]))
        signs = skip(one_of(sign for row in rows for sign in row[0].split()))
        sums.append(signs + MAYBE_SPACE + optional(skip("0")) + cents)
        sums.append(_sign_first(PLURAL, read_as("0.00", "zero"), rows))
    return pynini.union(*sums)


def rules() -> list[Rule | SayAs]:
    one, amount, small = read_as("1", "one"), _amount(), numerals.number(2)
    plain = _sign_first(SINGULAR, one) | _sign_first(PLURAL, amount)
    sign_last = one + MAYBE_SPACE + _currency(SINGULAR) | amount + MAYBE_SPACE + _currency(PLURAL)
    hundredths = _with_hundredths()

    # In "$5-$10 million" the scale belongs to both.
    signs = one_of(sign for row in _currencies() for sign in row[0].split())
    to = MAYBE_SPACE + read_as(DASH | "to", "to") + MAYBE_SPACE + skip(signs)
    shared_scale = _sign_first(PLURAL, numerals.number(1) + to + numerals.number(1) + _scale())

    coins = without(DIGIT ** (1, 2), "1") @ numerals.cardinal(1) + mapping({"¢": "cents", "p": "pence"})
    coins |= mapping({"1¢": "one cent", "1p": "one penny"})
    describing = _sign_first(SINGULAR, numerals.cardinal(3) | small + _scale())
    # As the continent writes them: "1.234,56 €".
    grouped = DIGIT ** (1, 3) + (skip(".") + DIGIT**3).star + pynini.cross(",", ".") + DIGIT**2
    continental = (signs + GAP + grouped | grouped + GAP + signs).optimize() @ hundredths
    with_comma = numerals.with_comma() + optional(_scale())
    with_comma = _sign_first(PLURAL, with_comma) | with_comma + MAYBE_SPACE + _currency(PLURAL)
    price = DIGIT.plus + "." + DIGIT**2
    code = optional(skip(" " + one_of(["USD", "EUR", "GBP"])))
    return [
        Rule("money", plain + code),
        Rule("money_sign_last", sign_last, not_before=DIGIT.plus | ALPHA.plus),
        Rule("money_hundredths", hundredths + code, Rank.LIKELY, not_before=DIGIT.plus),
        Rule("money_continental", continental, Rank.LIKELY, not_before=optional(",") + DIGIT.plus),
        Rule("money_with_comma", with_comma, not_before=optional(",") + DIGIT.plus),
        Rule(
            "money_range_end",
            (pynini.cross("", "$") + price) @ hundredths,
            Rank.LIKELY,
            after="$" + price + DASH,
        ),
        Rule("money_range", shared_scale),
        Rule("money_describing", describing, Rank.LIKELY, after=article(), before=noun_ahead()),
        Rule("coins", coins),
        SayAs("currency", first_of(hundredths, plain | sign_last | coins)),
    ]
