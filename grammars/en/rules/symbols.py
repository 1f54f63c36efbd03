"""Signs and symbols, and the markup that must not be spoken."""

import unicodedata

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, read_as, skip, table

from . import numerals
from .alphabet import (
    ALNUM,
    ALPHA,
    ANY,
    CURRENCY_SIGN,
    DIGIT,
    GAP,
    HERE,
    LINE_START,
    UPPER,
    any_case,
    letter,
    symbol_names,
)

TAGS = "a b i u em strong span div p br hr sub sup code pre li ul ol h1 h2 h3"
# Emoji that set a tone and add no fact, so that no warning need say that they are left out.
FACES_AND_HANDS = (
    range(0x1F600, 0x1F650), range(0x1F90D, 0x1F930), range(0x1F970, 0x1F97B), range(0x1F446, 0x1F451),
    range(0x1F493, 0x1F4A0),
)  # fmt: skip
SPARKLES = "☺☹✌❤♥♡🧡🖤✨⭐🌟💫💥🔥💯💪🎉🎊🚀👀"


def _signs() -> list[Rule]:
    amount = optional(CURRENCY_SIGN) + optional(".") + DIGIT.plus
    operand = DIGIT.plus + optional("%") | ALPHA | ")"
    compared = mapping({"<": "less than", ">": "greater than"})
    grade = one_of(["A", "B", "C", "D", "O", "AB"])
    return [
        Rule("minus", read_as(one_of("-–"), "minus"), after=one_of(" \n([{=:,~≈*^<>\"'"), before=amount),
        Rule("grade_minus", read_as("-", "minus"), after=" " + grade, before=one_of(".,)\n") | " in" | " on"),
        Rule("stars_sign", read_as(one_of("★⭐"), "stars"), after=DIGIT.plus + GAP),
        Rule("about", read_as("~", "about"), before=GAP + amount, not_after=DIGIT.plus | "~"),
        Rule("tilde_range", read_as("~", "to"), after=DIGIT.plus, before=amount),
        Rule(
            "bound",
            compared,
            before=GAP + optional("-") + amount,
            not_after=ALPHA ** (2, ...) + optional('"'),
        ),
        Rule("comparison", compared, after=operand + " ", before=" " + ALPHA),
        Rule(
            "number_sign", read_as("#", "number"), before=DIGIT.plus, not_after=any_case("number no.") + " "
        ),
        Rule(
            "number_sign_alone",
            read_as("#", "number"),
            after=ALPHA.plus + " ",
            before=" " + DIGIT.plus | ":" | " of",
        ),
        Rule("sharp", read_as("#", "sharp"), Rank.LIKELY, after=one_of("ABCDEFG"), not_before=DIGIT.plus),
    ]


def _markup() -> list[Rule]:
    def all_but(marks: str) -> pynini.Fst:
        return pynini.difference(ANY, one_of(marks))

    link_target = one_of(["]("]) + all_but(" \n()").plus + optional(' "' + all_but('"\n').star + '"') + ")"
    label = (ALNUM | one_of(" -_.")).plus
    link_text = one_of(" \n(*") + one_of("[") + ALPHA + label + one_of("]")
    attributes = (" " + ALPHA.plus + '="' + all_but('"\n').star + '"').star
    tag = "<" + optional("/") + one_of(TAGS.split()) + attributes + GAP + optional("/") + ">"
    ruled = (
        pynini.accep("=") ** (3, ...)
        | "+" + (pynini.accep("-").plus + "+").plus
        | pynini.accep("$") ** (2, ...)
    )
    face = one_of(":;") + optional("-") + one_of("DPpO") | one_of(
        ["<3", "xD", "XD", "=)", "=(", "^_^", "o_O"]
    )
    decoration = one_of([*SPARKLES, *(chr(code) for codes in FACES_AND_HANDS for code in codes)])
    return [
        Rule("markup", pynini.cross(link_target | tag | ruled, " ")),
        Rule("link_label", skip(one_of("[") + ALPHA + label + one_of("]")), after=link_text),
        Rule("bullet", pynini.cross("+", "-") | skip(">"), Rank.LIKELY, after=LINE_START, before=" "),
        Rule("checkbox", skip(one_of(["[x]", "[X]"])), after=one_of(["- ", "* "])),
        Rule(
            "emoticon",
            skip(face),
            Rank.LIKELY,
            after=one_of(" \n"),
            before=one_of("\n!") | " " + UPPER + ALPHA.star | " \n",
        ),
        Rule("path_arrow", read_as(">", ","), Rank.FALLBACK, after=ALNUM.plus + " ", before=" "),
        Rule("decoration", skip(decoration), Rank.FALLBACK),
        Rule("plural_s", skip("(s)"), after=ALPHA.plus),
    ]


def _characters() -> pynini.Fst:
    """Spells out anything in the Latin alphabet."""
    accented = {chr(code): unicodedata.normalize("NFD", chr(code))[0] for code in range(0xC0, 0x180)}
    plain = mapping({char: base.upper() for char, base in accented.items() if base.isascii()})
    return (letter() | plain | numerals.digit() | symbol_names() | read_as(" ", ",")).plus


def rules() -> list[Rule | SayAs]:
    characters = _characters().optimize()
    return [
        Rule("symbol", table(HERE / "symbols.tsv")),
        *_signs(),
        *_markup(),
        *(SayAs(kind, characters) for kind in ("characters", "spell-out", "verbatim")),
    ]
