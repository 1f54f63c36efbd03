"""American street addresses, in which "St." is a street and "Dr." a drive."""

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, skip

from . import numerals
from .abbreviation import SAINTS
from .alphabet import (
    CAPITALISED,
    DIGIT,
    DOT,
    LOWER,
    UPPER,
    any_case,
    any_case_mapping,
    columns,
    name_word,
    without,
    word_list,
    written_side,
)

COMPASS = {"N": "North", "S": "South", "E": "East", "W": "West"}
TYPED = ("St", "Ave", "Rd", "Blvd", "Hwy", "Pkwy")  # safe to expand in lower case, after a name
NO_STREETS = ("of", "visit", "near", "am", "pm")
# These states are more often something else: "Smith, MD", "Yes, OK".
DOUBTFUL_STATES = ("HI", "ID", "IN", "LA", "MD", "ME", "MS", "OK", "OR")


def rules() -> list[Rule]:
    rows = [
        (form, name) for forms, name in columns("streets.tsv", "forms", "spoken") for form in forms.split()
    ]
    kind = any_case_mapping((form.lower(), name) for form, name in rows) + DOT
    any_kind = written_side(kind) | any_case([*(name.lower() for _, name in rows), "Way", "Broadway"])
    corners = {ns + ew: COMPASS[ns] + COMPASS[ew].lower() for ns in "NS" for ew in "EW"}
    compass = mapping(COMPASS | corners) + DOT

    numbered = DIGIT.plus + one_of(["st", "nd", "rd", "th"])
    days = [row[0] for row in columns("weekdays.tsv", "name", "short")]
    no_street = one_of([*days, "Mount", "Mt", "Port", "The", "My", "Our", "Your", "Dear"])
    name = (without(CAPITALISED, no_street) | numbered).optimize()
    names = (optional(written_side(compass) + " ") + ((name | UPPER ** (3, ...)) + " ") ** (1, 3)).optimize()
    house = DIGIT.plus + optional(UPPER) + " "
    along = any_case("on at down up along onto off") + " " + optional(written_side(compass) + " ")
    capitalised_kind = mapping(rows) + DOT
    plain_kind = (
        mapping((form, name) for form, name in rows if form in ("Ave", "Rd", "Blvd", "Hwy", "Pkwy")) + DOT
    )

    no_name = [*word_list("sentence_openers.tsv"), *map(str.lower, days), *NO_STREETS]
    typed_name = without(LOWER ** (2, ...), one_of(no_name))

    states = columns("states.tsv", "written", "spoken")
    any_state = one_of(form for row in states for form in row)
    zip_code = DIGIT**5 @ numerals.digits() + optional(read_as("-", ",") + DIGIT**4 @ numerals.digits())
    sure_state = mapping((code, name) for code, name in states if code not in DOUBTFUL_STATES)
    town = (CAPITALISED | UPPER.plus) + optional(",") + " "
    dated = any_case("in since") + " "
    # In "East St Louis" the direction is no street's name.
    direction = (one_of([*COMPASS.values(), "Upper", "Lower"]) | written_side(compass)) + " "
    saint = one_of(word.capitalize() for word in SAINTS.split()) + optional("s") | name + " " + any_kind
    return [
        Rule(
            "saint",
            read_as("St", "Saint") + DOT,
            Rank.CERTAIN,
            after=direction,
            before=" " + saint,
            continues=True,
        ),
        Rule("street_of_direction", kind, Rank.LIKELY, after=(house + optional(names) | along) + direction),
        Rule(
            "house_number",
            (numerals.in_pairs() | numerals.below_hundred()) + optional(skip(" ") + compass),
            Rank.CERTAIN,
            before=optional(UPPER) + " " + names + any_kind,
            not_after=dated,
        ),
        Rule(
            "street_of_house",
            kind,
            Rank.CERTAIN,
            after=house + names | numbered + " ",
            not_after=dated + DIGIT**4 + " " + names | direction,
        ),
        Rule("street_along", capitalised_kind, Rank.CERTAIN, after=along + name + " ", not_after=direction),
        Rule(
            "street",
            capitalised_kind,
            Rank.LIKELY,
            after=name + " ",
            not_before=" " + (name_word() | "and Mrs"),
        ),
        Rule(
            "typed_street",
            mapping((form.lower(), name) for form, name in rows if form in TYPED) + DOT,
            Rank.CERTAIN,
            after=typed_name + " ",
            not_before=" " + one_of(SAINTS.split()),
        ),
        Rule(
            "typed_drive",
            read_as("dr", "Drive") + DOT,
            Rank.CERTAIN,
            after=(any_case("on onto down along") + " " | house) + typed_name + " ",
            not_before=" " + typed_name,
        ),
        Rule("plain_street", plain_kind, not_before=" Maria"),
        Rule("compass", compass, Rank.CERTAIN, before=" " + names + any_kind, not_after=name_word() + " "),
        Rule("quarter", mapping(corners), Rank.CERTAIN, after=name + " " + any_kind + optional(",") + " "),
        Rule("state", sure_state, Rank.LIKELY, after=CAPITALISED + ", "),
        Rule(
            "state_with_zip",
            mapping((code, name) for code, name in states),
            Rank.CERTAIN,
            after=town,
            before=optional(",") + " " + DIGIT**5,
        ),
        Rule("zip_code", zip_code, Rank.CERTAIN, after=any_state + optional(",") + " "),
    ]
