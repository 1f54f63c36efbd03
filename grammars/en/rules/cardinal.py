"""Whole numbers, and strings of digits."""

from wfst_tts.text.rules import Rank, Rule, SayAs

from . import numerals


def rules() -> list[Rule | SayAs]:
    return [
        Rule("cardinal", numerals.cardinal()),
        Rule("digits", numerals.digits(), Rank.FALLBACK),
        SayAs("cardinal", numerals.cardinal()),
    ]
