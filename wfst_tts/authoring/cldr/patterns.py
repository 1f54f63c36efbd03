"""CLDR's ordinals, dates and clock times, as the rows of a pack's tables of patterns."""

import re
import unicodedata
from collections.abc import Iterator
from itertools import chain, product

from babel import Locale
from babel.dates import tokenize_pattern

from wfst_tts.authoring.cldr.spelling import COUNTING, TWO_DIGITS, Rules
from wfst_tts.authoring.cldr.usage import LocaleUsage
from wfst_tts.text.normalization.characters import fold

HEADER = ["written", "spoken", "after", "before", "not before"]
YEARS = "numbering-year"
LOWER, CAPITAL = "<lower>", "<capital>"

Rows = Iterator[list[str]]
_ABBREVIATION = r"[ -]?\b[^\W\d]{1,2}\."  # of "year" or "day", in a date


def pattern_tables(
    locale: Locale, usage: LocaleUsage, sets: dict[str, Rules], endings: dict[str, Rules]
) -> dict[str, list[list[str]]]:
    """Each table by its name, with its header. `endings` are the sets that write ordinals in figures."""
    has_period = "d." in locale.date_formats["long"].pattern
    ordinal = _usual_ordinal(sets, endings)
    day = usage.day or (ordinal if has_period else "")
    return {
        "ordinals": [HEADER, *_ordinals(usage, sets, endings, ordinal, has_period or usage.period)],
        "dates": [HEADER, *_dates(locale, usage, sets, day)],
        "times": [HEADER, *_times(locale, usage)],
        "months": [["month", "spoken", "names", "abbreviations"], *_months(locale)],
    }


def _usual_ordinal(sets: dict[str, Rules], endings: dict[str, Rules]) -> str:
    """The set that CLDR's plain ending stands for, or else the masculine or only one."""
    named = re.findall(r"^=%digits-([\w-]+)=$", endings.get("digits-ordinal", {}).get("0", ""))
    choices = *named, "ordinal-masculine", "ordinal-common", "ordinal"
    return next((name for name in choices if name in sets), "")


def _ordinals(
    usage: LocaleUsage, sets: dict[str, Rules], endings: dict[str, Rules], usual: str, period: bool
) -> Rows:
    if not usual:
        return
    written: dict[str, list[str]] = {usual: []}
    for name in sets:
        if name.startswith("ordinal"):
            written[name] = [
                way for form in _written_ordinals(endings, f"digits-{name}") for way in _typed(form)
            ]
    given = {name: forms.split(" | ") for name, forms in usage.ordinals.items()}
    taken = {"{n}", *chain(*given.values())}  # a form that several sets share is read by the first
    for name, forms in written.items():
        if forms := [form for form in dict.fromkeys(forms) if form not in taken] + given.get(name, []):
            taken.update(forms)
            yield [" | ".join(forms), f"{{n:{name}}}"]
    if usage.articles:
        yield ["{n}°", f"{{n:{usual}}}", usage.articles]
    if period or len(taken) == 1:
        yield ["{n}.", f"{{n:{usual}}}", "", LOWER]
        yield from (["{n}.", f"{{n:{name}}}", cues] for name, cues in usage.cases.items())


def _typed(form: str) -> list[str]:
    """A raised ending may have a period before it, and is often typed on the line: "1.ᵉʳ", "1er"."""
    form = fold(form).removesuffix(".")
    if unicodedata.is_normalized("NFKC", form):
        return [form]
    form = re.sub(r"\}\.?", "}[.]", form)
    return [form] if form[-1] in "ºª" else [form, unicodedata.normalize("NFKC", form)]


def _written_ordinals(endings: dict[str, Rules], name: str) -> Iterator[str]:
    """Everything that a set writes, with a field for the figures."""
    for start, rule in endings.get(name, {}).items():
        if start.isdigit() and ">" not in rule:
            choices = []
            for part in re.split(r"(=[^=]+=|\$\(.*?\)\$)", rule):
                if part.startswith("=%"):
                    choices.append(list(_written_ordinals(endings, part[2:-1])))
                elif part.startswith("$("):
                    choices.append(re.findall(r"\{(.*?)\}", part))
                else:
                    choices.append(["{n}" if part.startswith("=") else part])
            for form in map("".join, product(*choices)):
                if not any(map(str.isdecimal, form)):
                    yield form


