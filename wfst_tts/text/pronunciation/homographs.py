"""Choosing among a homograph's readings: by part of speech, by set phrases and by cue words.

The part of speech comes from decision lists over the neighbouring words, after Yarowsky (1997).
"""

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from functools import cache, cached_property
from typing import NamedTuple

from wfst_tts.errors import reraising
from wfst_tts.text.pronunciation.context_rules import CAPITAL, EDGE, PAUSE, WORD, Context, Pattern, Traits
from wfst_tts.text.pronunciation.morphology import Morphology
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.word_classes import WordClasses
from wfst_tts.text.tables import Row

COLUMNS = ("words", "phones", "tags", "cues", "phrases")
RULE_COLUMNS = ("list", "pattern", "scores")
WINDOW = 16  # words on either side that can count

# Scores are log odds, on the scale of those in the pack's rules.
CUE_SCORE = 2.0
MOST_CUES = 2
PHRASE_SCORE = 8.0
UNTAGGED_SCORE = 0.0


class _Reading(NamedTuple):
    phones: Phones
    tags: dict[str, float]  # each part of speech that has this reading, and its score before any evidence
    cues: frozenset[str]
    phrases: tuple[Pattern, ...]


class Homographs:
    """A row is one reading of a word and of its regular inflections. Rows are parsed when first needed."""

    def __init__(
        self,
        rows: Iterable[Row],
        rules: Callable[[], Iterable[Row]],
        table: PhoneTable,
        classes: WordClasses,
        morphology: Morphology,
    ) -> None:
        self._rows: dict[str, list[Row]] = {}
        for row in rows:
            for word in row.cells[0].lower().split():
                self._rows.setdefault(word, []).append(row)
        self._rule_rows = rules
        self._table = table
        self._classes = classes
        self._morphology = morphology
        self.readings = cache(lambda word: [self._reading(word, row) for row in self._rows[word]])

    def __contains__(self, word: str) -> bool:
        return word.lower() in self._rows

    @property
    def words(self) -> list[str]:
        return list(self._rows)

    def ranked(self, left: Sequence[str], word: str, right: Sequence[str]) -> list[Phones]:
        """The word's readings, likeliest first. Neighbours run outwards, with "" for a pause."""
        own = self._traits(word, first=not left)
        context = Context(
            [*(self._traits(w, first=i == len(left)) for i, w in enumerate(left, 1)), {PAUSE, EDGE}],
            own,
            [*(self._traits(w, first=False) for w in right), {PAUSE, EDGE}],
        )
        evidence: dict[str, float] = defaultdict(float)
        for rules in self._lists.values():
            scores = next((scores for pattern, scores in rules if pattern.matches(context)), {})
            for tag, score in scores.items():
                evidence[tag] += score
        nearby = set().union(*context.left, *context.right)

        def likelihood(reading: _Reading) -> float:
            return (
                max((prior + evidence[tag] for tag, prior in reading.tags.items()), default=UNTAGGED_SCORE)
                + CUE_SCORE * min(MOST_CUES, len(reading.cues & nearby))
                + PHRASE_SCORE * any(phrase.matches(context) for phrase in reading.phrases)
            )

        readings = sorted(self.readings(word.lower()), key=likelihood, reverse=True)
        return list(dict.fromkeys(reading.phones for reading in readings))

    def _traits(self, word: str, first: bool) -> Traits:
        if not word:
            return {PAUSE}
        capital = [CAPITAL] if word[0].isupper() and not first else []
        return {word.lower(), WORD, *capital, *self._classes.of(word)}

    def _reading(self, word: str, row: Row) -> _Reading:
        words, written, tags, cues, phrases = row.cells
        base = words.lower().split()[0]
        with reraising(ValueError, row.error):
            stem = self._table.parse(written)
            phones = stem if word == base else self._morphology.suffixed(word, lambda s: stem * (s == base))
            if not phones:
                raise ValueError(f"{word} is not {base} with one of the pack's suffixes; give it its own row")
            patterns = tuple(Pattern(p, self._classes) for p in phrases.split(";") if p.strip())
            return _Reading(phones, _scores(tags), frozenset(cues.split()), patterns)

    @cached_property
    def _lists(self) -> dict[str, list[tuple[Pattern, dict[str, float]]]]:
        """In each list, only the first pattern that matches gives its scores."""
        lists: dict[str, list[tuple[Pattern, dict[str, float]]]] = {}
        for row in self._rule_rows():
            name, pattern, scores = row.cells
            with reraising(ValueError, row.error):
                lists.setdefault(name, []).append((Pattern(pattern, self._classes), _scores(scores)))
        return lists


def _scores(written: str) -> dict[str, float]:
    """From "noun verb:-1.5", where a tag without a score has 0."""
    pairs = (entry.partition(":") for entry in written.split())
    return {tag: float(score or 0) for tag, _, score in pairs}
