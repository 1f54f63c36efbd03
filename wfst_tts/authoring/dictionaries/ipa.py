"""The features of IPA segments, from the chart of the International Phonetic Association."""

import re
import unicodedata
from functools import lru_cache

from wfst_tts.linguistic.phones import VOWEL
from wfst_tts.text.pronunciation.marks import PHONATIONS, STRESS_MARKS, TONE_LETTERS

Features = frozenset[str]

PLACES = (
    *("bilabial", "labiodental", "dental", "alveolar", "postalveolar", "retroflex", "alveolopalatal"),
    *("palatal", "velar", "uvular", "pharyngeal", "glottal"),
)
# A cell for each place. Where a manner has both, the voiceless letter comes first.
_CONSONANTS = {
    "stop": "pb -- -- td -- ʈɖ ȶȡ cɟ kɡ qɢ ʡ- ʔ-",
    "stop implosive": "ƥɓ -- -- ƭɗ -- -ᶑ -- ƈʄ ƙɠ ʠʛ -- --",
    "stop click": "ʘ- -- ǀ- ǁ- ǃ- 𝼊- -- ǂ- -- -- -- --",
    "fricative": "ɸβ fv θð -- -- -- -- çʝ xɣ χʁ ħʕ hɦ",
    "fricative sibilant": "-- -- -- sz ʃʒ ʂʐ ɕʑ -- -- -- -- --",
    "fricative lateral": "-- -- -- ɬɮ -- ꞎ𝼅 -- 𝼆- 𝼄- -- -- --",
    "fricative rounded": "ʍ- -- -- -- -- -- -- -- ɧ- -- -- --",
    "fricative trill": "-- -- -- -- -- -- -- -- -- -- ʜʢ --",
    "nasal sonorant": "-m -ɱ -- -n -- -ɳ -ȵ -ɲ -ŋ -ɴ -- --",
    "liquid sonorant rhotic trill": "-ʙ -- -- -r -- -- -- -- -- -ʀ -- --",
    "liquid sonorant rhotic tap": "-- -ⱱ -- -ɾ -- -ɽ -- -- -- -- -- --",
    "liquid sonorant rhotic": "-- -- -- -ɹ -- -ɻ -- -- -- -- -- --",
    "liquid sonorant lateral": "-- -- -- -l -- -ɭ -ȴ -ʎ -ʟ -- -- --",
    "liquid sonorant lateral tap": "-- -- -- -ɺ -- -𝼈 -- -- -- -- -- --",
    "glide sonorant": "-- -ʋ -- -- -- -- -- -j -ɰ -- -- --",
    "glide sonorant rounded labial": "-- -- -- -- -- -- -- -ɥ -w -- -- --",
}
# Front, central and back; the unrounded letter comes first.
_VOWELS = {
    "high": "iy ɨʉ ɯu",
    "high lax": "ɪʏ ᵻᵿ -ʊ",
    "mid close-mid": "eø ɘɵ ɤo",
    "mid lax": "-- ə- --",
    "mid open-mid": "ɛœ ɜɞ ʌɔ",
    "low lax": "æ- ɐ- --",
    "low": "-ɶ a- ɑɒ",
}
_BACKNESS = ("front", "central", "back")
_DIACRITICS = {
    **{"ː": "long", "ˑ": "half-long", "\u0306": "extra-short", "\u0303": "nasalised", "˞": "rhotic"},
    **{"ʰ": "aspirated", "ʱ": "breathy", "\u0324": "breathy", "\u0330": "creaky", "ˀ": "glottalised"},
    **{"ʲ": "palatalised", "ʷ": "labialised", "ᶣ": "labiopalatalised", "ˠ": "velarised", "ᵝ": "compressed"},
    **{"\u0334": "velarised", "ˤ": "pharyngealised", "ˁ": "pharyngealised", "ʼ": "ejective"},
    **{"\u0348": "tense", "\u0349": "lenis", "\u031a": "unreleased", "ˡ": "lateral-release"},
    **dict.fromkeys("ⁿᵐᵑᶮᶯᶬᶰ", "prenasalised"),
    **{"\u032a": "dental", "\u033a": "apical", "\u033b": "laminal", "\u033c": "linguolabial"},
    **{"\u031d": "raised", "˔": "raised", "\u031e": "lowered", "˕": "lowered", "\u0308": "centralised"},
    **{"\u031f": "advanced", "˖": "advanced", "\u0320": "retracted", "˗": "retracted"},
    **{"\u033d": "centralised", "\u0339": "more-rounded", "\u031c": "less-rounded"},
    **{"\u0318": "advanced-root", "\u0319": "retracted-root", "\u032c": "voiced"},
    **{"\u0325": "devoiced", "\u030a": "devoiced", "\u0329": "syllabic", "\u030d": "syllabic"},
    **{"\u032f": "non-syllabic", "\u0311": "non-syllabic"},
    **{"\u0357": "more-rounded", "\u0351": "less-rounded", "˒": "more-rounded", "˓": "less-rounded"},
    **{"˭": "unaspirated", "˺": "unreleased", "˳": "devoiced", "ˬ": "voiced", "˷": "creaky"},
    **{"\u0321": "palatalised", "\u0322": "retroflexed", "\u032b": "labialised", "\u0347": "alveolarised"},
    **{"\u034a": "denasal", "\u034e": "whistled", "\u0353": "fricated", "\u0346": "dentolabial"},
}
DETAILS = frozenset(_DIACRITICS.values()) - {"syllabic", "non-syllabic", "voiced"}
_WEIGHTS = {
    VOWEL: 10,
    **dict.fromkeys(("stop", "affricate", "nasal", "liquid", "high", "low", "labial", "voiced"), 2),
    **dict.fromkeys(DETAILS, 0.4),
}
TIES = "\u0361\u035c"
_OTHER_SPELLINGS = str.maketrans(
    {"g": "ɡ", ":": "ː", "ɫ": "lˠ", "ɚ": "ə˞", "ɝ": "ɜ˞", "ε": "ɛ", "ǝ": "ə", "ɩ": "ɪ", "ɷ": "ʊ"}
    | dict.fromkeys("⁽⁾", "")
    | {"ꞵ": "β", "ꭓ": "χ", "γ": "ɣ", "φ": "ɸ", "ә": "ə", "ʇ": "ǀ", "ʖ": "ǁ", "ʗ": "ǃ", "‼": "𝼊", "ꭧ": "ʈʂ"}
    | {"ɿ": "ɹ̩", "ʅ": "ɻ̩", "ʮ": "ɹ̩ʷ", "ʯ": "ɻ̩ʷ", "ᴀ": "a", "ᴇ": "e̞", "ꭥ": "o̞", "ɼ": "r̝", "ꭦ": "ɖʐ"}
    | {"ʦ": "ts", "ʣ": "dz", "ʧ": "tʃ", "ʤ": "dʒ", "ʨ": "tɕ", "ʥ": "dʑ"}
)


