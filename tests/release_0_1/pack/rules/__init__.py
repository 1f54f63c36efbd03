"""From written text to spoken words. Whatever no rule matches is a plain word."""

from pathlib import Path

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, read_as, skip, table


def rules() -> list[Rule | SayAs]:
    digit = table(Path(__file__).parent / "digits.tsv")
    tens = mapping(
        {"1": "dek", "2": "dudek", "3": "tridek", "4": "kvardek", "5": "kvindek"}
        | {"6": "sesdek", "7": "sepdek", "8": "okdek", "9": "naŭdek"}
    )
    cardinal = digit | tens + (skip("0") | one_of("123456789") @ digit)
    return [
        Rule("cardinal", cardinal),
        # The longest match wins; of equally long ones, the one with the better rank.
        Rule("digits", pynini.closure(digit, 1), Rank.FALLBACK),
        Rule("percent", read_as("%", "procento"), after=one_of("0123456789").plus),
        SayAs("cardinal", cardinal),
    ]
