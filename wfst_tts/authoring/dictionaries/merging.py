"""Which of a dictionary's sounds to merge, so that an hour of speech has enough of every phone."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

from wfst_tts.authoring.dictionaries.ipa import DETAILS, TIES, Features, distance, features_of, segmented
from wfst_tts.authoring.g2p.alignment import Entry
from wfst_tts.linguistic.phones import VOWEL
from wfst_tts.text.pronunciation.phone_table import Phones

RARE_SHARE = 0.0005  # of all sounds: about 14 in 40 minutes of speech
MOST_SEGMENTS = 100
FEWEST_ALTERNATIONS = 3
SCHWA, GLOTTAL_STOP = "ə", "ʔ"
# Transcribers choose freely within these, in a language that does not contrast them.
_CONVENTIONS = ("r ɾ ɹ ʀ ʁ", "x χ", "a ɑ", "aː ɑː", "v ʋ", "l ɫ", "h ɦ", "ɪ̯ i̯ ʏ̯ y̯", "ʊ̯ u̯")


class Merge(NamedTuple):
    phones: Phones
    reason: str


def merges(entries: Sequence[Entry]) -> dict[str, Merge]:
    """What becomes of each segment that is not to be a phone. The entries are in IPA, without marks."""
    counts = Counter(segment for _, said in entries for segment in said)
    features = {segment: features_of(segment) or frozenset() for segment, _ in counts.most_common()}
    usual = {features[segment]: segment for segment in reversed(features)}
    merged = {s: Merge((usual[f],), "another spelling") for s, f in features.items() if usual[f] != s}
    words: dict[Phones, set[str]] = defaultdict(set)
    for word, said in entries:
        words[tuple(usual[features[segment]] for segment in said)].add(word)
    counts = Counter({s: sum(counts[t] for t in features if features[t] == f) for f, s in usual.items()})
    for segment, _ in reversed(counts.most_common()):
        for other in _possible_variants(segment, counts, features):
            if _alternate(segment, other, words):
                merged[segment] = Merge(other, "a transcribers' variant")
                counts.update(dict.fromkeys(other, counts.pop(segment)))
                break
    if any(phones[:1] == (SCHWA,) and "syllabic" in features[s] for s, (phones, _) in merged.items()):
        for segment in [segment for segment in counts if "syllabic" in features[segment]]:
            plain = features[segment] - {VOWEL, "syllabic"}
            consonant = min(counts, key=lambda other: distance(plain, features[other]))
            merged[segment] = Merge((SCHWA, consonant), "like the other syllabic consonants")
            del counts[segment]
    least = RARE_SHARE * counts.total()
    common = [segment for segment, count in counts.most_common(MOST_SEGMENTS) if count >= least]
    for segment in counts.keys() - common:
        nearest = min(common, key=lambda phone: distance(features[segment], features[phone]))
        parts = _parts(segment)
        splits = len(parts) > 1 and set(parts) <= set(common) and VOWEL not in features[segment]
        merged[segment] = Merge(parts if splits else (nearest,), "rare")

    def final(phones: Phones) -> Phones:
        return tuple(
            p for phone in phones for p in (final(merged[phone].phones) if phone in merged else [phone])
        )

    return {segment: Merge(final(phones), reason) for segment, (phones, reason) in merged.items()}


def _possible_variants(
    segment: str, counts: Counter[str], features: Mapping[str, Features]
) -> Iterator[Phones]:
    """The other ways in which the same sound might have been written."""
    own, parts = features[segment], _parts(segment)
    if segment == GLOTTAL_STOP:
        yield ()
    if "affricate" in own and len(parts) > 1 and all(part in counts for part in parts):
        yield parts
    alike = {other for group in map(str.split, _CONVENTIONS) if segment in group for other in group}
    for other, count in counts.most_common():
        if "syllabic" in own and features[other] == own - {VOWEL, "syllabic"} and SCHWA in counts:
            yield SCHWA, other
        if count > counts[segment] and (other in alike or own ^ features[other] <= DETAILS - {"long"}):
            yield (other,)


def _alternate(segment: str, other: Phones, words: Mapping[Phones, set[str]]) -> bool:
    """Whether the exchange gives the same word's other pronunciation more often than another word."""
    same = different = 0
    for said, spellings in words.items():
        if segment in said:
            exchanged = tuple(p for phone in said for p in (other if phone == segment else (phone,)))
            if exchanged in words:
                same += bool(spellings & words[exchanged])
                different += not spellings & words[exchanged]
    return same >= FEWEST_ALTERNATIONS and same > different


def _parts(segment: str) -> Phones:
    return tuple(segmented("".join(char for char in segment if char not in TIES)))
