"""Abbreviations, some of them only before a name or a number, and terms with a reading of their own."""

import pynini

from wfst_tts.text.rules import Rank, Rule, mapping, one_of, optional, read_as, table
from wfst_tts.text.tables import read_table

from .alphabet import (
    ALNUM,
    CAPITALISED,
    CURRENCY_SIGN,
    DIGIT,
    GAP,
    HERE,
    UPPER,
    any_case,
    cases,
    name_word,
)

# What must follow: anything, more of the same sentence, a name, a number or a year.
PLACES = ("", "more", "name", "number", "year")


def _abbreviations() -> dict[str, pynini.Fst]:
    found: dict[str, dict[str, str]] = {place: {} for place in PLACES}
    for row in read_table(HERE / "abbreviations.tsv", ("written", "spoken", "where"), optional=1):
        forms, spoken, place = row.cells
        if place not in PLACES:
            raise row.error(f"{place!r} should be one of: {', '.join(PLACES[1:])}")
        for form in forms.split():
            # A lone capital with a period is an initial.
            for written in (
                cases(form)[:2]
                if form.islower() and len(form.rstrip(".")) > 1 and place != "name"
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
    noun = any_case("the my our your") + " "
    return [
        Rule("abbreviation", abbreviations[""]),
        Rule("leading", abbreviations["more"], not_after=noun, continues=True),
        Rule("leading_as_noun", abbreviations["more"], after=noun),
        Rule("et_cetera", read_as(any_case("etc"), "et cetera")),
        Rule("et_cetera_dotted", read_as(any_case("etc."), "et cetera"), not_before=" " + CAPITALISED),
        Rule(
            "title", abbreviations["name"], before=one_of(" \n") + name_word() | name_word(), continues=True
        ),
        Rule("before_number", abbreviations["number"], Rank.LIKELY, before=number),
        Rule("before_year", abbreviations["year"], before=" " + DIGIT**4),
        Rule("street_alone", read_as(one_of(["St", "St."]), "Street"), Rank.FALLBACK),
        Rule("with", read_as(one_of(["w/", "W/"]), "with"), not_after=ALNUM.plus + "/"),
        Rule("term", table(HERE / "terms.tsv"), Rank.CERTAIN, not_before="/" + DIGIT.plus),
    ]
