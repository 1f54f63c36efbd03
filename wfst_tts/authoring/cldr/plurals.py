"""CLDR's plural rules, as patterns of digits that a speaker can read."""

from collections.abc import Iterator
from decimal import Decimal

from babel import Locale

FORMS = ("zero", "one", "two", "few", "many", "other")


def plural_rows(locale: Locale) -> list[tuple[str, str]]:
    """The rows of plurals.tsv. A pattern is kept where the more general ones give the wrong form."""
    kept: list[tuple[str, str]] = []
    for pattern, sample in _patterns():
        said = next((form for each, form in reversed(kept) if _matches(each, sample)), "other")
        if said != (form := locale.plural_form(Decimal(sample))):
            kept.append((pattern, form))
    rows = ((form, " ".join(pattern for pattern, its in kept if its == form)) for form in FORMS)
    return [row for row in rows if row[1]]


def examples(locale: Locale) -> dict[str, Decimal]:
    """A number for each of the locale's forms."""
    found = {locale.plural_form(Decimal(sample)): Decimal(sample) for _, sample in _patterns()}
    return {form: found[form] for form in FORMS if form in found}


def _patterns() -> Iterator[tuple[str, str]]:
    """Patterns from the most general to the least, each with a number that is typical of it."""
    yield from (("*", "125"), *((f"*{digit}", f"13{digit}") for digit in range(10)))
    yield from (("*.*", "125.5"), *((f"*.*{digit}", f"125.3{digit}") for digit in range(10)))
    yield from ((f"*{ending:02}", f"11{ending:02}") for ending in range(100))
    yield from ((f"*.*{ending:02}", f"125.{ending:02}") for ending in range(100))
    yield "*000000", "2000000"
    yield from ((f"{whole}.*", f"{whole}.5") for whole in range(3))
    yield from ((str(number), str(number)) for number in range(100))


def _matches(pattern: str, number: str) -> bool:
    parts, digits = pattern.split("."), number.split(".")
    return len(parts) == len(digits) and all(
        some.endswith(part[1:]) if part.startswith("*") else some == part
        for part, some in zip(parts, digits, strict=True)
    )
