"""Decimals, numbers with a letter for their scale ("1.2M"), powers and scientific notation."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, say, skip

from . import numerals
from .alphabet import (
    ALNUM,
    ALPHA,
    DASH,
    DIGIT,
    GAP,
    GREEK,
    MAYBE_SPACE,
    any_case,
    plural_noun,
    without,
    word_list,
)

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"
# After one of these, figures with commas are a list.
LISTED = "page step line item chapter figure table question number row column verse section level point"
LONG_UNITS = "meters metres kilometers kilometres liters litres kilos kilograms grams tons tonnes euros"


def _with_comma() -> list[Rule]:
    """Decimal commas, unless the figures may as well be a list or a pair: "steps 2,5 and 7", "(3,4)"."""
    listing = any_case(LISTED) + optional("s") + " " | one_of("([{_") | DIGIT.plus + ","
    whole = DIGIT.plus + (one_of(" \n") | one_of(",.") + one_of(" \n"))
    more = "," + DIGIT.plus | one_of([" and ", " or ", " & "]) + whole
    more |= "-" + ALPHA.plus  # as in chemistry: "1,3-butadiene"
    successive = one_of(f"{n},{n + 1}" for n in range(1, 20))
    amount = " " + one_of([*numerals.SCALES, *LONG_UNITS.split(), "percent", "per cent", "degrees", "out of"])
    amount |= GAP + DASH + GAP + DIGIT.plus + "," + DIGIT.plus
    grouped = without(DIGIT, "0") + DIGIT ** (0, 2) + (skip(".") + DIGIT**3) ** 2
    return [
        Rule(
            "decimal_comma",
            numerals.with_comma(),
            not_after=listing,
            not_before=more,
            shape=without(
                DIGIT.plus + one_of(".,") + (DIGIT | ",").plus, successive, DIGIT**4 + "," + DIGIT.plus
            ),
        ),
        Rule("decimal_comma_amount", numerals.with_comma(), not_after=DIGIT.plus + ",", before=amount),
        Rule("dotted_millions", grouped @ numerals.cardinal(3), Rank.LIKELY, not_before="." + DIGIT.plus),
    ]


def rules() -> list[Rule]:
    small = numerals.number(1)
    with_point = numerals.cardinal(1) + numerals.decimal_places()
    scaled = small + mapping({"M": "million", "bn": "billion", "mn": "million", "tn": "trillion"})
    scaled |= small + skip(" ") + mapping({"bn": "billion", "mn": "million", "mln": "million"})
    scaled |= with_point + mapping({"B": "billion", "T": "trillion", "k": "thousand", "K": "thousand"})
    counted = mapping({"k": "thousand", "K": "thousand", "B": "billion"})
    screens = one_of(["screens", "displays", "monitors", "videos", "movies", "races", "runs", "cameras"])

    minus = read_as(one_of("-−"), "minus")
    exponent = optional(minus) + numerals.cardinal(1)
    raised = pynini.string_map([*zip(SUPERSCRIPTS, "0123456789", strict=True), ("⁻", "-")]).plus
    named = mapping({"2": "squared", "3": "cubed"})
    higher = say("to the power of") + (
        pynini.difference((DIGIT | "-" | "−").plus.optimize(), one_of("23")) @ exponent
    )
    power = named | higher
    times_ten = read_as(one_of("eE"), "times ten to the power of")
    scientific = with_point + times_ten + optional(skip("+") | minus) + numerals.below_hundred()
    scientific |= numerals.nonzero() + times_ten + (skip("+") | minus) + numerals.below_hundred()
    scientific |= numerals.nonzero() + "e" @ times_ten + numerals.cardinal(1)
    return [
        Rule("decimal", numerals.cardinal() + numerals.decimal_places()),
        *_with_comma(),
        Rule("bare_decimal", numerals.decimal_places(), not_after=ALNUM.plus | one_of('.)"%')),
        Rule(
            "scaled",
            scaled,
            Rank.LIKELY,
            not_after=any_case([*word_list("label_words.tsv"), "seat", "type", "model"]) + " ",
        ),
        Rule(
            "scaled_count",
            small + counted,
            Rank.CERTAIN,
            before=" " + pynini.difference(plural_noun(), screens),
        ),
        Rule("scientific", scientific),
        Rule(
            "power",
            skip("^") + (MAYBE_SPACE + power | skip("{") + power + skip("}")),
            after=(ALNUM.plus | one_of(")}]|") | GREEK) + optional(" "),
            not_before="." + DIGIT.plus,
        ),
        # After a longer word, a raised number is a footnote's mark.
        Rule("raised_power", raised @ power, after=DIGIT.plus | ALPHA | GREEK | ")" | "mc"),
    ]
