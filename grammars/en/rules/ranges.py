"""What stands between two amounts: the dash of a range or a score, the colon of a ratio, the x of a size."""

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, skip

from . import numerals
from .alphabet import ALPHA, CURRENCY_SIGN, DASH, DIGIT, GAP, LOWER, MAYBE_SPACE, any_case, word_list
from .measure import short_unit


def rules() -> list[Rule]:
    number = (DIGIT.plus + (one_of(".,:/") + DIGIT.plus).star).optimize()
    half_of_day = GAP + any_case("am pm a.m. p.m.")
    tail = one_of(["k", "K", "M", "B", "bn", "st", "nd", "rd", "th"])
    scale = " " + one_of([*numerals.SCALES, "BC"])
    left = (
        number + optional(tail | GAP + short_unit() | half_of_day | scale) | "noon" | one_of("½¼¾")
    ).optimize()
    right = (optional(CURRENCY_SIGN | "'") + number | one_of(["noon", "midnight", "present"])).optimize()
    months = one_of(["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"])
    dated = months + LOWER.star + optional(".") + " " + DIGIT.plus
    to, times, by = read_as(DASH, "to"), read_as(one_of("x×*"), "times"), read_as(one_of("xX×"), "by")
    sum_ahead = (GAP + number + GAP + one_of("-+x×*/")).star + GAP + number + GAP + "="
    sized = number + optional(GAP + one_of(["mm", "cm", "m", "in", "ft", '"', "'"])) + GAP
    pixels = numerals.in_pairs() + MAYBE_SPACE + by + MAYBE_SPACE + numerals.in_pairs()
    book = one_of(word_list("scripture.tsv")) + " " + DIGIT.plus
    return [
        Rule(
            "range", to, after=left, before=right | dated, not_after=ALPHA.plus + optional("-") + DIGIT.plus
        ),
        Rule("quarter_range", to, after="Q" + DIGIT, before="Q" + DIGIT),
        Rule("alphabet_range", to, after="A", before="Z"),
        Rule("spaced_range", to, after=left + " ", before=" " + (right | dated)),
        Rule(
            "between", read_as(DASH, "and"), Rank.LIKELY, after=any_case("between") + " " + left, before=right
        ),
        Rule("subtraction", read_as(DASH, "minus"), Rank.CERTAIN, after=number + GAP, before=sum_ahead),
        Rule("ratio", read_as(":", "to"), after=DIGIT.plus, before=DIGIT.plus),
        Rule("verse", skip(":"), Rank.LIKELY, after=book, before=DIGIT.plus),
        Rule("size", by, Rank.LIKELY, after=sized, before=GAP + DIGIT.plus),
        Rule("pixels", pixels, Rank.LIKELY, not_before=GAP + "="),
        Rule(
            "product",
            times,
            Rank.CERTAIN,
            after=number + GAP,
            before=sum_ahead | GAP + "10" + one_of("^⁻²³⁴⁵⁶⁷⁸⁹"),
        ),
        Rule("asterisk", read_as("*", "times"), after=number + GAP, before=GAP + DIGIT.plus),
        Rule("multiple", read_as("x", "times"), Rank.LIKELY, after=number, before=" " + _comparison()),
    ]


def _comparison() -> pynini.Fst:
    return LOWER.plus + "er" | one_of(["more", "less", "as", "the", "a", "per", "daily", "in", "over"])
