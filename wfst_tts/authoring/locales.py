"""Writing a new pack's rules: a locale's numbers, from CLDR, and the punctuation of the common scripts."""

import difflib
import json
import re
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from string import Template
from typing import NamedTuple

from babel import Locale, UnknownLocaleError

from wfst_tts.authoring.cldr_spelling import COUNTING, read_sets, spelled_locales, spelling_rows
from wfst_tts.errors import GrammarError, OptionError, OutputError
from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalization.outputs import outputs, to_words
from wfst_tts.text.numerals.transducers import NumberWords, number_words
from wfst_tts.text.packs.pack import bundled_grammars
from wfst_tts.text.tables import read_source

CASE_NUMBERS = (0, 1, 7, 12, 21, 80, 100, 101, 999, 1000, 2400, 21000, 1000000, 2500001)
_ALIASES = {"nb": "no", "tl": "fil", "iw": "he", "in": "id", "cmn": "zh"}
_LOCALE = re.compile(r"([a-z]{2,3})(?:_([a-z]{4}))?(?:_([a-z]{2}|\d{3}))?(?:\.[\w-]+)?")
_UNSPACED = {":": "clause", ".": "sentence"}
# Marks that mean something else in these languages, or need no space after them.
_OWN_MARKS = {
    "el": {";": "sentence\tanywhere\tquestion"},
    "hy": {":": "sentence\tclosing", ".": "clause\tclosing"},
    **dict.fromkeys(("ja", "yue", "zh"), _UNSPACED),
}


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
    rules, punctuation = folder / "rules", _template("punctuation.tsv")
    section = 'punctuation = "rules/punctuation.tsv"\n'
    if locale is None:
        _write(rules / "punctuation.cases.tsv", _template("punctuation.cases.tsv"))
    else:
        spelled, conventions = _resolved(locale)
        _write_numbers(rules, spelled, conventions)
        section = f'rules = "rules"\n{section}'
        for mark, meaning in _OWN_MARKS.get(conventions.language, {}).items():
            punctuation = re.sub(rf"(?m)^{re.escape(mark)}\t.*", f"{mark}\t{meaning}", punctuation)
    _write(rules / "punctuation.tsv", punctuation)
    return f"[normalization]\n{section}"


def _resolved(locale: str) -> tuple[str, Locale]:
    """The nearest locale that has spelling rules, and the nearest that has separators."""
    known = spelled_locales()
    if match := _LOCALE.fullmatch(locale.strip().lower().replace("-", "_")):
        language, script, region = match.groups("")
        language, script, region = _ALIASES.get(language, language), script.title(), region.upper()
        choices = (language, script, region), (language, script), (language, region), (language,)
        names = ["_".join(filter(None, parts)) for parts in choices]
        for name in names:
            with suppress(UnknownLocaleError, ValueError):
                conventions = Locale.parse(name)  # which knows that zh_TW is written in Hant
                likely = f"{language}_{conventions.script}"
                for spelled in sorted([*names, likely], key=len, reverse=True):
                    if spelled in known and COUNTING in read_sets(spelled):
                        return spelled, conventions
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


def _write_numbers(rules: Path, spelled: str, conventions: Locale) -> None:
    marks = _separators(conventions)
    table = rules / "numbers.tsv"
    rows = spelling_rows(spelled, marks.points[0], conventions.plural_form)
    _write(table, Template(_template("numbers.tsv")).substitute(locale=spelled) + _lines(rows))
    try:
        words = number_words(table, *marks)
    except GrammarError as error:
        raise GrammarError(
            f"CLDR's number rules for {spelled} cannot be compiled; leave the locale out. {error}"
        ) from error
    settings = {name: json.dumps(value, ensure_ascii=False) for name, value in marks._asdict().items()}
    script = _template("rules.py")
    for name, value in settings.items():
        script = re.sub(rf"(?m)^({name.upper()} = )\[.*?\]", rf"\g<1>{value}", script)
    _write(rules / "__init__.py", script)
    _write(rules / "numbers.cases.tsv", _template("numbers.cases.tsv") + _lines(_cases(words, marks)))


def _cases(words: NumberWords, marks: Separators) -> Iterator[tuple[str, str]]:
    """Some numbers of each kind, with what the new rules make of them."""
    point, separator = marks.points[0], marks.separators[0]
    for fst, examples in (
        (words.cardinal, [*map(str, CASE_NUMBERS), f"12{separator}345"]),
        (words.decimal, [f"3{point}14", f"0{point}05"]),
        (words.negative, ["-8"]),
        (words.digits, ["007"]),
    ):
        for written in examples:
            for spoken, _ in outputs(written, fst)[:1]:
                yield written, " ".join(word.text for word in to_words(spoken))


def _lines(rows: Iterable[Iterable[str]]) -> str:
    return "".join("\t".join(row) + "\n" for row in rows)


def _template(name: str) -> str:
    return read_source(bundled_grammars() / "templates" / "locale" / name)


def _write(path: Path, text: str) -> None:
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    except OSError as error:
        raise OutputError(f"cannot write {path}: {error.strerror or error}") from error
