"""A number with a unit, a currency or a scale: "18 °C", "$4.50", "3 bn €".

The noun agrees with the number by plurals.tsv, and the number with the noun by the set in the noun's row.
The rules write a number in figures, as "21{cardinal-feminine}", and leave it for the pack to read. That
spares them a copy of the large number transducers for each gender and plural form.
"""

from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import pynini

from wfst_tts.text.rules import Rank, Rule, SayAs, as_words, mapping, one_of, optional, reorder, say, skip
from wfst_tts.text.tables import Row, read_table

from .numerals import DIGIT, HERE, POINT, POINTS, SEPARATORS, SETS, WORDS, any_of, domain, spelled

FORMS = ("other", "zero", "one", "two", "few", "many")
NUMBER = "{0}"
AGREEING = range(10**9)  # larger numbers are said as if they stood alone
GAP = optional(skip(" "))
WHOLE = (domain(WORDS.digits) @ (DIGIT | skip(one_of(SEPARATORS))).plus).optimize()  # without separators
DECIMAL = WHOLE + pynini.cross(POINT, POINTS[0]) + DIGIT.plus


class Noun(NamedTuple):
    """A row of units.tsv, currencies.tsv or scales.tsv."""

    name: str
    spoken: dict[str, str]  # a pattern for each plural form
    suffixes: list[str]
    prefixes: list[str]
    counting: str  # the set of numbers.tsv
    cents: str
    row: Row

    def alone(self, form: str) -> str:
        return self.spoken[form].replace(NUMBER, " ")


def rules() -> list[Rule | SayAs]:
    units, currencies, scales = (_nouns(name) for name in ("units", "currencies", "scales"))
    nouns = units + currencies + scales
    measure = _counted(units, WHOLE | DECIMAL)
    money = any_of(list(_money(currencies)))
    scaled = _scaled(scales, currencies, units)
    # Where no number stands beside it, a sign has the form that follows "5".
    signs = mapping(
        (sign, noun.alone(_form_of("5")))
        for noun in nouns
        for sign in noun.suffixes
        if not any(map(str.isalnum, sign))
    )
    digits = DIGIT.plus
    return [
        *(
            Rule(name, fst, Rank.FALLBACK, not_after=digits + POINT, not_before=optional(POINT) + digits)
            for name, fst in (("measure", measure), ("money", money), ("scaled", scaled))
        ),
        Rule("sign", signs, Rank.FALLBACK),
        Rule("agreeing", any_of([_agreeing(*each) for each in {n.counting: n.row for n in nouns}.items()])),
        SayAs("unit", measure),
        SayAs("currency", money | scaled),
    ]


def _nouns(table: str) -> list[Noun]:
    nouns, lines = [], dict[str, int]()
    for row in read_table(HERE / f"{table}.tsv", ("name", *FORMS, "written", "set", "cents"), optional=8):
        name, *patterns, written, counting, cents = row.cells
        forms = written.split()
        for form in forms:
            if lines.setdefault(form, row.line) != row.line:
                raise row.error(f"{form!r} is also written on line {lines[form]}; keep it in one row")
        spoken = {form: pattern or patterns[0] for form, pattern in zip(FORMS, patterns, strict=True)}
        suffixes = [form for form in forms if not form.endswith(NUMBER)]
        suffixes += [f"° {form[1:]}" for form in suffixes if form.startswith("°") and form[1:]]
        prefixes = [form.removesuffix(NUMBER) for form in forms if form.endswith(NUMBER)]
        nouns.append(Noun(name, spoken, suffixes, prefixes, counting, cents, row))
    return nouns


@cache
def _plurals() -> dict[str, pynini.Fst]:
    """The numbers that take each form, as plain figures."""
    patterns = []
    for row in read_table(HERE / "plurals.tsv", ("form", "numbers")):
        if row.cells[0] not in FORMS:
            raise row.error(f"{row.cells[0]!r} should be one of: {', '.join(FORMS)}")
        patterns += [(pattern, row.cells[0]) for pattern in row.cells[1].split()]
    patterns.sort(key=lambda each: (each[0].startswith("*"), -len(each[0])))
    left = (DIGIT.plus + optional(one_of(POINTS[:1]) + DIGIT.plus)).optimize()
    plurals: dict[str, pynini.Fst] = {}
    for pattern, form in [*patterns, ("*", "other"), ("*.*", "other")]:
        numbers = pynini.accep("")
        for char in pattern:
            numbers += DIGIT.star if char == "*" else one_of([POINTS[0] if char == "." else char])
        plurals[form] = (plurals.get(form, pynini.Fst()) | left @ numbers).optimize()
        left = (left - numbers.optimize()).optimize()
    return plurals


