"""Whole numbers: as amounts, as labels ("room two oh four") and as strings of digits."""

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, one_of, optional, read_as, say, skip, weighted

from . import numerals
from .alphabet import (
    ALSO_SAID,
    DIGIT,
    GAP,
    LETTER,
    LINE_START,
    any_case,
    name_word,
    plural_noun,
    without,
    word_list,
)


def grouped_digits() -> pynini.Fst:
    """Digit by digit, with a breath after every four in a long string."""
    digit = numerals.digit()
    in_fours = (digit**4 + say(",")) ** (2, ...) + digit ** (2, 5)
    telephone = (digit**3 + say(",")) ** 2 + digit**4
    return (digit ** (1, 9) | telephone | DIGIT ** (11, ...) @ in_fours).optimize()


def rules() -> list[Rule | SayAs]:
    cardinal, digits = numerals.cardinal(), grouped_digits()
    counted = " " + plural_noun()
    not_round = without(DIGIT.plus, DIGIT.plus + "000")

    # Of 1,100 to 9,900, the round hundreds are also said as such.
    hundreds = without(DIGIT**2, DIGIT + "0") @ numerals.two_digits() + read_as("00", "hundred")
    hundreds = (DIGIT + optional(skip(",")) + DIGIT**3) @ hundreds
    spaced = DIGIT ** (1, 3) + (skip(" ") + DIGIT**3).star + skip(" ") + "000"
    typeset = DIGIT ** (1, 3) + (skip(one_of(["{,}", "\\,"])) + DIGIT**3).plus  # in LaTeX
    lakhs = DIGIT ** (1, 2) + (skip(",") + DIGIT**2).plus + skip(",") + DIGIT**3

    link = optional(" " + any_case("number no. code")) + optional(one_of([" is", " was", ":"])) + GAP
    code_word = any_case(word_list("code_words.tsv")) | any_case(["ending in", "ends in", "ending with"])
    label_word = any_case(word_list("label_words.tsv"))
    emergency = one_of(["911", "999", "112", "111", "311", "411", "988", "000"])
    sign = optional(read_as(one_of("-−"), "minus") | read_as("+", "plus"))
    return [
        Rule("cardinal", cardinal | weighted(hundreds, ALSO_SAID)),
        Rule("cardinal_regrouped", (spaced | typeset | lakhs).optimize() @ cardinal, not_after=DIGIT + " "),
        Rule("digits", digits, Rank.FALLBACK),
        Rule("long_digits", (DIGIT ** (7, ...) @ not_round) @ digits, Rank.LIKELY, not_before=counted),
        Rule(
            "code_digits",
            DIGIT ** (4, ...) @ digits,
            Rank.CERTAIN,
            after=code_word + link + optional("#"),
            not_before=counted,
        ),
        Rule("number_digits", (DIGIT ** (5, ...) @ not_round) @ digits, Rank.CERTAIN, after=_number_word()),
        Rule(
            "named_digits",
            without(DIGIT ** (5, 6), DIGIT.plus + "00") @ digits,
            Rank.LIKELY,
            after=name_word() + optional(",") + " ",
            not_before=counted,
        ),
        Rule("extension_digits", DIGIT**3 @ digits, Rank.CERTAIN, after=any_case("ext ext. extension") + " "),
        Rule("label", numerals.in_pairs(), Rank.CERTAIN, after=label_word + " " + optional("#")),
        Rule("emergency", emergency @ digits, Rank.CERTAIN, after=any_case(word_list("dialling.tsv")) + " "),
        Rule(
            "list_number",
            numerals.cardinal(1) + read_as(one_of(".)"), ","),
            after=LINE_START + optional(pynini.accep("#").plus + " "),
            before=" " + (LETTER.plus | one_of('*_"`[')),
        ),
        SayAs("cardinal", sign + numerals.number()),
        SayAs("digits", (digits + read_as(one_of(" -.,/").plus, ",")).star + digits),
    ]


def _number_word() -> pynini.Fst:
    return (any_case("number no.") + optional(one_of([" is", ":"])) + " " | "#").optimize()
