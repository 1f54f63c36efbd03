"""Dates, in words or in figures. Figures are read in the order of conventions.tsv, if they can be."""

from functools import cache

import pynini

from wfst_tts.text.rules import (
    Rank,
    Rule,
    SayAs,
    mapping,
    one_of,
    optional,
    read_as,
    reorder,
    say,
    skip,
    weighted,
)

from . import numerals
from .alphabet import (
    ALPHA,
    ANY,
    DASH,
    DIGIT,
    DOT,
    GAP,
    MAYBE_SPACE,
    SELDOM_SAID,
    SPACE,
    SPACE_OR_WRAP,
    any_case,
    any_case_mapping,
    chosen,
    columns,
    without,
)
from .measure import unit_ahead
from .year import year

SEPARATORS = "/-."
ALSO_WORDS = ("Jan", "Mar", "Jun", "Sat", "Sun", "Wed", "Weds")  # expanded only in a date


@cache
def _months() -> list[tuple[str, ...]]:
    return columns("months.tsv", "number", "name", "short", optional=1)


def _short_forms(rows: list[tuple[str, ...]]) -> dict[str, str]:
    return {form: row[-2] for row in rows for form in row[-1].split()}


@cache
def _month_name() -> pynini.Fst:
    full = any_case_mapping((name.lower(), name) for _, name, _ in _months())
    short = any_case_mapping((form.lower(), name) for form, name in _short_forms(_months()).items())
    return (full | short + DOT).optimize()


@cache
def _month_number() -> pynini.Fst:
    return mapping({form: name for number, name, _ in _months() for form in (number, number.zfill(2))})


@cache
def _day(least: int = 1) -> pynini.Fst:
    return (numerals.between(least, 31, 2) @ (optional(skip("0")) + numerals.ordinal(1))).optimize()


@cache
def _any_year() -> pynini.Fst:
    return year() | numerals.pair() | read_as("00", "two thousand")


def _is_day_first() -> bool:
    return chosen("dates") == "day first"


def _in_figures(order: str, separator: pynini.Fst, years: pynini.Fst, day: pynini.Fst) -> pynini.Fst:
    """The fields in the written `order`, such as "dmy", spoken in that order unless the year is first."""
    day_first = order.startswith("d") or (order == "ymd" and _is_day_first())
    spoken_day = say("the") + day + (say("of") if "m" in order else "") if day_first else day
    fields = {"d": spoken_day, "m": _month_number(), "y": years}
    parts = [fields[order[0]], *(skip(separator) + fields[name] for name in order[1:])]
    return reorder(parts, [("dmy" if day_first else "mdy").index(name) + 1 for name in order])


def _numeric() -> pynini.Fst:
    dates = []
    usual, other = ("dmy", "mdy") if _is_day_first() else ("mdy", "dmy")
    for separator in SEPARATORS:
        years, mark = year() if separator == "." else _any_year(), pynini.accep(separator)
        dates.append(_in_figures(usual, mark, years, _day()))
        dates.append(_in_figures(other, mark, years, _day(13)))
        dates.append(_in_figures("ymd", mark, year(), _day()))
    dates.append(
        ((DIGIT**2 + ".") ** 2 + DIGIT**2) @ _in_figures("dmy", pynini.accep("."), _any_year(), _day(13))
    )
    return pynini.union(*dates)


def _in_words() -> tuple[pynini.Fst, pynini.Fst]:
    """Dates that begin with the month, and those that begin with the day, less their "the"."""
    month, day = _month_name(), _day() + optional(skip(any_case("st nd rd th")))
    to = MAYBE_SPACE + read_as(DASH, "to") + MAYBE_SPACE
    then_year = optional(skip(",")) + SPACE_OR_WRAP + year() | skip(",") + year()
    the = optional(weighted(say("the"), SELDOM_SAID))
    month_first = (
        month + SPACE_OR_WRAP + the + day + optional(read_as(DASH, "to") + day) + optional(then_year)
    )
    month_first |= month + (then_year | skip("-") + year() | SPACE + skip("'") + numerals.pair())
    month_first |= month + skip("-") + day + optional(skip("-") + _any_year())
    month_first |= reorder([year() + skip("-"), month + skip("-") + day], [2, 1])
    days = day + optional(to + say("the") + day) + say("of")
    day_first = days + optional(skip(" of")) + SPACE + month + optional(then_year)
    for separator in "-/":
        day_first |= day + read_as(separator, "of") + month + optional(skip(separator) + _any_year())
    verbs = pynini.closure(ALPHA | DIGIT | DASH | " ") + one_of([" may", " march", " mar", " mar."])
    return month_first.optimize(), (without(ANY.star, verbs) @ day_first).optimize()


