"""Roman numerals: a cardinal after "Chapter", an ordinal after a monarch, letters where in doubt."""

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, one_of, optional, say

from . import numerals
from .alphabet import CAPITALISED, LINE_START, LOWER, UPPER, any_case, letter, without, word_list
from .year import year

VERBS = """am was have had will would can could shall should may might must do did don didn think thought know
knew said say saw see love like want need hope just never really got went met read wrote"""


def _value() -> pynini.Fst:
    """From a numeral to its digits."""
    shapes = ("", "1", "11", "111", "15", "5", "51", "511", "5111", "1X")

    def place(one: str, five: str, ten: str, most: int = 9) -> pynini.Fst:
        symbols = str.maketrans("15X", one + five + ten)
        return pynini.string_map((shapes[value].translate(symbols), str(value)) for value in range(most + 1))

    padded = place("M", "M", "M", most=3) + place("C", "D", "M") + place("X", "L", "C") + place("I", "V", "X")
    digit = one_of("0123456789")
    return (padded @ (pynini.cross("0", "").star + without(digit, "0") + digit.star)).optimize()


def rules() -> list[Rule | SayAs]:
    value = _value()
    small = one_of("IVX").plus
    cardinal = (value @ numerals.cardinal(2)).optimize()
    ordinal = say("the") + small @ value @ numerals.ordinal(1)
    lowered = pynini.string_map(zip("ivxlcdm", "IVXLCDM", strict=True)).plus

    things = word_list("numbered_things.tsv")
    titled = one_of(form for word in things for form in (word.capitalize(), word.upper()))
    lettered = any_case("model series") + " "  # "Model X"
    several = without(one_of("IVXLC") ** (2, ...), "CC", "CV", "LCC")
    monarch = (
        one_of(word_list("regnal_names.tsv")) | any_case("king queen pope emperor tsar") + " " + CAPITALISED
    )
    heir = one_of(word_list("regnal_names.tsv")) + " " + optional(UPPER + ". ") + CAPITALISED + optional(",")
    subject = "\n" | (one_of(".,") | any_case("king queen pope emperor tsar of by under when")) + " "
    pronoun = " " + one_of(VERBS.split()) | "'" + LOWER.plus
    unmistakable = without(small, UPPER, "IV", "VI", "XX", "XXX", "XI")
    # Two small letters are as often a variable or a name: "ii", "vi".
    lower = one_of("ivx") ** (2, ...)
    doubtful = one_of("ivx") ** 2 | "xxx"
    item = lower @ lowered @ cardinal
    numbering = any_case([*things, "page", "pages", "p.", "pp.", "item", "point", "clause"]) + " "
    joint = one_of([", ", " and ", " or ", " to ", "-", "–"])
    return [
        Rule("roman_numbered", several @ cardinal, Rank.CERTAIN, after=any_case(things) + " "),
        Rule(
            "roman_titled",
            one_of("IVX") @ cardinal,
            Rank.CERTAIN,
            after=titled + " ",
            not_after=lettered,
            not_before=pronoun,
        ),
        Rule(
            "roman_graded",
            "I" @ cardinal,
            Rank.LIKELY,
            after=one_of(["type", "phase", "stage", "class"]) + " ",
            not_before=pronoun,
        ),
        Rule("regnal", UPPER ** (2, ...) @ ordinal, Rank.CERTAIN, after=monarch + " "),
        Rule("regnal_letter", one_of("IV") @ ordinal, Rank.CERTAIN, after=monarch + " ", not_before=pronoun),
        Rule("regnal_subject", "I" @ ordinal, Rank.LIKELY, after=subject + monarch + " ", not_before="'m"),
        Rule(
            "regnal_tenth",
            "X" @ ordinal,
            Rank.CERTAIN,
            after=one_of(["Charles", "Louis", "Pius", "Leo"]) + " ",
        ),
        Rule("heir", one_of(["II", "III", "IV"]) @ ordinal, Rank.CERTAIN, after=heir + " "),
        Rule(
            "sequel",
            one_of(["IV", "VI", "XI", "XX"]) @ cardinal,
            Rank.LIKELY,
            after=CAPITALISED + " ",
            not_after=any_case("the an") + " ",
        ),
        Rule("roman", unmistakable @ cardinal | without(lower, doubtful) @ item, Rank.LIKELY),
        Rule(
            "roman_item",
            item,
            Rank.LIKELY,
            after=LINE_START | one_of(" \n") + "(",
            before=one_of([")", ". "]),
        ),
        Rule("roman_page", item, Rank.LIKELY, after=numbering + optional(one_of("ivx").plus + joint)),
        Rule("roman_in_list", item, Rank.LIKELY, before=joint + without(lower, doubtful)),
        Rule("roman_letters", one_of(["ii", "iv", "ix"]) @ letter().plus, Rank.FALLBACK),
        Rule(
            "roman_edition",
            unmistakable @ value @ numerals.ordinal(1),
            Rank.CERTAIN,
            after=any_case("the") + " ",
            before=" " + CAPITALISED,
        ),
        Rule("roman_year", (one_of(["MCM", "MM", "MDC"]) + UPPER ** (2, ...)) @ value @ year(), Rank.LIKELY),
        SayAs("roman", (UPPER.plus | lowered) @ cardinal),
    ]
