"""Amounts with units: 12 kg, 3.5%, 60 km/h, feet and inches."""

from functools import cache

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, read_as, say, skip

from . import fraction, numerals
from .alphabet import (
    ALPHA,
    ANY,
    DASH,
    DIGIT,
    GAP,
    LOWER,
    MAYBE_SPACE,
    SPACE,
    any_case,
    article,
    columns,
    noun_ahead,
    without,
    word_list,
)

LENGTHS = ("mm", "cm", "m", "km", "ft", "yd", "mi")
# Written with a period, which is then no sentence's end.
DOTTED = (
    "oz",
    "lb",
    "lbs",
    "ft",
    "yd",
    "mi",
    "tsp",
    "tbsp",
    "Tbsp",
    "gal",
    "qt",
    "min",
    "sec",
    "hr",
    "hrs",
    "yrs",
)
# Safe to expand with no number before them.
UNMISTAKABLE = (
    "km",
    "kg",
    "cm",
    "mph",
    "lbs",
    "oz",
    "tsp",
    "tbsp",
    "hrs",
    "mins",
    "secs",
    "yrs",
    "°C",
    "°F",
    "%",
)
PER = """second minute hour day night week month year annum person head user seat unit item share piece
serving mile kilometer meter foot pound kilo ounce gallon liter litre barrel ton acre"""


@cache
def _names(plural: bool) -> dict[str, str]:
    rows = columns("units.tsv", "forms", "singular", "plural", optional=1)
    names = {
        form: (many or f"{one}s") if plural else one for forms, one, many in rows for form in forms.split()
    }
    inch, ounce = ("inches", "fluid ounces") if plural else ("inch", "fluid ounce")
    for form, name in [*((length, names[length]) for length in LENGTHS), ("in", inch)]:
        for shape in "{}²", "{}2", "{}^2", "sq {}", "sq. {}", "sq.{}":
            names[shape.format(form)] = f"square {name}"
        for shape in "{}³", "{}3", "{}^3", "cu {}", "cu. {}":
            names[shape.format(form)] = f"cubic {name}"
    return names | {"fl oz": ounce, "fl. oz": ounce, "° C": names["°C"], "° F": names["°F"]}


@cache
def _per() -> pynini.Fst:
    names = _names(False) | {"d": "day", "y": "year", "s²": "second squared", "s2": "second squared"}
    return read_as("/", "per") + mapping(names | {word: word for word in PER.split()})


@cache
def unit(plural: bool) -> pynini.Fst:
    return (mapping(_names(plural)) + _per().star).optimize()


def _measure(singular: pynini.Fst, plural: pynini.Fst, groups: int) -> pynini.Fst:
    """Any amount, with the form of the unit that agrees with it."""
    scale = SPACE + mapping((scale, scale) for scale in numerals.SCALES)
    several = numerals.not_one(groups) | numerals.number(1) + scale | fraction.mixed()
    return (read_as("1", "one") | fraction.simple()) + singular | several + plural


def _feet_and_inches() -> pynini.Fst:
    feet = numerals.nonzero() + read_as(one_of("'′"), "foot") + MAYBE_SPACE
    inches = numerals.between(0, 11) @ numerals.cardinal(1) + optional(numerals.decimal_places())
    return feet + inches + optional(skip(one_of(['"', "″", "''"])))


def _coordinate() -> pynini.Fst:
    """Latitude or longitude."""
    small = numerals.number(1)
    seconds = MAYBE_SPACE + small + read_as(one_of('"″'), "seconds")
    minutes = MAYBE_SPACE + small + read_as(one_of("'′"), "minutes") + optional(seconds)
    side = mapping({"N": "north", "S": "south", "E": "east", "W": "west"})
    return small + read_as("°", "degrees") + (minutes + optional(MAYBE_SPACE + side) | SPACE + side)