def _form_of(number: str) -> str:
    return next(form for form, numbers in _plurals().items() if (number @ numbers).start() >= 0)


def _agreeing(counting: str, row: Row) -> pynini.Fst:
    """Reads what `_figures` writes."""
    return spelled(counting, AGREEING, row) + skip(f"{{{counting}}}") if counting else pynini.Fst()


@cache
def _figures(counting: str) -> pynini.Fst:
    """Copies plain figures, with the name of the set after those that it has words for."""
    figures = (DIGIT | POINT).plus.optimize()
    if counting not in SETS.names:
        return as_words(figures)
    known = domain(SETS.words(counting, AGREEING))
    return as_words((known + pynini.cross("", f"{{{counting}}}")) | (figures - known)).optimize()


def _counted(nouns: list[Noun], number: pynini.Fst, rest: pynini.Fst | str = "") -> pynini.Fst:
    """`number` and `rest`, with one of the nouns written before or after them. `rest` is said last."""
    made = []
    for form, numbers in _plurals().items():
        alike: dict[tuple[str, str, bool], list[tuple[Noun, str]]] = {}
        for noun in nouns:
            lead, said, tail = noun.spoken[form].partition(NUMBER)
            alike.setdefault((noun.counting, lead, bool(said)), []).append((noun, tail.strip()))
        for (counting, lead, is_said), group in alike.items():
            figures = number @ numbers
            amount = (
                say(lead) + (figures @ _figures(counting) if is_said else skip(domain(figures))).optimize()
            )
            suffixes = [(written, tail) for noun, tail in group for written in noun.suffixes]
            if lead and not is_said:  # "un'ora", for "1 ora"
                suffixes.append((lead.rpartition("'")[2], ""))
            suffixes += [(tail, tail) for _, tail in group if tail and not lead]  # written out in full
            made.append(reorder([amount, rest, GAP + mapping(suffixes)], [1, 3, 2]))
            if prefixes := [(written, tail) for noun, tail in group for written in noun.prefixes]:
                made.append(reorder([mapping(prefixes) + GAP, amount, rest], [2, 1, 3]))
    return any_of(made).optimize()


def _money(currencies: list[Noun]) -> Iterator[pynini.Fst]:
    two_places = domain(WHOLE) + POINT + DIGIT**2
    no_cents = optional(skip(POINT + one_of(["00", "-", "--", "–"])))
    for cents in dict.fromkeys(noun.cents for noun in currencies):
        group = [noun for noun in currencies if noun.cents == cents]
        yield _counted(group, WHOLE, no_cents)
        others = two_places if cents else domain(WHOLE) + POINT + "00"
        yield _counted(group, (domain(DECIMAL) - others.optimize()) @ DECIMAL)
        if cents:
            yield _counted(group, WHOLE, skip(POINT) + _cents(group[0], currencies))


def _cents(currency: Noun, currencies: list[Noun]) -> pynini.Fst:
    """Reads two digits by the currency's pattern for them, or as the coin that it names."""
    coin = next((noun for noun in currencies if noun.name == currency.cents), None)
    if not coin and NUMBER not in currency.cents:
        raise currency.row.error(f"cents should have {NUMBER}, or name a row; it is {currency.cents!r}")
    digits = pynini.string_map((f"{number:02}", str(number)) for number in range(1, 100))
    made = []
    for form, numbers in _plurals().items():
        lead, _, tail = (coin.spoken[form] if coin else currency.cents).partition(NUMBER)
        made.append(say(lead) + (digits @ numbers @ _figures(coin.counting if coin else "")) + say(tail))
    return any_of(made).optimize()


def _scaled(scales: list[Noun], currencies: list[Noun], units: list[Noun]) -> pynini.Fst:
    """As in "3 bn €" and "$3 billion". The noun has the form that follows the scale's own number."""
    made: list[pynini.Fst] = []
    for scale in scales:
        if not scale.name.isdecimal():
            raise scale.row.error(f"a scale's name is its number, such as 1000000; not {scale.name!r}")
        amount, form = _counted([scale], WHOLE | DECIMAL), _form_of(scale.name)
        after = mapping((sign, noun.alone(form)) for noun in currencies + units for sign in noun.suffixes)
        before = mapping((sign, noun.alone(form)) for noun in currencies for sign in noun.prefixes)
        made += amount + optional(skip(" ") + after), reorder([before + GAP, amount], [2, 1])
    return any_of(made)
