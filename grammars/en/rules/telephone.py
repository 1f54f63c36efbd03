"""Telephone numbers, and other digits in groups, with a short pause after each group."""

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, one_of, optional, read_as, say, skip

from . import numerals
from .alphabet import (
    DASH,
    DIGIT,
    MAYBE_SPACE,
    UPPER,
    any_case,
    as_word,
    capital,
    letter,
    without,
    word_list,
)


def rules() -> list[Rule | SayAs]:
    digit, digits = numerals.digit(), numerals.digits()
    dash, space = read_as(DASH, ","), read_as(" ", ",")
    pause = dash | space | read_as(".", ",")
    plus = read_as("+", "plus")

    toll = one_of("89") @ digit + read_as("00", "hundred")
    area = toll | without(DIGIT**3, "800", "900") @ digits
    bracketed = skip("(") + area + read_as(")", ",") + optional(skip(one_of(" -")))
    country = optional(plus) + read_as("1", "one") + (pause | say(","))
    american = optional(country) + (area + pause | bracketed) + digit**3 + pause + digit**4
    extension = optional(skip(",")) + MAYBE_SPACE + read_as(one_of(["x", "ext", "ext."]), ", extension")
    american += optional(extension + MAYBE_SPACE + digits)

    # "500-1000" is a range.
    local = without(DIGIT**3 + DASH + DIGIT**4, DIGIT**2 + "0" + DASH + DIGIT**2 + one_of(["00", "50"]))
    group = digits | skip("(") + digits + skip(")")
    long_enough = (pynini.closure(one_of("+() .-–‒")) + DIGIT) ** (8, 15)
    international = plus + digits + (pause + group | space + skip("(0)") + digits).star
    trunk = "0" + DIGIT ** (1, 4)
    national = (trunk @ digits | skip("(") + trunk @ digits + skip(")")) + (space + digit ** (2, 8)) ** (1, 4)
    hyphenated = digits + (dash + digits) ** (2, ...)
    card = digit**4 + (space + digit**4) ** 3

    word = as_word(UPPER ** (2, ...)) | capital()
    vanity = country + area + dash + optional(digit**3 + dash) + word + (skip("-") + (word | digits)).star
    dialled = any_case([*word_list("dialling.tsv"), "tel", "tel.", "fax", "mobile", "cell"])
    anything = (digit | plus | read_as("#", "pound") | read_as("*", "star") | letter()).plus
    marks = one_of(" -.()/").plus
    return [
        Rule("telephone", american, Rank.CERTAIN),
        Rule("local_number", local @ (digits + dash + digits)),
        Rule("international", international, Rank.LIKELY, shape=long_enough),
        Rule("national", national, shape=long_enough),
        Rule("digit_groups", hyphenated | card),
        Rule("vanity_number", vanity),
        Rule(
            "dialled",
            digit ** (3, 5) + (pause + digit ** (3, 6)).plus,
            Rank.LIKELY,
            after=dialled + optional(":") + " ",
        ),
        SayAs("telephone", optional(skip(marks)) + anything + (read_as(marks, ",") + anything).star),
    ]
