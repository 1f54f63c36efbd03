"""Abbreviations, some of them only before a name or a number, and terms with a reading of their own."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, table
from wfst_tts.text.tables import read_table

from .alphabet import (
    ALNUM,
    CAPITALISED,
    CURRENCY_SIGN,
    DIGIT,
    DOT,
    GAP,
    HERE,
    LETTER,
    LINE_START,
    LOWER,
    UPPER,
    any_case,
    cases,
    name_word,
    without,
    word_list,
)

# What must follow: anything, more of the same sentence, a name, a name typed without its capital, a number, a
# number that is a label and counts nothing, or a year.
PLACES = ("", "more", "name", "typed", "number", "label", "year")
# After a number, these show that it counts, and so begins a sentence: "He said no. 20 minutes passed."
COUNTED = "seconds minutes hours days weeks months years people men women percent dollars times more others"
ANSWERING = "said say says saying answered replied voted absolutely definitely sadly oh"
# After a title that is typed without capitals, these are not names: "ms word".
NO_NAMES = "of said says told about office word excel teams paint windows access dos degree per delay latency"
SAINTS = """louis paul peter petersburg patrick john james george mary michael andrew joseph luke mark thomas
francis anthony augustine lucia kitts tropez helens nicholas lawrence vincent valentine jude bernard martin"""
PLACE_NAMES = """everest fuji rainier hood shasta whitney rushmore kilimanjaro vernon washington olympus etna
worth lauderdale myers collins wayne knox bragg"""


def _abbreviations() -> dict[str, pynini.Fst]:
    found: dict[str, dict[str, str]] = {place: {} for place in PLACES}
    for row in read_table(HERE / "abbreviations.tsv", ("forms", "spoken", "where"), optional=1):
        forms, spoken, place = row.cells
        if place not in PLACES:
            raise row.error(f"{place!r} should be one of: {', '.join(PLACES[1:])}")
        for form in forms.split():
            # A lone capital with a period is an initial.
            for written in (
                cases(form)[:2]
                if form.islower() and len(form.rstrip(".")) > 1 and place not in ("name", "typed")
                else [form]
            ):
                found[place] |= {written: spoken, written.removesuffix(".") + ".": spoken}
    return {place: mapping(forms) for place, forms in found.items()}


def rules() -> list[Rule]:
    abbreviations = _abbreviations()
    number = (
        optional(":") + GAP + (optional(CURRENCY_SIGN | one_of("#+(")) + DIGIT.plus)
        | " " + one_of("IVX") ** (2, ...)
        | " " + UPPER + DIGIT.plus
    )
    common = one_of([*word_list("sentence_openers.tsv"), *NO_NAMES.split()])
    typed_name = without(LETTER.plus, common, UPPER + LOWER.plus)
    unnamed = (any_case("a an the my our your this next last new in per few") | DIGIT.plus) + GAP
    saint = one_of(SAINTS.split()) + optional("s")
    told = "told " + one_of(["me", "him", "her", "them", "us"])
    answer = any_case("answer reply verdict vote") + one_of([" is", " was", ""])
    answering = (any_case(ANSWERING) | told | answer | any_case(["yes or"])) + optional(one_of(",:")) + " "
    counted = " " + DIGIT.plus + (" " + one_of(COUNTED.split()) | "%")
    noun = any_case("the my our your") + " "
    return [
        Rule("abbreviation", abbreviations[""]),
        Rule("leading", abbreviations["more"], not_after=noun, continues=True),
        Rule("leading_as_noun", abbreviations["more"] | read_as("dr", "Doctor"), after=noun),
        Rule("et_cetera", read_as(any_case("etc"), "et cetera")),
        Rule("et_cetera_dotted", read_as(any_case("etc."), "et cetera"), not_before=" " + CAPITALISED),
        Rule(
            "title", abbreviations["name"], before=one_of(" \n") + name_word() | name_word(), continues=True
        ),
        Rule(
            "typed_title", abbreviations["typed"], not_after=unnamed, before=" " + typed_name, continues=True
        ),
        Rule("typed_saint", read_as("st" + optional("."), "Saint"), before=" " + saint, continues=True),
        Rule(
            "typed_other_saint",
            read_as("st" + optional("."), "Saint"),
            after=LINE_START | one_of(["to", "in", "at", "of", "from", "near", "visit"]) + " ",
            before=" " + LOWER ** (4, ...),
            continues=True,
        ),
        Rule(
            "typed_place",
            mapping({"mt": "Mount", "ft": "Fort"}) + DOT,
            before=" " + one_of(PLACE_NAMES.split()),
            not_after=DIGIT.plus + GAP,
            continues=True,
        ),
        Rule("before_number", abbreviations["number"], Rank.LIKELY, before=number),
        Rule(
            "before_label",
            abbreviations["label"],
            Rank.LIKELY,
            not_after=answering + '"',
            before=number,
            not_before=counted,
        ),
        Rule(
            "number_or_no",
            read_as("no.", "number"),
            Rank.LIKELY,
            not_after=answering + optional('"'),
            before=number,
            not_before=counted,
        ),
        Rule("before_year", abbreviations["year"], before=" " + DIGIT**4),
        Rule("street_alone", read_as(one_of(["St", "St."]), "Street"), Rank.FALLBACK),
        Rule("with", read_as(one_of(["w/", "W/"]), "with"), not_after=ALNUM.plus + "/"),
        Rule("because", read_as(one_of(["b/c", "B/c"]), "because")),
        Rule("term", table(HERE / "terms.tsv"), Rank.CERTAIN, not_before="/" + DIGIT.plus),
    ]