def _chart() -> dict[str, Features]:
    chart = {}
    for manner, row in _CONSONANTS.items():
        for at, cell in enumerate(row.split()):
            broad = "labial" if at < 2 else "coronal" if at < 7 else "dorsal" if at < 10 else "guttural"
            for letter, voicing in zip(cell, ("", "voiced"), strict=True):
                chart[letter] = frozenset(f"{manner} {PLACES[at]} {broad} {voicing}".split())
    for height, row in _VOWELS.items():
        for backness, cell in zip(_BACKNESS, row.split(), strict=True):
            for letter, lips in zip(cell, ("", "rounded"), strict=True):
                chart[letter] = frozenset(f"{VOWEL} sonorant voiced {height} {backness} {lips}".split())
    del chart["-"]
    chart["ʁ"] |= {"rhotic"}
    return chart


_LETTERS = _chart()
# Any letter may be raised, for a release, an onset or a colouring, as in tˢ, ᵈn and eᶦ.
_RAISED = {
    char: f"with-{letter}"
    for char in map(chr, [*range(0x2B0, 0x2E5), *range(0x1D43, 0x1DC0), 0x2071, *range(0x10780, 0x107BB)])
    if (letter := unicodedata.normalize("NFKD", char)) != char
    and letter.translate(_OTHER_SPELLINGS)[0] in _LETTERS
}
_MODIFIERS = _RAISED | _DIACRITICS
_STRAY = frozenset([*_MODIFIERS, *"⁽⁾"])
_MARKS = f"⁽⁾\u0300-\u035b\u1dc0-\u1dff:{''.join(_MODIFIERS)}"
_SYMBOL = re.compile(
    f"[{''.join(STRESS_MARKS)}]|[{TONE_LETTERS}][{TONE_LETTERS}{PHONATIONS}]*"
    f"|[{''.join(_MODIFIERS)}]*\\S[{_MARKS}]*(?:[{TIES}]\\S[{_MARKS}]*)*"
)


