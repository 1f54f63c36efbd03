"""Writing a new pack's rules: a locale's numbers, units and dates, and the common scripts' punctuation."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from string import Template
from typing import NamedTuple

from babel import Locale, UnknownLocaleError

from wfst_tts.authoring.cldr.nouns import noun_tables
from wfst_tts.authoring.cldr.patterns import pattern_tables
from wfst_tts.authoring.cldr.plurals import plural_rows
from wfst_tts.authoring.cldr.spelling import (
    ORDINAL_ENDINGS,
    SPELLOUT,
    TWO_DIGITS,
    parse_set,
    read_sets,
    spelled_locales,
    spelling_rows,
)
from wfst_tts.authoring.cldr.usage import lineage, usage_of
from wfst_tts.errors import GrammarError, OptionError, OutputError
from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.packs.pack import FORMAT, MANIFEST, bundled_grammars
from wfst_tts.text.tables import read_source

CASE_NUMBERS = (0, 1, 7, 12, 21, 80, 100, 101, 999, 1000, 2400, 21000, 1000000, 2500001)
CASE_COUNTS = (1, 2, 5, 21)  # which show most plural forms and genders
CASE_NOUNS = ("percent", "celsius", "kilometer", "hour")
GENDERS = ("masculine", "feminine", "neuter", "common")  # whose cardinals a pack has, even if no unit does
_ALIASES = {"nb": "no", "tl": "fil", "iw": "he", "in": "id", "cmn": "zh"}
_LOCALE = re.compile(r"([a-z]{2,3})(?:_([a-z]{4}))?(?:_([a-z]{2}|\d{3}))?(?:\.[\w-]+)?")
_UNSPACED = {":": "clause", ".": "sentence"}
# Marks that mean something else in these languages, or need no space after them.
_OWN_MARKS = {
    "el": {";": "sentence\tanywhere\tquestion"},
    "hy": {":": "sentence\tclosing", ".": "clause\tclosing"},
    **dict.fromkeys(("ja", "yue", "zh"), _UNSPACED),
}

Tables = dict[str, list[list[str]]]  # by name, each with its header


class Separators(NamedTuple):
    """The arguments of `number_words`, each with the locale's usual choice first."""

    points: list[str]
    separators: list[str]
    groups: list[int]


def check_locale(locale: str) -> None:
    """Raises an error that names other locales, unless CLDR spells this one's numbers."""
    _resolved(locale)


def write_normalization(folder: Path, locale: str | None) -> str:
    """Writes `folder/rules` with its test cases, and returns the [normalization] section of pack.toml."""
    rules, punctuation = folder / "rules", _template("rules/punctuation.tsv")
    section = 'punctuation = "rules/punctuation.tsv"\n'
    if locale is None:
        _write(rules / "punctuation.cases.tsv", _template("punctuation.cases.tsv"))
        _write(rules / "punctuation.tsv", punctuation)
        return f"[normalization]\n{section}"
    conventions = _resolved(locale)
    for mark, meaning in _OWN_MARKS.get(conventions.language, {}).items():
        punctuation = re.sub(rf"(?m)^{re.escape(mark)}\t.*", f"{mark}\t{meaning}", punctuation)
    _write(rules / "punctuation.tsv", punctuation)
    section = f'[normalization]\nrules = "rules"\n{section}'
    tables = write_rules(rules, locale)
    _write(folder / MANIFEST, f"format = {FORMAT}\n{section}")  # enough to read the cases with
    try:
        normalizer = Normalizer(folder)
    except GrammarError as error:
        raise GrammarError(
            f"CLDR's rules for {conventions} cannot be compiled; leave the locale out. {error}"
        ) from error
    cases = ((written, normalizer.normalize(written)) for written in _examples(conventions, tables))
    _write(rules / "numbers.cases.tsv", _template("rules/numbers.cases.tsv") + _lines(cases))
    return section


def write_rules(rules: Path, locale: str) -> Tables:
    """Writes the rule classes and the locale's tables, which it returns."""
    conventions = _resolved(locale)
    marks = _separators(conventions)
    tables = _tables(conventions, marks.points[0])
    for name, rows in tables.items():
        about = Template(_template(f"rules/{name}.tsv")).substitute(locale=conventions)
        _write(rules / f"{name}.tsv", about + _lines(rows))
    for module in _templates().glob("rules/*.py"):
        script = read_source(module)
        for name, value in marks._asdict().items():
            setting = json.dumps(value, ensure_ascii=False)
            script = re.sub(rf"(?m)^({name.upper()} = )\[.*?\]", rf"\g<1>{setting}", script)
        _write(rules / module.name, script)
    return tables