def _names() -> list[Rule]:
    """Short names of months and days, outside a full date."""
    weekdays = columns("weekdays.tsv", "name", "short")
    short = _short_forms(_months()) | _short_forms(weekdays)
    sure = mapping({form: name for form, name in short.items() if form not in ALSO_WORDS}) + DOT
    unsure = mapping({form: short[form] for form in ALSO_WORDS}) + DOT
    names = one_of([*short, *short.values(), "May"]) + optional(".")
    joined = GAP + (DASH | one_of(["/", "&", ",", "to", "and", "through"])) + GAP
    ahead = optional(",") + " " + (DIGIT.plus | names | "at " + DIGIT.plus) | joined + names
    behind = names + joined | any_case("in since until every next last early late") + " "
    return [
        Rule("short_name", sure),
        Rule("short_name_before", unsure, before=ahead),
        Rule("short_name_after", unsure, Rank.LIKELY, after=behind, not_before="'s"),
        Rule("name_range", read_as(DASH, "to"), after=names + GAP, before=GAP + names),
    ]


def rules() -> list[Rule | SayAs]:
    month_first, day_first = _in_words()
    numeric, slash = _numeric(), pynini.accep("/")
    month_day = _in_figures("dm" if _is_day_first() else "md", slash, year(), _day())
    # No one cuts a thing into 25 parts, nor writes a fraction with a leading zero.
    odd_parts = without(numerals.between(13, 31), "16", "20", "24")
    no_fraction = "0" + DIGIT + "/" + DIGIT.plus | DIGIT.plus + "/" + ("0" + DIGIT | odd_parts)
    no_fraction = without(no_fraction | odd_parts + "/" + DIGIT.plus, "1/" + odd_parts)
    weekday = one_of(
        word for row in columns("weekdays.tsv", "name", "short") for word in " ".join(row).split()
    )
    dating = (
        any_case("on due until till since dated expires starting") | weekday + optional(one_of(".,"))
    ) + " "
    month_year = (DIGIT**2 + "/" + DIGIT**4) @ _in_figures("my", slash, year(), _day())
    deadline = any_case("by before after from to through") + " "
    improper = one_of(f"{first}/{second}" for first in range(1, 32) for second in range(1, first))
    more = one_of("/-.:") + DIGIT.plus

    orders = ("mdy", "dmy", "ymd", "md", "dm", "ym", "my", "d", "m", "y")
    any_separator = one_of(SEPARATORS + " ")
    return [
        Rule("date", month_first, Rank.LIKELY, not_before=":" + DIGIT.plus | "," + DIGIT**3 | "%"),
        Rule("date_day_first", say("the") + day_first, Rank.LIKELY, not_before=":" + DIGIT.plus),
        Rule("date_after_the", day_first, Rank.CERTAIN, after=any_case("the") + " "),
        Rule("date_in_figures", numeric | month_year, Rank.LIKELY, not_before="." + DIGIT.plus),
        Rule("month_day", no_fraction @ month_day, Rank.LIKELY, not_before=more | " of" | unit_ahead()),
        Rule("dated_month_day", month_day, Rank.CERTAIN, after=dating, not_before=" of" | unit_ahead()),
        Rule("deadline", improper @ month_day, Rank.CERTAIN, after=deadline, not_before=more),
        *_names(),
        SayAs("date", numeric | month_year | month_day | month_first | say("the") + day_first | year()),
        *(SayAs(f"date:{order}", _in_figures(order, any_separator, _any_year(), _day())) for order in orders),
    ]