def segmented(text: str) -> list[str]:
    """The symbols of IPA that may have no spaces: letters with their diacritics and ties, and marks."""
    return [unicodedata.normalize("NFC", s) for s in _SYMBOL.findall(unicodedata.normalize("NFD", text))]


def with_diacritics_joined(symbols: list[str]) -> list[str]:
    """A diacritic that spaces have parted from its letter goes back to it, or at the start, forward."""
    joined: list[str] = []
    for symbol in symbols:
        if joined and (_STRAY.issuperset(symbol) or _STRAY.issuperset(joined[-1])):
            symbol = unicodedata.normalize("NFC", joined.pop() + symbol)
        joined.append(symbol)
    return joined


@lru_cache(4096)
def features_of(segment: str) -> Features | None:
    """The features of one sound, written without stress or tone; None if it is not IPA for one."""
    text = unicodedata.normalize("NFD", segment).replace("c\u0327", "ç").translate(_OTHER_SPELLINGS)
    if any(char not in _LETTERS and char not in _MODIFIERS and char not in TIES for char in text):
        return None
    letters = [_LETTERS[char] for char in text if char in _LETTERS]
    details = {_MODIFIERS[char] for char in text if char in _MODIFIERS}
    # A tie is often left out after a closure, as in ŋm and kǃ. In ASCII, two letters may be a digraph.
    closed = all(VOWEL not in each for each in letters) and any(
        each & {"stop", "nasal"} for each in letters[:1]
    )
    tied = any(tie in text for tie in TIES) or (closed and not segment.isascii() and len(letters) <= 4)
    features = _joined(letters, tied) if letters else None
    if features is None:
        return None
    if "non-syllabic" in details and len(letters) == 1 and VOWEL in features:
        features = features - {VOWEL} | {"glide"}
    if "syllabic" in details and VOWEL not in features:
        features |= {VOWEL, "syllabic"}
    if "devoiced" in details:
        features -= {"voiced"}
    return features | details - {"syllabic", "non-syllabic"}


def distance(one: Features, other: Features) -> float:
    """How unlike two sounds are. A diacritic counts least, and being a nucleus most."""
    unshared = one ^ other
    places = [[at for at, place in enumerate(PLACES) if place in features] for features in (one, other)]
    apart = abs(places[0][-1] - places[1][-1]) if all(places) else 0
    return sum(_WEIGHTS.get(name, 1) for name in unshared) + apart / 10


def _joined(letters: list[Features], tied: bool) -> Features | None:
    """Several letters are one sound if they are a diphthong, an affricate or the like; "sh" is none."""
    first, last = letters[0], letters[-1]
    if len(letters) == 1:
        return first
    if all(letter == first for letter in letters):
        return first | {"long"}
    if any(VOWEL in letter for letter in letters) and all(letter & {VOWEL, "glide"} for letter in letters):
        nucleus = next(letter for letter in letters if VOWEL in letter)
        ending = last - {VOWEL, "sonorant", "voiced"} if VOWEL in first else first & set(PLACES)
        return nucleus | {"diphthong"} | {f"{'to' if VOWEL in first else 'from'}-{name}" for name in ending}
    same_place = bool(first & last & {"labial", "coronal", "dorsal"})
    if "click" in first | last or (first & last & {"stop", "nasal"} and "bilabial" in last - first):
        return first | last - {"voiced"} | {"double"}
    if "stop" in first and "fricative" in last and (same_place or tied):
        return last - {"fricative"} | {"affricate"}
    if "nasal" in first and (same_place or tied) and (rest := _joined(letters[1:], tied)):
        return rest | {"prenasalised"}
    if tied:
        return first | last & {*PLACES, "lateral", "rhotic"} | {"double"}
    return None
