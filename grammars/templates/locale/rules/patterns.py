"""Ordinals, dates, years and clock times, by the patterns in ordinals.tsv, dates.tsv and times.tsv.

A pattern is text with fields in braces. `FIELDS` has the written ones. A spoken field is named by its first
letter, and perhaps by the set of numbers.tsv that says it: {d:ordinal}. {M} alone says the month's name.
"""

import re
from collections.abc import Iterable, Iterator
from functools import cache

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, mapping, one_of, optional, reorder, say, skip
from wfst_tts.text.tables import Row, read_table

from .numerals import CAPITAL, DIGIT, HERE, LOWER, any_of, domain, spelled

# The numbers that each field may be, and the widths to which zeros may pad them. 1 is no padding.
FIELDS = {
    "n": (range(1, 10_000), (1,)),
    "d": (range(1, 32), (1, 2)),
    "dd": (range(1, 32), (2,)),
    "M": (range(1, 13), (1, 2)),
    "MM": (range(1, 13), (2,)),
    "MMM": (range(1, 13), ()),  # the month's abbreviation
    "MMMM": (range(1, 13), ()),  # its name
    "y": (range(1000, 2100), (1,)),
    "yy": (range(100), (2,)),
    "H": (range(25), (1, 2)),
    "mm": (range(60), (2,)),
    "ss": (range(60), (2,)),
}
COLUMNS = ("written", "spoken", "after", "before", "not before")
ANY_WORD = {"<lower>": LOWER.plus, "<capital>": CAPITAL + (LOWER | CAPITAL).star}
MONTHS = read_table(HERE / "months.tsv", ("month", "spoken", "names", "abbreviations"), optional=2)
_JOINING = one_of(".,:/")  # between figures, these make them parts of something longer


def rules() -> list[Rule | SayAs]:
    made: list[Rule | SayAs] = []
    for kind in "ordinal", "date", "time":
        rows = read_table(HERE / f"{kind}s.tsv", COLUMNS, optional=3)
        made += *_in_contexts(kind, rows), *_say_as(kind, rows)
    return made


def _in_contexts(kind: str, rows: list[Row]) -> Iterator[Rule]:
    """A rule for each context that the rows have."""
    cues = {cue for row in rows for cue in _listed(row.cells[2])}
    for number, context in enumerate(dict.fromkeys(row.cells[2:] for row in rows), 1):
        after, before, not_before = map(_listed, context)
        longer = [cue for cue in sorted(cues - {*after}) if cue.endswith(tuple(f" {own}" for own in after))]
        yield Rule(
            kind if number == 1 else f"{kind}_{number}",
            _first_of(_reading(*row.cells[:2], row) for row in rows if row.cells[2:] == context),
            Rank.CERTAIN if after else Rank.LIKELY if before else Rank.USUAL,
            after=_cues(after) + " " if after else None,
            before=optional(" ") + _cues(before) if before else None,
            not_after=DIGIT.plus + _JOINING | _cues(longer) + " ",
            not_before=_JOINING + DIGIT.plus | " " + _cues(not_before),
        )


def _say_as(kind: str, rows: list[Row]) -> Iterator[SayAs]:
    """Marked text needs no context. A bare ordinal, or a date in a given order, is said as the first row."""
    if not rows:
        return
    first, plain = rows[0], [row for row in rows if not row.cells[2]]
    bare = [_reading("{n}[.]", first.cells[1], first)] if kind == "ordinal" else []
    yield SayAs(kind, _first_of([*bare, *(_reading(*row.cells[:2], row) for row in plain)]))
    if kind == "date":
        for order in "dMy", "Mdy", "yMd":
            written = " | ".join(mark.join(f"{{{field}}}" for field in order) for mark in "./-")
            yield SayAs(f"date:{order.lower()}", _reading(written, first.cells[1], first))


def _first_of(fsts: Iterable[pynini.Fst]) -> pynini.Fst:
    """Reads a text by the first of these that can."""
    kept, taken = [], pynini.Fst()
    for fst in fsts:
        own = domain(fst)
        kept.append(fst if (own @ taken).start() < 0 else (own - taken) @ fst)
        taken = (taken | own).optimize()
    return any_of(kept)


@cache
def _reading(written: str, spoken: str, row: Row) -> pynini.Fst:
    return any_of([_pattern(each.strip(), spoken, row) for each in written.split("|")]).optimize()


def _pattern(written: str, spoken: str, row: Row) -> pynini.Fst:
    opening, *rest = re.split(r"\{(\w+)\}", written)
    fields = rest[::2]
    if not fields or not set(fields) <= set(FIELDS):
        raise row.error(f"{written!r} needs fields in braces, from among: {', '.join(FIELDS)}")
    said = re.findall(r"([^{]*)\{(\w)\w*:?([\w-]*)\}([^{]*$)?", spoken)
    letters = [letter for _, letter, _, _ in said]
    if sorted(letters) != sorted(field[0] for field in fields):
        raise row.error(f"{spoken!r} must say each field of {written!r} once")
    places = [letters.index(field[0]) + 1 for field in fields]
    parts = []
    for field, text, place in zip(fields, rest[1::2], places, strict=True):
        before, letter, name, after = said[place - 1]
        if letter == "M" and not name:
            words = mapping((month.cells[0], month.cells[1]) for month in MONTHS)
        else:
            words = spelled(name, FIELDS[field][0], row)
        parts.append(say(before) + (_field(field) @ words) + say(after) + _text(text))
    return _text(opening) + reorder(parts, places)


@cache
def _field(field: str) -> pynini.Fst:
    """Reads a field, and writes its number."""
    numbers, widths = FIELDS[field]
    if widths:
        return pynini.string_map(
            (str(n).zfill(width), str(n)) for n in numbers for width in widths
        ).optimize()
    column = 2 if field == "MMMM" else 3
    return any_of(
        [pynini.cross(_cues(_listed(row.cells[column])), row.cells[0]) for row in MONTHS]
    ).optimize()


def _text(written: str) -> pynini.Fst:
    """Reads the text between two fields, in which brackets mark what may be left out."""
    fst = pynini.accep("")
    for number, part in enumerate(re.split(r"[][]", written)):
        fst += one_of([part, ""] if number % 2 else [part])
    return skip(fst)


def _listed(cell: str) -> list[str]:
    return [item.strip() for item in cell.split(",") if item.strip()]


def _cues(words: list[str]) -> pynini.Fst:
    """Any of these words, perhaps with a capital."""
    forms = [form for word in words if word not in ANY_WORD for form in (word, word[0].upper() + word[1:])]
    return any_of([one_of(forms), *(ANY_WORD[word] for word in words if word in ANY_WORD)]).optimize()
