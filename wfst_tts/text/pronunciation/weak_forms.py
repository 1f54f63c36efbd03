"""Words whose sound depends on what follows, as "the" does in "the end" and "the start"."""

import math
from collections.abc import Callable, Iterable
from enum import IntEnum

from wfst_tts.errors import reraising
from wfst_tts.text.pronunciation.entries import Variant
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.tables import Row

COLUMNS = ("word", "phones", "consonant", "vowel", "pause")
NEVER = "-"


class Onset(IntEnum):
    """What comes after a word."""

    CONSONANT = 0
    VOWEL = 1
    PAUSE = 2


Forms = tuple[tuple[Variant, ...], ...]  # a word's variants before each Onset, lightest first


def read_weak_forms(rows: Iterable[Row], parse: Callable[[str], Phones]) -> dict[str, Forms]:
    """Each row gives a form's weight before a consonant, a vowel and a pause, or "-" for never."""
    forms: dict[str, list[list[Variant]]] = {}
    last_rows = {}
    for row in rows:
        word, written, *weights = row.cells
        last_rows[word.lower()] = row
        with reraising(ValueError, row.error):
            phones = parse(written)
            for variants, weight in zip(forms.setdefault(word.lower(), [[], [], []]), weights, strict=True):
                if weight != NEVER and math.isfinite(float(weight)):
                    variants.append(Variant(phones, float(weight)))
    for word, row in last_rows.items():
        if not all(forms[word]):
            raise row.error(f"{word} needs a form before each of a consonant, a vowel and a pause")
    return {
        word: tuple(tuple(sorted(variants, key=lambda variant: variant.weight)) for variants in by_onset)
        for word, by_onset in forms.items()
    }


def lightest(forms: Forms) -> Forms:
    """The forms that are spoken. The others are for the aligner.

    Offering them too would cost most sentences a first pass, which seldom prefers one.
    """
    return tuple(
        tuple(variant for variant in variants if variant.weight == min(v.weight for v in variants))
        for variants in forms
    )
