"""A pack's phones, and how its dictionary's symbols are read as them."""

from collections import Counter
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from wfst_tts.authoring.dictionaries.ipa import Features, features_of
from wfst_tts.authoring.dictionaries.merging import RARE_SHARE, merges
from wfst_tts.authoring.g2p.alignment import Entry
from wfst_tts.linguistic.phones import VOWEL
from wfst_tts.text.pronunciation.marks import STRESS_MARKS, TONE_ACCENTS, Marked, split_marks, with_tone
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.symbols import BY_TONE, MARKED, SILENT, UNMARKED

MOST_PHONES = 120  # vowels on a tone are phones of their own, the commonest first, up to this many in all
STRESSED_SHARE = 0.2  # with fewer entries marked, stress would be more often wrong than right
ACCENTED_SHARE = 0.9  # of the longer words have one tone, where that is a pitch accent
_MARKS = {digit: mark for mark, digit in reversed(STRESS_MARKS.items())}


class PackPhones(NamedTuple):
    features: dict[str, Features]
    readings: dict[str, tuple[Phones, str]]  # the phones of a symbol that is not one, and why
    stress: str
    notes: list[str]  # each merge, for the user to read


def inventory_of(entries: Sequence[Entry], ipa: Mapping[str, Phones]) -> PackPhones:
    """`ipa` spells out the symbols that are the dictionary's own."""
    marked = [[split_marks(s) for symbol in said for s in ipa.get(symbol, (symbol,))] for _, said in entries]
    plain = [tuple(part.segment for part in parts if part.segment) for parts in marked]
    merged = merges([(word, said) for (word, _), said in zip(entries, plain, strict=True)])
    counts = Counter(segment for said in plain for segment in said)
    phones = {segment: merged[segment].phones if segment in merged else (segment,) for segment in counts}
    features = {segment: features_of(segment) or frozenset() for segment in counts if segment not in merged}
    vowels = {phone for phone in features if VOWEL in features[phone]}
    nuclei = [_nuclei(parts, phones, vowels) for parts in marked]

    readings = {
        s: (merged[s].phones, f"{merged[s].reason}, {n:,} in all")
        for s, n in counts.most_common()
        if s in merged
    }
    notes = [f"{s} is read as {' '.join(said) or SILENT} ({why})" for s, (said, why) in readings.items()]
    for symbol, spelt in ipa.items():
        readings[symbol] = (
            tuple(p for s in spelt for p in _read(split_marks(s), phones)),
            f"IPA {' '.join(spelt)}",
        )

    toned = Counter(nucleus for word in nuclei for nucleus in word if nucleus[1])
    kept = [
        pair for pair, n in toned.most_common(MOST_PHONES - len(features)) if n >= RARE_SHARE * counts.total()
    ]
    for vowel, tone in kept:
        name = "".join(f"{ord(mark):x}" if mark in TONE_ACCENTS else mark for mark in tone)
        features[with_tone(vowel, tone)] = features[vowel] | {"tone", f"tone-{name}", f"quality-{vowel}"}
    for vowel in {vowel for vowel, _ in kept}:
        features[vowel] |= {f"quality-{vowel}"}
    if lost := [with_tone(*pair) for pair in toned if pair not in kept]:
        notes.append(f"{' '.join(lost)} are read without their tones (rare)")

    longer = [sum(bool(tone) for _, tone in word) == 1 for word in nuclei if len(word) > 1]
    if sum(any(part.stress for part in parts) for parts in marked) >= STRESSED_SHARE * len(entries):
        stress = MARKED
    else:
        stress = BY_TONE if sum(longer) > ACCENTED_SHARE * len(longer) else UNMARKED
    return PackPhones(features, readings, stress, notes)


def _nuclei(parts: list[Marked], phones: Mapping[str, Phones], vowels: set[str]) -> list[tuple[str, str]]:
    """The vowel and the tone of each syllable."""
    nuclei: list[tuple[str, str]] = []
    for _, segment, tone in parts:
        nuclei += [(phone, "") for phone in phones.get(segment, ()) if phone in vowels]
        if tone and nuclei:
            nuclei[-1] = nuclei[-1][0], tone
    return nuclei


def _read(part: Marked, phones: Mapping[str, Phones]) -> Phones:
    return tuple(filter(None, (_MARKS.get(part.stress), *phones.get(part.segment, ()), part.tone)))
