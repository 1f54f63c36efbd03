"""Ordinals: "23rd". A number with the wrong ending is left to be read as it stands."""

import pynini

from wfst_tts.text.rules import Rule, SayAs, optional, skip

from . import numerals
from .alphabet import DIGIT, DOT, any_case, without


def with_ending() -> pynini.Fst:
    """Strips "st", "nd", "rd" or "th" from a number that takes it."""
    lead = (DIGIT | ",").star
    special = {"st": "1", "nd": "2", "rd": "3"}
    numbers = {ending: without(lead + last, lead + "1" + last) for ending, last in special.items()}
    numbers["th"] = without(lead + DIGIT, *numbers.values())
    return pynini.union(*(number + skip(any_case(ending)) for ending, number in numbers.items())).optimize()


def rules() -> list[Rule | SayAs]:
    ordinal = numerals.ordinal(4)
    return [
        Rule("ordinal", with_ending() @ ordinal),
        SayAs("ordinal", ordinal + optional(skip(any_case("st nd rd th"))) + DOT),
    ]
