"""Capitals and small letters, as a language pairs them."""

import re
import unicodedata

_DOTLESS = ("tr", "az", "crh", "gag", "tt")  # languages in which I is the capital of ı


def lower_case(word: str, locale: str) -> str:
    word = unicodedata.normalize("NFC", word)
    if re.split("[-_]", locale.lower())[0] in _DOTLESS:
        word = word.replace("I", "ı")
    return word.replace("İ", "i").lower()


def spellings(word: str, locale: str) -> list[str]:
    """The headwords that `word` may be, likeliest first. Capitals write ß as SS, and so do the Swiss."""
    lower = lower_case(word, locale)
    sharp = lower.replace("ss", "ß") if word.isupper() else lower.replace("ß", "ss")
    return list(dict.fromkeys((unicodedata.normalize("NFC", word), lower, sharp)))
