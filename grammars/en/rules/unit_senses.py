"""Short units that mean several things, told apart by the words around them, or else read as letters."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, say, skip

from . import fraction, numerals
from .address import COMPASS
from .alphabet import (
    ALPHA,
    ANY,
    DASH,
    DIGIT,
    DOT,
    GAP,
    LOWER,
    MAYBE_SPACE,
    any_case,
    article,
    letter,
    noun_ahead,
    plural_noun,
    without,
)

COOKING = (
    "cook bake boil simmer roast fry grill steam steep soak rest chill marinate microwave saute sauté broil"
)
WAITING = "wait waited waiting sleep slept nap pause lasted lasts stir whisk knead"
TIMING = "took takes eta timeout spent prep time duration"
DUE = "back ready done starts begins ends expires leaves leaving arrive arrives"
MOVING = "walk walked run ran swim swam sprint sprinted drive drove climb climbed dive dived"
GOING_ON = "until till or and per more longer total each before after while to"  # none is a noun
SPATIAL = "away deep high long wide tall thick above below apart underwater underground"
FINANCE = "rate rates yield yields spread spreads margin margins hike hikes hiked fed inflation interest"
DATA = "baud bitrate serial modem link speed speeds bandwidth throughput transmit transmits"
LABELS = "figure fig. table section room gate seat row apt apt. flat platform iphone question exercise size"
ROADS = "Interstate Route route Rte Rte. Highway highway Hwy Hwy. Exit exit US SR"


def _agreeing(written: pynini.Fst | str, name: str) -> pynini.Fst:
    """A small amount, and its unit in the singular or the plural."""
    one, several = read_as("1", "one"), numerals.not_one(1)
    return (one + say(name) | several + say(f"{name}s")) + MAYBE_SPACE + skip(written)


def _minutes_and_meters() -> list[Rule]:
    """With no space, "5m" may be meters, minutes or millions. It is "five M" unless its phrase says which."""
    words = (" " + ALPHA.plus + optional(",")).star
    hedge = one_of([" about", " around", " another", " only", " just", " at least"])
    amount = optional(hedge) + one_of([" ", " ~"]) + optional(DIGIT.plus + (DASH | " to "))
    verb = any_case(f"{COOKING} {WAITING}")
    heat = optional(" " + DIGIT.plus + optional("°") + optional(one_of("CF")))
    timed = verb + optional(words + heat + one_of([" for", " every", " after"])) | any_case(DUE) + " in"
    timed |= any_case(TIMING) + optional(one_of([":", " of", " is", " me", " us"]))
    spatial = " " + (
        one_of(SPATIAL.split()) | "in " + one_of(["length", "height", "depth", "width", "diameter"])
    )
    spatial |= GAP + one_of(["x", "×", "by"]) + GAP + DIGIT.plus
    clear = " " + one_of(["ago", "later", "late", "early", "earlier"])
    described = " " + one_of(["timer", "timeout", "nap", "break", "meeting", "delay", "wait", "workout"])
    sized = DIGIT.plus + optional("m") + GAP + one_of(["x", "×", "by"]) + GAP
    measured = any_case(MOVING) + amount | any_case("height depth length width altitude") + one_of(
        [" of ", " is ", ": "]
    )
    small, minutes = numerals.number(1), _agreeing("m", "minute")
    noun = without(noun_ahead(), " " + one_of(GOING_ON.split())) | " of"
    return [
        Rule("minutes", minutes, Rank.LIKELY, after=timed + amount, not_before=spatial | noun),
        Rule("minute_long", small + MAYBE_SPACE + read_as("m", "minute"), Rank.CERTAIN, before=described),
        Rule("minutes_before", minutes, Rank.LIKELY, before=clear),
        Rule(
            "letter_m",
            small + read_as("m", "M"),
            Rank.LIKELY,
            not_after=timed + amount | measured | sized | article(),
            not_before=spatial | clear,
        ),
        Rule(
            "letter_m_of_noun",
            small + read_as("m", "M"),
            Rank.CERTAIN,
            after=timed + amount,
            before=noun,
            not_before=spatial | clear | described,
        ),
        Rule(
            "letter_m_last",
            small + read_as("m", "M"),
            Rank.LIKELY,
            after=article(),
            not_before=noun_ahead() | spatial | clear,
        ),
        Rule("letter_m_of_plural", small + read_as("m", "M"), Rank.CERTAIN, before=" " + plural_noun()),
    ]


def _basis_points() -> list[Rule]:
    near = (" " + (ALPHA.plus | DIGIT.plus)) ** (0, 4) + one_of([" ", " ~", " +", " -"])
    near += optional(DIGIT.plus + DASH)
    data_rate = any_case("bit data transfer transmission") + " rate" + optional("s")
    finance, data = any_case(FINANCE) + near, (any_case(DATA) | data_rate) + near
    moved = " " + optional("rate ") + one_of(["cut", "hike", "rise", "increase", "move"])
    points = _agreeing("bps", "basis point")
    return [
        Rule("basis_points", points, Rank.LIKELY, after=finance, not_after=data, not_before=moved),
        Rule(
            "basis_points_before",
            numerals.number(1) + MAYBE_SPACE + read_as("bps", "basis point"),
            Rank.CERTAIN,
            before=moved,
        ),
        Rule(
            "points_or_bits",
            numerals.number(1) + MAYBE_SPACE + read_as("bps", "B P S"),
            Rank.LIKELY,
            not_after=finance | data,
            not_before=moved | " " + any_case(DATA),
        ),
        Rule(
            "base_pairs",
            numerals.cardinal(2) + MAYBE_SPACE + read_as("bp", "base pairs"),
            Rank.LIKELY,
            after=any_case("dna gene genes genome sequence fragment read reads primer amplicon") + near,
        ),
    ]


def _kitchen() -> list[Rule]:
    """A fraction before one of these is a cook's. A whole number of "t" or "pt" could be anyone's."""

    def measures(names: dict[str, str]) -> tuple[pynini.Fst, pynini.Fst]:
        plural = {form: f"{name}s" for form, name in names.items()}
        return MAYBE_SPACE + mapping(names) + DOT, MAYBE_SPACE + mapping(plural) + DOT

    one, several = measures({"c": "cup", "C": "cup", "T": "tablespoon", "t": "teaspoon", "pt": "pint"})
    part = DIGIT + "/" + DIGIT | one_of(fraction.VULGAR)
    fractions = part @ fraction.simple() + one | (DIGIT + GAP + part) @ fraction.mixed() + several
    cup, cups = measures({"c": "cup"})
    whole = read_as("1", "one") + cup | without(DIGIT, "0", "1") @ numerals.digit() + cups
    food = optional(" of") + pynini.intersect(noun_ahead().optimize(), (" " + LOWER ** (3, ...)).optimize())
    return [
        Rule("kitchen", fractions | (DIGIT + " " + ANY.star) @ whole, Rank.CERTAIN, before=food),
        Rule(
            "kitchen_letters",
            numerals.nonzero() + MAYBE_SPACE + one_of(["t", "pt"]) @ letter().plus,
            Rank.CERTAIN,
            before=food,
        ),
    ]


def rules() -> list[Rule]:
    number = DIGIT ** (1, 2) @ numerals.cardinal(1) | DIGIT**3 @ numerals.in_pairs()
    heading = mapping(COMPASS | {f"{point}B": f"{name}bound" for point, name in COMPASS.items()})
    road = one_of(["I-", "US-", "SR-", " M"]) | one_of(ROADS.split()) + " "
    lettered = number + MAYBE_SPACE + one_of("ghlmstLVW") @ letter()
    named = "-" + any_case("shirt shirts shaped neck necks bone bones string strings")
    named |= " " + one_of(["network", "networks", "phone", "phones", "coverage", "signal", "tower", "towers"])
    return [
        *_minutes_and_meters(),
        *_basis_points(),
        *_kitchen(),
        Rule(
            "heading",
            number + MAYBE_SPACE + heading,
            Rank.CERTAIN,
            after=road,
            not_before=" " + DIGIT + LOWER**2,
        ),
        Rule("lettered_label", lettered, Rank.CERTAIN, after=any_case(LABELS) + " "),
        Rule("lettered_name", lettered, Rank.CERTAIN, before=named),
    ]
