"""The marks of stress and tone in IPA, which belong to a syllable and not to the symbol that bears them."""

import unicodedata
from functools import lru_cache
from typing import NamedTuple

STRESS_MARKS = {"ˈ": "1", "'": "1", "ˌ": "2"}
TONE_LETTERS = "˥˦˧˨˩⁰¹²³⁴⁵⁶⁷⁸⁹⁻ꜛꜜꜝꜞ↑↓↗↘꜈꜉꜊꜋꜌꜍꜎꜏꜐꜑꜒꜓꜔꜕꜖"
PHONATIONS = "ˀˤʱ\u0330\u0324"  # which may be written within a tone, as in Vietnamese ˦ˀ˥
TONE_ACCENTS = "\u0300\u0301\u0302\u0304\u030b\u030c\u030f\u1dc4\u1dc5\u1dc6\u1dc7\u1dc8\u1dc9"
VOWEL_LETTERS = "iyɨʉɯuɪʏᵻᵿʊeøɘɵɤoəɚɛœɜɝɞʌɔæɐaɶɑɒ"
SYLLABIC = "\u0329"
_SYLLABIC_ABOVE = "\u030d"


class Marked(NamedTuple):
    """The parts of a symbol, any of which may be empty."""

    stress: str  # a digit
    segment: str
    tone: str


@lru_cache(4096)
def split_marks(symbol: str) -> Marked:
    """ "ˈǎː" is stress 1, "aː" and a rising tone. A consonant with a tone's accent is syllabic."""
    text = unicodedata.normalize("NFD", symbol)
    if not set(text).isdisjoint(TONE_LETTERS) and not text.strip(TONE_LETTERS + PHONATIONS):
        return Marked("", "", text)
    stress = next((STRESS_MARKS[char] for char in text if char in STRESS_MARKS), "")
    tone = "".join(char for char in text if char in TONE_LETTERS or char in TONE_ACCENTS)
    segment = "".join(char for char in text if char not in STRESS_MARKS and char not in tone)
    is_nucleus = not set(segment).isdisjoint(VOWEL_LETTERS + SYLLABIC + _SYLLABIC_ABOVE)
    if segment and not is_nucleus and not set(tone).isdisjoint(TONE_ACCENTS):
        segment = segment[0] + SYLLABIC + segment[1:]
    return Marked(stress, unicodedata.normalize("NFC", segment), tone)


def with_tone(vowel: str, tone: str) -> str:
    """The name of the phone that is this vowel on this tone."""
    accents = "".join(char for char in tone if char in TONE_ACCENTS)
    letters = "".join(char for char in tone if char not in TONE_ACCENTS)
    return unicodedata.normalize("NFC", vowel[0] + accents + vowel[1:] + letters)