def _resolved(locale: str) -> Locale:
    """The nearest locale that CLDR knows, if it has or inherits spelling rules."""
    known = spelled_locales()
    if match := _LOCALE.fullmatch(locale.strip().lower().replace("-", "_")):
        language, script, region = match.groups("")
        language, script, region = _ALIASES.get(language, language), script.title(), region.upper()
        for parts in (language, script, region), (language, script), (language, region), (language,):
            with suppress(UnknownLocaleError, ValueError):
                conventions = Locale.parse("_".join(filter(None, parts)))  # which knows that zh_TW is in Hant
                if _inherited_sets(conventions, SPELLOUT):
                    return conventions
    raise OptionError(
        f"there are no number rules for the locale {locale!r}.{_suggestion(locale, known)} "
        f"Leave the locale out to write your own, or choose from: {', '.join(known)}"
    )


def _suggestion(locale: str, known: list[str]) -> str:
    codes = {code.lower(): code for code in known}
    codes |= {name.lower(): code for code, name in Locale("en").languages.items() if code in known}
    near = dict.fromkeys(
        codes[name] for name in difflib.get_close_matches(locale.lower(), codes, cutoff=0.75)
    )
    return f" Did you mean {' or '.join(near)}?" if near else ""


def _separators(conventions: Locale) -> Separators:
    systems = "latn", conventions.other_numbering_systems.get("native", conventions.default_numbering_system)
    latin, own = (dict(conventions.number_symbols.get(system, {})) for system in systems)
    symbols = latin, latin | own
    points = [fold(marks["decimal"]) for marks in symbols]
    separators = [fold(marks["group"]) for marks in symbols] + [" "]
    if "'" in separators:
        points += ",", "."  # the Swiss write both
    return Separators(
        list(dict.fromkeys(points)),
        [mark for mark in dict.fromkeys(separators) if mark not in points],
        list(dict.fromkeys([conventions.decimal_formats[None].grouping[1], 3])),
    )


def _inherited_sets(conventions: Locale, group: str) -> dict[str, dict[str, str]]:
    """The sets of the nearest locale that has any in this group."""
    known = spelled_locales()
    found = (read_sets(name, group) for name in lineage(str(conventions)) if name in known)
    return next(filter(None, found), {})


def _tables(conventions: Locale, point: str) -> Tables:
    usage = usage_of(str(conventions))
    sets = _inherited_sets(conventions, SPELLOUT) | {name: parse_set(s) for name, s in usage.sets.items()}
    nouns = noun_tables(conventions, usage, sets)
    patterns = pattern_tables(conventions, usage, sets, _inherited_sets(conventions, ORDINAL_ENDINGS))
    wanted = [name for gender in GENDERS if (name := f"cardinal-{gender}") in sets]
    wanted += [row[2] for rows in nouns.values() for row in rows[1:] if row[2]]
    wanted += [
        name for rows in patterns.values() for row in rows for name in re.findall(r":([\w-]+)", row[1])
    ]
    spelling = spelling_rows(
        sets, [*wanted, TWO_DIGITS], conventions.language, point, cache(conventions.plural_form)
    )
    conjunction = re.sub(r"\{.\}", "", conventions.list_patterns["standard"]["2"]).strip()
    symbols = ({"&": conjunction} if any(map(str.isalpha, conjunction)) else {}) | usage.symbols
    return {
        "numbers": [["set", "from", "spoken"], *map(list, spelling)],
        "plurals": [["form", "numbers"], *map(list, plural_rows(conventions))],
        "symbols": [["written", "spoken"], *map(list, symbols.items())],
        **nouns,
        **{
            name: [[" ".join(cell.split()) for cell in row] for row in rows]
            for name, rows in patterns.items()
        },
    }


def _examples(conventions: Locale, tables: Tables) -> Iterator[str]:
    """Some text of each kind that the rules read."""
    marks = _separators(conventions)
    point, separator = marks.points[0], marks.separators[0]
    yield from (*map(str, CASE_NUMBERS), f"12{separator}345", f"3{point}14", f"0{point}05", "-8", "007")
    units = [row for row in tables["units"] if row[0] in CASE_NOUNS]
    for signs in (row[1].split() for row in units + tables["currencies"][1:2]):
        yield from (f"{count} {sign}" for sign in signs[:1] for count in (*CASE_COUNTS, f"4{point}50"))
    values = {
        "n": "1",
        "d": "21",
        "M": "5",
        "MMMM": tables["months"][5][1],
        "y": "1984",
        "H": "14",
        "mm": "05",
    }
    for written, _, *contexts in (row for name in ("ordinals", "dates", "times") for row in tables[name][1:]):
        after, before, *_ = (cell.partition(",")[0] for cell in (*contexts, "", ""))
        if "<" not in after + before:
            text = re.sub(r"[][]", "", written.partition(" | ")[0])
            yield f"{after} {text.format(dd='21', MM='05', yy='84', ss='30', **values)}{before}".strip()


def _lines(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(row).rstrip("\t") + "\n" for row in rows)


def _templates() -> Path:
    return bundled_grammars() / "templates" / "locale"


def _template(name: str) -> str:
    return read_source(_templates() / name)


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