def _dates(locale: Locale, usage: LocaleUsage, sets: dict[str, Rules], day: str) -> Rows:
    long, short = (_fields(locale.date_formats[length].pattern) for length in ("long", "short"))
    no_year = _fields(locale.datetime_skeletons["MMMMd"].pattern)
    year = usage.year or YEARS * (YEARS in sets)
    full = [*_in_figures(short, long), *_in_words(long), *_in_words(long.replace("MMMM", "MMM"))]
    if usage.date:  # it says the word for "year", which the text may have too
        years = [
            form for row in usage.years if row[1].startswith(f"{{y:{year}}}") for form in row[0].split(" | ")
        ]
        full += [date.replace("{y}", form) for date in ("{d}.{M}.{y}", _in_words(long)[0]) for form in years]
    for name, cues in {day: "", **usage.cases}.items():
        spoken = _spoken(usage.date or long, name, year)
        yield [" | ".join(dict.fromkeys(full)), spoken, cues]
        written = [*_in_words(no_year), *["{d}.{M}."] * bool(cues and "{d}." in long)]
        yield [" | ".join(written), _spoken(no_year, name, year), cues]
    yield from usage.years
    if not usage.years and any(start.endswith("/100") for start in sets.get(year, {})):
        # Counting in hundreds is not wrong for other numbers either, but it is unusual before a noun.
        yield ["{y}", f"{{y:{year}}}", f"{LOWER}, {CAPITAL}", "", CAPITAL]
        yield ["{y}", f"{{y:{year}}}", "", LOWER]


def _fields(pattern: str) -> str:
    """One of CLDR's patterns, with its fields in braces and without its era."""
    parts = []
    for kind, value in tokenize_pattern(pattern):
        if kind == "chars":
            parts.append(str(value).replace("\u200f", ""))
        elif (letter := value[0].replace("L", "M")) in "dMy":
            parts.append("{MMMM}" if letter == "M" and int(value[1]) > 2 else f"{{{letter}}}")
    return " ".join(fold("".join(parts)).split())


def _order(pattern: str) -> list[str]:
    return re.findall(r"\{(.)", pattern)


def _in_figures(short: str, long: str) -> Iterator[str]:
    """With the year last, in the locale's order; with the year first, as everywhere."""
    order = next((order for order in map(_order, (short, long)) if order[-1] == "y"), None)
    for mark in "/", ".[ ]", "-":
        if order:
            first, second, _ = order
            yield mark.join(f"{{{field}}}" for field in order)
            # Only two digits for each tell "01.02.24" from a version.
            width = 1 if mark == "/" else 2
            yield mark.removesuffix("[ ]").join((f"{{{first * width}}}", f"{{{second * width}}}", "{yy}"))
        if _order(short)[0] == "y":
            yield mark.join(("{y}", "{M}", "{d}"))
    yield "{y}-{MM}-{dd}"


def _in_words(pattern: str) -> list[str]:
    """Without a final period, which may end the sentence, and with or without a final abbreviation."""
    bare = re.sub(rf"({_ABBREVIATION}|\.)$", "", pattern)
    forms = [bare, pattern.removesuffix(".")]
    return list(dict.fromkeys(re.sub(r"\}\. \{", "}.[ ]{", form).replace(",", "[,]") for form in forms))


def _spoken(pattern: str, day: str, year: str) -> str:
    said = {"{d}": _field("d", day), "{y}": _field("y", year), "{MMMM}": "{M}"}
    if "{MMMM}" not in pattern and not pattern.isascii() and " " not in pattern:
        said["{M}"] = _field("M", COUNTING)  # 5月
    parts = re.split(r"(\{\w+\})", pattern)
    words = (said.get(part) or re.sub(rf"{_ABBREVIATION}|[.,-]", " ", part) for part in parts)
    return " ".join(" ".join(words).split())


def _field(letter: str, name: str) -> str:
    return f"{{{letter}:{name}}}" if name else f"{{{letter}}}"


def _times(locale: Locale, usage: LocaleUsage) -> Rows:
    marks = dict.fromkeys([":", *re.findall(r"(\W)mm", locale.time_formats["short"].pattern)])
    clock = usage.clock or [f"{{H}}{mark}{{mm}}" for mark in marks]
    on_the_hour, past = usage.time or ["{H}", f"{{H}} {{m:{TWO_DIGITS}}}"]
    whole = [*(form.replace("{mm}", "00") for form in clock), *usage.hours]
    for name, cues in {"": "", **usage.hour_cases}.items():
        for written, spoken in (whole, on_the_hour), (clock, past):
            yield [
                " | ".join(written),
                re.sub(r"\{H.*?\}", _field("H", name), spoken) if name else spoken,
                cues,
            ]
    with_seconds = [form.replace(":{mm}", ":{mm}:{ss}") for form in clock if ":{mm}" in form]
    yield [" | ".join(with_seconds), f"{past} {{s:{TWO_DIGITS}}}"]


def _months(locale: Locale) -> Rows:
    for month in range(1, 13):
        names, abbreviations = (
            dict.fromkeys(fold(locale.months[context][width][month]) for context in ("format", "stand-alone"))
            for width in ("wide", "abbreviated")
        )
        abbreviations |= dict.fromkeys(name.removesuffix(".") for name in abbreviations)
        short = (name for name in abbreviations if name not in names and not name.isdecimal())
        yield [str(month), next(iter(names)), ", ".join(names), ", ".join(short)]
