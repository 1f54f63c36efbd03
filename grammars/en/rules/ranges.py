"""What stands between two amounts: the dash of a range or a score, the colon of a ratio, the x of a size."""

import pynini

from wfst_tts.text.rules import Rank, Rule, one_of, optional, read_as, skip

from . import numerals
from .alphabet import (
    ALPHA,
    ANY,
    CURRENCY_SIGN,
    DASH,
    DIGIT,
    GAP,
    LOWER,
    MAYBE_SPACE,
    any_case,
    without,
    word_list,
)
from .measure import short_unit

# After one of these and its number, a dash parts the heading from its text: "Step 1 - 2 eggs".
HEADINGS = """step day week option item phase stage level tier part round lesson task tip question rule method
chapter episode plan room table figure no. number"""


def _records() -> list[Rule]:
    """Wins, losses and draws, and other small numbers in a row, such as a 4-4-2 formation."""
    count = DIGIT ** (1, 2) @ numerals.cardinal(1)
    row = count + (read_as(DASH, ",") + count) ** (2, 4)
    team = any_case("record went finished improved improve improves fell falls dropped are")
    behind = team + optional(one_of([" of", " to", " at", " is", " was", ":"])) + " "
    stated = (
        any_case("record") + optional(one_of([" of", " is", " was", " to", ":"]))
        | any_case("improved") + " to"
    )
    pair = count + read_as(DASH, "and") + count
    return [
        Rule(
            "number_row",
            row,
            Rank.CERTAIN,
            not_before=DASH + DIGIT.plus,
            shape=without(ANY.star, _short_date()),
        ),
        Rule("record", row, Rank.CERTAIN, after=behind, not_before=DASH + DIGIT.plus),
        Rule(
            "record_before",
            row | pair,
            Rank.CERTAIN,
            before=" " + one_of(["record", "formation", "this season", "on the season", "overall"]),
        ),
        Rule("short_record", pair, Rank.CERTAIN, after=stated + " ", not_before=DASH + DIGIT.plus),
    ]


def _short_date() -> pynini.Fst:
    month, day = numerals.between(1, 12), numerals.between(1, 31)
    return (month + "-" + day | day + "-" + month) + "-" + DIGIT**2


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
    term = GAP + optional(CURRENCY_SIGN) + number + GAP
    sum_ahead = (term + one_of("-+x×*/")).star + term + "="
    sized = number + optional(GAP + one_of(["mm", "cm", "m", "in", "ft", '"', "'"])) + GAP
    pixels = numerals.in_pairs() + MAYBE_SPACE + by + MAYBE_SPACE + numerals.in_pairs()
    counting = number + (GAP + ALPHA.plus | one_of("%°½¼¾") | " " + number)
    book = one_of(word_list("scripture.tsv")) + " " + DIGIT.plus
    return [
        Rule(
            "range", to, after=left, before=right | dated, not_after=ALPHA.plus + optional("-") + DIGIT.plus
        ),
        *_records(),
        Rule(
            "heading_dash",
            pynini.cross(DASH, "-"),
            Rank.CERTAIN,
            after=any_case(HEADINGS) + " " + optional("#") + DIGIT.plus + " ",
            before=" " + (CURRENCY_SIGN | counting | DIGIT**4),
            not_before=" " + DIGIT.plus + " " + one_of([*word_list("sentence_openers.tsv"), "of", "cover"]),
        ),
        Rule("quarter_range", to, after="Q" + DIGIT, before="Q" + DIGIT),
        Rule("alphabet_range", to, Rank.CERTAIN, after=one_of("Aa") + GAP, before=GAP + one_of("Zz")),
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
