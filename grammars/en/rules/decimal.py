"""Decimals, numbers with a letter for their scale ("1.2M"), powers and scientific notation."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, say, skip

from . import numerals
from .alphabet import ALNUM, ALPHA, DIGIT, MAYBE_SPACE, any_case, plural_noun, word_list

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹"


def rules() -> list[Rule]:
    small = numerals.number(1)
    with_point = numerals.cardinal(1) + numerals.decimal_places()
    scaled = small + mapping({"M": "million", "bn": "billion", "mn": "million", "tn": "trillion"})
    scaled |= small + skip(" ") + mapping({"bn": "billion", "mn": "million", "mln": "million"})
    scaled |= with_point + mapping({"B": "billion", "T": "trillion", "k": "thousand", "K": "thousand"})
    counted = mapping({"k": "thousand", "K": "thousand", "m": "million", "B": "billion"})
    screens = one_of(["screens", "displays", "monitors", "videos", "movies", "races", "runs", "cameras"])

    minus = read_as(one_of("-−"), "minus")
    exponent = optional(minus) + numerals.cardinal(1)
    raised = pynini.string_map([*zip(SUPERSCRIPTS, "0123456789", strict=True), ("⁻", "-")]).plus
    named = mapping({"2": "squared", "3": "cubed"})
    higher = say("to the power of") + (
        pynini.difference((DIGIT | "-" | "−").plus.optimize(), one_of("23")) @ exponent
    )
    times_ten = read_as(one_of("eE"), "times ten to the power of")
    scientific = with_point + times_ten + optional(skip("+") | minus) + numerals.below_hundred()
    scientific |= numerals.nonzero() + times_ten + (skip("+") | minus) + numerals.below_hundred()
    scientific |= numerals.nonzero() + "e" @ times_ten + numerals.cardinal(1)
    return [
        Rule("decimal", numerals.cardinal() + numerals.decimal_places()),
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
        Rule("power", skip("^") + MAYBE_SPACE + (named | higher), after=(ALNUM.plus | ")") + optional(" ")),
        # After a longer word, a raised number is a footnote's mark.
        Rule("raised_power", raised @ (named | higher), after=DIGIT.plus | ALPHA | ")" | "mc"),
    ]
