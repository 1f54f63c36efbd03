"""Fractions, and the other things that two numbers with a slash between them can be."""

import unicodedata
from functools import cache

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, read_as, say, skip, weighted

from . import numerals
from .alphabet import ALSO_SAID, ANY, DIGIT, GAP, LOWER, MAYBE_SPACE, SELDOM_SAID, any_case, without

VULGAR = "½⅓⅔¼¾⅕⅖⅗⅘⅙⅚⅛⅜⅝⅞"
SLASH = one_of("/⁄") | " / "


@cache
def _spelt_out() -> pynini.Fst:
    return pynini.string_map((sign, unicodedata.normalize("NFKC", sign)) for sign in VULGAR)


@cache
def _parts(one: str) -> pynini.Fst:
    """Numerator and denominator, with `one` for a numerator of 1."""
    denominator = without(DIGIT ** (1, 4), "0", "1", "2", "4", "100", "1000") @ numerals.ordinal(2)
    powers = {"100": "hundredth", "1000": "thousandth"}
    singular = denominator | mapping({"2": "half", "4": "quarter", **powers})
    plural = numerals.pluralised(denominator | mapping(powers)) | mapping({"2": "halves", "4": "quarters"})
    plural |= weighted(read_as("4", "fourths"), SELDOM_SAID)
    several = without(DIGIT.plus, "1") @ numerals.cardinal(1)
    return (read_as("1", one) + skip(SLASH) + singular | several + skip(SLASH) + plural).optimize()


@cache
def simple() -> pynini.Fst:
    """As in "3/4" and "¾"."""
    return (_parts("one") | _spelt_out() @ _parts("one")).optimize()


@cache
def mixed() -> pynini.Fst:
    """As in "2 1/2", "2-1/2" and "2½"."""
    short = (DIGIT ** (1, 2) + SLASH + DIGIT ** (1, 2)).optimize()
    takes_a = ("1" + SLASH + one_of("2345")).optimize()
    part = takes_a @ (_parts("a") | weighted(_parts("one"), ALSO_SAID)) | without(short, takes_a) @ _parts(
        "one"
    )
    written = skip(one_of(" -")) + part | MAYBE_SPACE + _spelt_out() @ part
    return (numerals.cardinal(1) + say("and") + written).optimize()


def rules() -> list[Rule | SayAs]:
    ending = optional(skip(any_case("st nd rd th rds ths")))
    whole, score = numerals.cardinal(2), numerals.number(1)
    out_of = score + read_as("/", "out of") + one_of(["5", "10", "20", "50", "100"]) @ whole
    judged = any_case("rated rating rate rates score scored scores scoring gave give gives got solid grade")
    counted = any_case("page step slide part question episode day round lap chapter item")
    pressure = numerals.between(90, 220) @ (numerals.in_pairs() | numerals.two_digits())
    pressure += read_as("/", "over") + numerals.between(40, 99) @ whole
    not_proper = numerals.cardinal(1) + numerals.decimal_places() + read_as("/", "out of") + score
    not_proper |= mapping({"10/10": "ten out of ten", "5/5": "five out of five"})
    shares = one_of(f"{share}/{100 - share}" for share in range(10, 91, 5))
    unlikely = DIGIT**3 + "/" + without(DIGIT.plus, "1000")
    return [
        Rule("fraction", without(ANY.star, unlikely) @ simple() + ending, not_before=GAP + "="),
        Rule(
            "division",
            whole + read_as(" / ", "divided by") + numerals.digit(),
            Rank.LIKELY,
            not_before=one_of("./") + DIGIT.plus | " / ",
            shape=DIGIT ** (2, 4) + " / " + one_of("2346789"),
        ),
        Rule("split", shares @ (whole + skip("/") + whole), Rank.LIKELY),
        Rule("mixed_number", mixed() + ending, not_before="/" + DIGIT.plus),
        Rule(
            "score", out_of, Rank.CERTAIN, after=judged + optional(":") + (" " + LOWER.plus) ** (0, 3) + " "
        ),
        Rule("stars", out_of, Rank.CERTAIN, before=" " + any_case("stars star rating points")),
        Rule("plain_score", not_proper, Rank.LIKELY),
        Rule("position", whole + read_as("/", "of") + whole, Rank.CERTAIN, after=counted + " "),
        Rule("blood_pressure", pressure, Rank.LIKELY),
        Rule("over", read_as("/", "over"), Rank.FALLBACK, after=DIGIT.plus, before=DIGIT.plus),
        Rule(
            "divided", read_as("/", "divided by"), after=DIGIT.plus + GAP, before=GAP + DIGIT.plus + GAP + "="
        ),
        SayAs(
            "fraction",
            simple() | (DIGIT | one_of(VULGAR + "/⁄ -") | pynini.cross("+", " ")).plus @ mixed(),
        ),
    ]
