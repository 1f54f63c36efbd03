"""Years and decades. Four digits are a year unless something shows that they count."""

from functools import cache

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, skip, weighted

from . import numerals
from .alphabet import ALNUM, DASH, DIGIT, GAP, SELDOM_SAID, any_case, plural_noun, without
from .measure import unit_ahead


@cache
def year() -> pynini.Fst:
    """1000 to 2999."""
    any_year = (one_of("12") + DIGIT**3).optimize()
    in_full = (one_of("12") + "00" + DIGIT).optimize()
    longer = weighted(("20" + without(DIGIT, "0") + DIGIT) @ numerals.cardinal(2), SELDOM_SAID)
    return (
        in_full @ numerals.cardinal(2) | without(any_year, in_full) @ numerals.in_pairs() | longer
    ).optimize()


def rules() -> list[Rule]:
    recent = ("19" + DIGIT**2 | "20" + one_of("0123") + DIGIT).optimize()
    older = without("1" + without(DIGIT, "0") + DIGIT**2 | "20" + DIGIT**2, recent)
    spelt_unit = one_of(
        ["miles", "feet", "meters", "metres", "pounds", "dollars", "people", "words", "calories"]
    )
    counted = optional(DASH + DIGIT.plus) + " "
    dating = any_case("in since until till year circa c. ca. before after during early late mid")

    s = skip(one_of(["s", "'s", "S"]))
    decade = numerals.pluralised(without(DIGIT**3 + "0", "1000") @ year())
    tens = numerals.pluralised((DIGIT + "0") @ numerals.two_digits())
    many = mapping({"100": "hundreds", "1000": "thousands", "1,000": "thousands"})
    numbered = without(DIGIT**3, "100") @ numerals.in_pairs()
    timed = any_case("for every after within than took takes take of under over about wait timeout") + " "
    return [
        Rule("year", recent @ year(), Rank.LIKELY, not_before=unit_ahead() | counted + spelt_unit),
        Rule("older_year", older @ year(), Rank.LIKELY, not_before=unit_ahead() | counted + plural_noun()),
        Rule(
            "dated_year",
            ("1" + DIGIT**3) @ year(),
            Rank.CERTAIN,
            after=dating + one_of(" -"),
            not_before=unit_ahead() | counted + (spelt_unit | "years" | "days" | "hours" | "steps"),
        ),
        Rule(
            "future_year",
            (one_of(["21", "22", "23"]) + DIGIT**2) @ year(),
            Rank.LIKELY,
            after=(dating | any_case("by")) + " ",
            not_before=unit_ahead() | counted + spelt_unit,
        ),
        Rule("era_year", numerals.in_pairs(), Rank.LIKELY, before=GAP + one_of(["AD", "A.D.", "CE"])),
        Rule("short_year", skip("'") + numerals.pair(), not_after=ALNUM.plus, not_before="'"),
        Rule("season", recent @ year() + read_as("/", "to") + (numerals.pair() | year()), not_before="/"),
        Rule("decade", decade + optional(skip(" ")) + s | skip("'") + tens + s, Rank.CERTAIN),
        Rule("tens", tens + s, Rank.LIKELY, not_after=timed),
        Rule("plural_number", (numerals.pluralised(numbered) | many) + s, Rank.LIKELY, not_after=timed),
    ]
