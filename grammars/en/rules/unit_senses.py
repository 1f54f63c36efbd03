"""Short units that mean several things, told apart by the words around them, or else read as letters."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, say, skip

from . import fraction, numerals
from .address import COMPASS
from .alphabet import ALPHA, DASH, DIGIT, GAP, LOWER, MAYBE_SPACE, any_case, letter, without

TIMED = """cook bake boil simmer roast fry grill steam steep soak rest chill cool stir whisk knead microwave
heat marinate blend mix saute sauté broil toast sit stand wait waited waiting sleep slept nap hold pause
lasted lasts refresh poll retry meet talk spoke timer alarm leave"""
TIMING = "took takes eta timeout wait waited lasted lasts spent prep cook time duration"
RETURNING = """back there ready done home starts start begins ends expires leaves leaving arrive arrives you
meeting call lunch dinner finished"""
MOVING = "walk walked run runs ran swim swam sprint drive drove go continue turn left right climb dive fell"
SPATIAL = "of away deep high long wide tall from above below apart between behind distance gap off"
PRICED = "sold bought signed sell buy sued paid raised worth population budget fee revenue"
FINANCE = """rate rates yield yields spread spreads margin margins cut cuts hike hikes hiked raise raised rose
fell up down by widened narrowed tightened eased lowered fed inflation fee fees interest"""
DATA = "baud bitrate serial modem link speed speeds bandwidth throughput transmit transmits"
INGREDIENTS = """flour sugar salt pepper butter milk cream water oil olive vanilla baking cinnamon rice oats
honey broth stock vinegar lemon soy cocoa yeast cumin chopped brown ground grated beer ale lager berries"""
LABELS = "figure fig. table section room gate seat row apt apt. flat platform iphone question exercise size"
ROADS = "Interstate Route route Rte Rte. Highway highway Hwy Hwy. Exit exit US SR"


def _agreeing(written: pynini.Fst | str, name: str) -> pynini.Fst:
    """A small amount, and its unit in the singular or the plural."""
    one, several = read_as("1", "one"), numerals.not_one(1)
    return (one + say(name) | several + say(f"{name}s")) + MAYBE_SPACE + skip(written)


def _minutes_and_meters() -> list[Rule]:
    words = (" " + ALPHA.plus + optional(",")).star
    hedge = one_of([" about", " around", " another", " only", " just", " at least"])
    about = optional(hedge) + one_of([" ", " ~"])
    amount = about + optional(DIGIT.plus + (DASH | " to "))
    timed = any_case(TIMED) + (words | words + " " + DIGIT.plus + optional("°") + optional(one_of("CF")))
    timed = timed + one_of([" for", " every", " after"]) | any_case(TIMED)
    timed |= (
        any_case(TIMING) + optional(one_of([":", " of", " is", " me", " us"])) | any_case(RETURNING) + " in"
    )
    minutes = _agreeing("m", "minute")
    small = numerals.number(1) + MAYBE_SPACE
    clear = " " + one_of(["ago", "later", "late", "early", "earlier"])
    described = " " + one_of(["timer", "timeout", "nap", "break", "meeting", "delay", "wait", "workout"])
    spatial = " " + one_of(SPATIAL.split())
    priced = any_case(PRICED) + optional(words + one_of([" for", " of"]))
    return [
        Rule("minutes", minutes, Rank.LIKELY, after=timed + amount, not_before=spatial),
        Rule("minute_long", small + read_as("m", "minute"), Rank.CERTAIN, before=described),
        Rule("minutes_before", minutes, Rank.LIKELY, before=clear),
        Rule(
            "millions", small + read_as("m", "million"), Rank.LIKELY, after=priced + about, not_before=spatial
        ),
        Rule(
            "minutes_or_meters",
            DIGIT ** (1, 2) @ numerals.cardinal(1) + read_as("m", "M"),
            Rank.LIKELY,
            after=any_case("for in every after") + amount,
            not_after=(any_case(MOVING) + words | timed | priced) + amount,
            not_before=spatial | clear | optional(",") + " " + one_of(MOVING.split()),
        ),
    ]


def _basis_points() -> list[Rule]:
    near = (" " + (ALPHA.plus | DIGIT.plus)) ** (0, 3) + one_of([" ", " ~", " +", " -"])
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


def _kitchen() -> Rule:
    names = {"c": "cup", "C": "cup", "T": "tablespoon", "t": "teaspoon", "pt": "pint"}
    singular, plural = (
        MAYBE_SPACE + mapping({form: name + ending for form, name in names.items()}) for ending in ("", "s")
    )
    part = DIGIT + "/" + DIGIT | one_of(fraction.VULGAR)
    amount = (read_as("1", "one") | part @ fraction.simple()) + singular
    amount |= (without(DIGIT, "1") @ numerals.digit() | (DIGIT + GAP + part) @ fraction.mixed()) + plural
    return Rule(
        "kitchen",
        amount + optional(skip(".")),
        Rank.CERTAIN,
        before=optional(" of") + " " + one_of(INGREDIENTS.split()),
    )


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
        _kitchen(),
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
