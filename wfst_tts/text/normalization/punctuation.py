"""What the marks between two words mean, by the pack's table."""

from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

from wfst_tts.linguistic.lattice import SentenceType, Strength
from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalization.questions import QuestionWords
from wfst_tts.text.normalization.ruleset import SECTION
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.tables import Row

# A mark counts anywhere, or only with a space somewhere after it, or only between two spaces.
PLACES = ("anywhere", "closing", "alone")
SENTENCE_TYPES = (SentenceType.STATEMENT, SentenceType.QUESTION, SentenceType.EXCLAMATION)
GAPS_KEPT = 512


class _Mark(NamedTuple):
    strength: Strength
    place: str
    sentence_type: SentenceType


class Punctuation:
    """The pack's marks, the words that open a sentence, and those that tell the type of a question."""

    def __init__(self, pack: Pack) -> None:
        rows = pack.table(SECTION, "punctuation", ("mark", "break", "place", "type"), optional=2)
        self.marks = {fold(row.cells[0]): _mark(row) for row in rows}
        self._lengths = sorted({len(mark) for mark in self.marks}, reverse=True)
        self.openers = _words(pack, "openers")
        self.question_words = QuestionWords(pack)
        self.meaning = lru_cache(GAPS_KEPT)(self._meaning)

    def _meaning(self, gap: str) -> tuple[Strength | None, SentenceType]:
        """The strongest break in the text between two words, and the sentence type that it gives."""
        last_space = max(gap.rfind(" "), gap.rfind("\n"))
        marks = []
        for start, end in self._found(gap):
            mark = self.marks[gap[start:end]]
            alone = gap[start - 1 : start].isspace() and gap[end : end + 1].isspace()
            if {"anywhere": True, "closing": end <= last_space, "alone": alone}[mark.place]:
                marks.append(mark)
        sentence_types = {mark.sentence_type for mark in marks}
        sentence_type = next(
            (
                sentence_type
                for sentence_type in (SentenceType.QUESTION, SentenceType.EXCLAMATION)
                if sentence_type in sentence_types
            ),
            SentenceType.STATEMENT,
        )
        return max((mark.strength for mark in marks), default=None), sentence_type

    def _found(self, gap: str) -> Iterator[tuple[int, int]]:
        """Where each mark is, taking the longest."""
        start = 0
        while start < len(gap):
            written = next(
                filter(self.marks.__contains__, (gap[start : start + n] for n in self._lengths)), ""
            )
            if written:
                yield start, start + len(written)
            start += len(written) or 1


def _mark(row: Row) -> _Mark:
    strengths = {strength.name.lower(): strength for strength in Strength}
    sentence_types = {sentence_type.name.lower(): sentence_type for sentence_type in SENTENCE_TYPES}
    _, strength, place, sentence_type = (cell.lower() for cell in row.cells)
    place, sentence_type = place or "anywhere", sentence_type or "statement"
    for cell, choices in (
        (strength, list(strengths)),
        (place, list(PLACES)),
        (sentence_type, list(sentence_types)),
    ):
        if cell not in choices:
            raise row.error(f"{cell!r} should be one of: {', '.join(choices)}")
    return _Mark(strengths[strength], place, sentence_types[sentence_type])


def _words(pack: Pack, key: str) -> frozenset[str]:
    return frozenset(
        word for row in pack.table(SECTION, key, ("word",)) for word in row.cells[0].lower().split()
    )
