"""Times of day, and durations on a stopwatch."""

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, read_as, say, skip

from . import numerals
from .alphabet import ANY, CAPITALISED, DASH, DIGIT, GAP, MAYBE_SPACE, any_case, columns, without

ZONES = "UTC GMT EST EDT CST CDT MST MDT PST PDT ET CT PT BST CET CEST IST JST AEST"


def _half_of_day() -> pynini.Fst:
    shapes = ("{}m", "{}.m.", "{}.m", "{}. m.")
    forms = {shape.format(half): f"{half.upper()} M" for half in "ap" for shape in shapes}
    return MAYBE_SPACE + mapping(forms | {form.upper(): spoken for form, spoken in forms.items()})


def _zone() -> pynini.Fst:
    forms = {form: " ".join(zone) for zone in ZONES.split() for form in (zone, ".".join(zone))}
    lower = {form.lower(): spoken for form, spoken in forms.items() if len(form) > 2}
    return MAYBE_SPACE + mapping(forms | lower)


def _count(name: str, most: int) -> pynini.Fst:
    others = without(numerals.between(2, most, 2), "1") @ numerals.below_hundred() | read_as(
        one_of(["0", "00"]), "zero"
    )
    return others + say(f"{name}s") | read_as(one_of(["1", "01"]), f"one {name}")


def _going_on() -> list[str]:
    """Capitalised words that follow a time in its own sentence."""
    days = [word for row in columns("weekdays.tsv", "name", "short") for word in " ".join(row).split()]
    months = columns("months.tsv", "number", "name", "short", optional=1)
    zones = ["Eastern", "Central", "Mountain", "Pacific", "London"]
    return [*days, *(word for row in months for word in " ".join(row[1:]).split()), *zones]


def rules() -> list[Rule | SayAs]:
    def hours(least: int, most: int) -> pynini.Fst:
        return numerals.between(least, most, 2) @ numerals.below_hundred()

    midnight = read_as(one_of(["0", "00"]), "zero")
    minutes = (one_of("012345") + DIGIT) @ numerals.pair()
    half, zone = _half_of_day(), optional(_zone())

    clock = (hours(1, 24) | midnight) + skip(":") + minutes
    clock |= hours(1, 12) + read_as(":00", "o'clock") | hours(13, 24) + read_as(":00", "hundred")
    clock |= read_as(one_of(["0:00", "00:00"]), "midnight")
    past = skip(one_of(":.")) + (minutes | skip("00"))
    twelve_hour = (hours(1, 23) | midnight) + optional(past) + half | hours(1, 12) + minutes + half
    sixty = DIGIT**2 @ _count("minute", 59), DIGIT**2 @ _count("second", 59)
    stopwatch = _count("hour", 99) + skip(":") + sixty[0] + read_as(":", "and") + sixty[1]
    stopwatch += optional(half | read_as("Z", "U T C"))
    lap = (numerals.cardinal(1) + skip(":") + minutes) + optional(numerals.decimal_places())
    military = (read_as("0", "oh") + numerals.nonzero() | hours(10, 23)) + (
        minutes | read_as("00", "hundred")
    )
    h, m, s = (_count(name, 99) + skip(name[0]) for name in ("hour", "minute", "second"))
    duration = h + MAYBE_SPACE + m + optional(MAYBE_SPACE + s) | m + MAYBE_SPACE + s
    time = (clock | twelve_hour | stopwatch) + zone
    dotted = (ANY.star + ".").optimize()
    range_end = (
        GAP + (DASH | "to") + GAP + DIGIT.plus + optional(":" + DIGIT**2) + GAP + any_case("am pm a.m p.m")
    )
    return [
        Rule("time", without(ANY.star, dotted) @ time, Rank.LIKELY),
        # Before a capital, the last period of "p.m." is left to end the sentence.
        Rule(
            "time_dotted",
            dotted @ time,
            Rank.LIKELY,
            not_before=" " + without(CAPITALISED, one_of(_going_on())),
        ),
        Rule("hour", hours(1, 12) + skip(":00"), Rank.CERTAIN, before=range_end | " o'clock" | " noon"),
        Rule("lap_time", lap),
        Rule("duration", duration),
        Rule("military_time", military, Rank.CERTAIN, after=any_case("at by") + " ", before=" hours"),
        Rule("timestamp", read_as("T", "at"), Rank.CERTAIN, after="-" + DIGIT**2, before=DIGIT**2 + ":"),
        SayAs("time", time | hours(1, 12) + say("o'clock")),
    ]
