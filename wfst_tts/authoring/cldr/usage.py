"""What CLDR does not say about a language, such as the genders of its units."""

import tomllib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from babel.core import get_global

from wfst_tts.text.packs.pack import bundled_grammars
from wfst_tts.text.tables import read_source


@dataclass(frozen=True)
class LocaleUsage:
    """A locale's sections of usage.toml."""

    sets: dict[str, str] = field(default_factory=dict)
    counting: str = ""
    genders: dict[str, str] = field(default_factory=dict)
    names: dict[str, str | dict[str, str]] = field(default_factory=dict)
    written: dict[str, str] = field(default_factory=dict)
    words: str = ""
    millions: list[str] = field(default_factory=list)
    cents: str = ""
    coins: dict[str, str] = field(default_factory=dict)
    ordinals: dict[str, str] = field(default_factory=dict)
    articles: str = ""
    period: bool = False
    day: str = ""
    year: str = ""
    date: str = ""
    cases: dict[str, str] = field(default_factory=dict)
    years: list[list[str]] = field(default_factory=list)
    clock: list[str] = field(default_factory=list)
    hours: list[str] = field(default_factory=list)
    time: list[str] = field(default_factory=list)
    hour_cases: dict[str, str] = field(default_factory=dict)
    symbols: dict[str, str] = field(default_factory=dict)


def lineage(locale: str) -> Iterator[str]:
    """The locale and those that it inherits from, nearest first: pt_AO, pt_PT, pt."""
    while locale:
        yield locale
        parent = get_global("parent_exceptions").get(locale, "root")
        locale = locale.rpartition("_")[0] if parent == "root" else parent


def usage_of(locale: str) -> LocaleUsage:
    """The nearest locale's value for each key, and for each key of a table."""
    sections = tomllib.loads(read_source(bundled_grammars() / "templates" / "locale" / "usage.toml"))
    names = list(lineage(locale))
    names += lineage(sections.get(names[-1], {}).pop("like", ""))
    merged: dict[str, Any] = {}
    for name in reversed(names):
        for key, value in sections.get(name, {}).items():
            merged[key] = merged.get(key, {}) | value if isinstance(value, dict) else value
    return LocaleUsage(**merged)