def rules() -> list[Rule | SayAs]:
    small = numerals.number(2)
    measure = _measure(MAYBE_SPACE + unit(False), MAYBE_SPACE + unit(True), groups=4)
    dotted = [MAYBE_SPACE + mapping(_dotted(plural)) + skip(".") for plural in (False, True)]
    inches = _measure(read_as("in", "inch"), read_as("in", "inches"), groups=1)
    spaced_inches = _measure(read_as(" in", "inch"), read_as(" in", "inches"), groups=1)
    marks = [mapping({'"': "inch", "'": "foot"}), mapping({'"': "inches", "'": "feet"})]
    open_quote = one_of(" \n(") + one_of("\"'") + pynini.difference(ANY, one_of('"\n')).star
    describing = small + MAYBE_SPACE + (unit(False) | read_as(one_of(['"', "in"]), "inch"))
    hyphenated = small + skip("-") + (mapping(_singulars()) | read_as("in.", "inch"))
    bare_degrees = (
        numerals.cardinal(1) + numerals.decimal_places() | DIGIT ** (2, 3) @ numerals.cardinal(1)
    ) + MAYBE_SPACE
    scale = mapping({"F": "Fahrenheit", "C": "Celsius"})
    bare_degrees += say("degrees") + scale
    place = any_case([*word_list("label_words.tsv"), "seat", "gate", "row", "flat", "unit", "size"]) + " "
    amps = numerals.cardinal(1) + numerals.decimal_places() + MAYBE_SPACE + read_as("A", "amps")
    size = one_of(["x", "×", "by", "tall", "wide", "long", "deep", "high", "thick"])
    return [
        Rule("measure", measure),
        Rule(
            "measure_with_comma", numerals.with_comma() + MAYBE_SPACE + unit(True), not_after=DIGIT.plus + ","
        ),
        Rule(
            "measure_dotted",
            _measure(dotted[0], dotted[1], groups=2),
            before=" " + (LOWER.plus | DIGIT.plus) | ",",
        ),
        Rule("measure_describing", describing, Rank.LIKELY, after=article(), before=noun_ahead()),
        Rule("measure_hyphenated", hyphenated),
        Rule("inches", inches),
        Rule("inches_spaced", spaced_inches, before=" " + size | one_of(".,)")),
        Rule("inches_after_feet", spaced_inches, Rank.LIKELY, after="ft" + optional(".") + " "),
        Rule("prime", _measure(marks[0], marks[1], groups=1), not_after=open_quote, not_before=ALPHA.plus),
        Rule("height", _feet_and_inches()),
        Rule("bare_unit", bare_degrees | amps, not_after=place | ALPHA.plus),
        Rule("temperature_scale", scale, after=one_of(["degrees ", "degree ", "deg "])),
        Rule("coordinate", _coordinate()),
        Rule("unit_alone", mapping((form, _names(True)[form]) for form in UNMISTAKABLE) + _per().star),
        Rule("unit_after_per", mapping(_singulars()), Rank.LIKELY, after="per "),
        Rule("per", _per(), after=DIGIT.plus + optional(one_of("kKM%"))),
        Rule(
            "per_period",
            ("/" + one_of([*PER.split(), "km²", "m²", "hr", "min", "sec", "lb", "kg"])) @ _per(),
            after=ALPHA.plus + "s",
        ),
        SayAs("unit", optional(read_as("-", "minus")) + (measure | inches | spaced_inches)),
    ]


def _dotted(plural: bool) -> dict[str, str]:
    names = _names(plural)
    forms = [form for form in names if form.rpartition(" ")[2] in DOTTED]
    return {form: names[form] for form in forms} | {"in": "inches" if plural else "inch"}


def _singulars() -> dict[str, str]:
    """The singular of each unit that is not also a capital letter."""
    return {form: name for form, name in _names(False).items() if not (len(form) == 1 and form.isupper())}


@cache
def unit_ahead() -> pynini.Fst:
    """On the right of a number, shows that it is an amount: a unit, perhaps after the rest of a range."""
    rest = optional(GAP + (DASH | "to") + GAP + (DIGIT | ",").plus)
    return rest + GAP + without(short_unit(), "s")


@cache
def short_unit() -> pynini.Fst:
    """The acceptor of every unit as it is written."""
    return one_of(_names(True))
