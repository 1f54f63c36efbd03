"""The words of a voice's recordings, as they were said, and the index in which they are looked up."""

from bisect import bisect_left
from enum import IntEnum
from functools import cached_property
from itertools import compress, count

import numpy as np

from wfst_tts.linguistic.lattice import SentenceType, Word
from wfst_tts.runtime.arrays import Bools, Ints, record
from wfst_tts.selection.units import HALVES

LOST = 0  # the entry of a word that cannot be played, and the spelling of that or of any unrecorded word
EDGE = 1  # the spelling of what lies beyond a sentence
# A sentence is of a recorded domain if this share of its words lie in recorded triples; a pair counts less.
DOMAIN_SHARE, _PAIRED = 0.7, 0.6
_CARRIER_TAKES = 3


class Ending(IntEnum):
    """What a transcript has after a word. From STATEMENT up, it is the end of a sentence."""

    NOTHING = 0
    PUNCTUATION = 1
    STATEMENT = 2
    EXCLAMATION = 3
    QUESTION = 4  # answered by yes or no
    OPEN_QUESTION = 5

    @classmethod
    def of(cls, sentence_type: SentenceType) -> "Ending":
        return cls.__members__.get(sentence_type.name, cls.PUNCTUATION)

    @property
    def answered_by(self) -> tuple["Ending", ...]:
        """A statement's take may serve for an exclamation, and the reverse, but neither for a question."""
        either = Ending.STATEMENT, Ending.EXCLAMATION
        return either if self in either else (self,)


def entry_of(word: Word) -> str:
    return f"{word.text}\t{' '.join(word.phones)}"


@record
class RecordedWords:
    """One row a word, in the order they were said. A word's units include the near half of a pause."""

    entries: list[str]  # each distinct spelling and pronunciation, by `entry_of`; the first is for LOST
    entry: Ints
    unit: Ints  # the first half of its first phone
    ending: Ints
    paused: Bools  # whether the speaker paused after it, as at the end of every recording

    @classmethod
    def none(cls) -> "RecordedWords":
        """For a voice that was stored without its words."""
        entry, unit, ending = np.zeros((3, 0), np.int32)
        return cls([""], entry, unit, ending, np.zeros(0, bool))

    @cached_property
    def halves(self) -> Ints:
        """How many half-phones each word has."""
        phones = np.array([entry.partition("\t")[2].count(" ") + 1 for entry in self.entries], np.int32)
        return HALVES * phones[self.entry]

    @cached_property
    def after_pause(self) -> Bools:
        return np.roll(self.paused, 1)

    def spans(self) -> tuple[Ints, Ints]:
        """Each word's first and end units."""
        return self.unit - self.after_pause, self.unit + self.halves + self.paused

    def playable(self, usable: Bools) -> Ints:
        """`entry`, with LOST for each word that has a unit which is not `usable`."""
        if usable.all():
            return self.entry
        unusable, (first, end) = (~usable).nonzero()[0], self.spans()
        return np.where(unusable.searchsorted(first) == unusable.searchsorted(end), self.entry, LOST)

    def only(self, kept: Bools) -> "RecordedWords":
        """For a voice that has only the `kept` units, numbered anew."""
        entry = self.playable(kept)
        used = np.union1d([LOST], entry)
        return RecordedWords(
            [self.entries[number] for number in used.tolist()],
            used.searchsorted(entry).astype(np.int32),
            np.where(entry == LOST, 0, kept.cumsum()[self.unit] - 1).astype(np.int32),
            self.ending,
            self.paused,
        )


class WordIndex:
    """The playable words, found by their spelling and that of the two words after them."""

    def __init__(self, words: RecordedWords, usable: Bools) -> None:
        self.words, self.entry = words, words.playable(usable)
        texts = [entry.partition("\t")[0] for entry in words.entries]
        self.spellings = dict(zip(texts, count(EDGE + 1))) | {"": LOST}  # any number will do for each
        self.spelling = np.fromiter(map(self.spellings.__getitem__, texts), np.int32)[self.entry]
        closes = words.ending >= Ending.STATEMENT
        self.opens = np.roll(closes, 1)
        self.before = np.where(self.opens, EDGE, np.roll(self.spelling, 1))
        self.after = np.where(closes, EDGE, np.roll(self.spelling, -1))
        third = np.where(closes, EDGE, np.roll(self.after, -1))
        self._base = len(texts) + EDGE + 1
        keys = (self.spelling.astype(np.int64) * self._base + self.after) * self._base + third
        self._order = keys.argsort(kind="stable").astype(np.int32)
        self._keys = keys[self._order].data  # bisect is quicker than numpy for one key

    @cached_property
    def entries(self) -> dict[str, int]:
        return dict(zip(self.words.entries, count()))

    def places(self, *spellings: int) -> Ints:
        """The rows at which these one to three spellings were said in a row."""
        key, width = 0, self._base ** (3 - len(spellings))
        for spelling in spellings:
            key = key * self._base + spelling
        first = bisect_left(self._keys, key * width)
        return self._order[first : bisect_left(self._keys, (key + 1) * width, first)]

    def in_domain(self, spellings: list[int]) -> bool:
        """Whether most of a sentence's words were recorded beside their neighbours in it.

        Where it has a carrier phrase, which was recorded again and again, any recorded word may fill a slot.
        """
        words, known = len(spellings), [0.0] * len(spellings)
        triples = [self._takes(spellings[at : at + 3]) for at in range(words - 2)]
        length = 1 if max(triples, default=0) >= _CARRIER_TAKES else 2
        for at in range(words - length + 1 if triples else 0):
            if self._takes(spellings[at : at + length]):
                known[at : at + length] = [_PAIRED] * length
        for at in compress(range(words), triples):
            known[at : at + 3] = 1, 1, 1
        return sum(known) >= DOMAIN_SHARE * words

    def _takes(self, spellings: list[int]) -> int:
        return 0 if LOST in spellings else len(self.places(*spellings))

    def phones(self, row: int) -> tuple[str, ...]:
        return tuple(self.words.entries[self.entry[row]].partition("\t")[2].split(" "))
