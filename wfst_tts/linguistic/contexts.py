"""Each phone's linguistic context, as a row of small integers."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import pairwise

import numpy as np

from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import SentenceType, Word
from wfst_tts.linguistic.phones import PAUSE, VOWEL, PhoneSet
from wfst_tts.runtime.arrays import Floats, Ints

PAUSE_ID = 0
MOST = 20  # counts stop here
PROMINENCE_LEVELS = 4
PROMINENT = PROMINENCE_LEVELS // 2  # the lowest level at which a word is accented
ONSET, NUCLEUS, CODA = range(3)
_SONORITY = {"nasal": 1, "liquid": 2, "glide": 3}
_REMEMBERED_WORDS = 4096


class Column(IntEnum):
    """What a context row holds. A phrase is the words between two pauses; counts start from 0."""

    # Known from the word alone.
    PHONE = 0
    STRESS = 1  # of the phone's syllable
    SYLLABLE_PART = 2
    PHONES_BEFORE_IN_SYLLABLE = 3
    PHONES_AFTER_IN_SYLLABLE = 4
    PHONES_BEFORE_IN_WORD = 5
    PHONES_AFTER_IN_WORD = 6
    SYLLABLES_BEFORE_IN_WORD = 7
    SYLLABLES_AFTER_IN_WORD = 8
    FUNCTION_WORD = 9
    # Known from the word's neighbours, so also on a lattice.
    LEFT = 10
    RIGHT = 11
    LAST_WORD = 12
    # Known only on a single string.
    FAR_LEFT = 13
    FAR_RIGHT = 14
    LEFT_STRESS = 15
    RIGHT_STRESS = 16
    PREVIOUS_SYLLABLE_STRESS = 17
    NEXT_SYLLABLE_STRESS = 18
    PREVIOUS_FUNCTION_WORD = 19
    NEXT_FUNCTION_WORD = 20
    SYLLABLES_BEFORE = 21
    SYLLABLES_AFTER = 22
    WORDS_BEFORE = 23
    WORDS_AFTER = 24
    ACCENTS_BEFORE = 25  # an accent is the main stress of a content word
    ACCENTS_AFTER = 26
    PHRASES_BEFORE = 27
    PHRASES_AFTER = 28
    SENTENCE_TYPE = 29
    PROMINENCE = 30  # of the phone's word, from 0 to PROMINENCE_LEVELS - 1
    PREVIOUS_PROMINENCE = 31
    NEXT_PROMINENCE = 32
    PROMINENT_WORDS_BEFORE = 33
    PROMINENT_WORDS_AFTER = 34


PHONE_COLUMNS = (Column.PHONE, Column.LEFT, Column.RIGHT, Column.FAR_LEFT, Column.FAR_RIGHT)
LATTICE_COLUMNS = Column.LAST_WORD + 1


class Inventory:
    """A phone set, numbered with the pause first, that turns words into context rows."""

    def __init__(self, phones: PhoneSet) -> None:
        self.phones = phones
        self.names = (PAUSE, *sorted(phones.features))
        self.features = (frozenset({PAUSE}), *(phones.features[name] for name in self.names[1:]))
        self.ids = {name: number for number, name in enumerate(self.names)}
        self.word_rows = lru_cache(_REMEMBERED_WORDS)(self._word_rows)

    def __reduce__(self) -> tuple[type, tuple[PhoneSet]]:
        return Inventory, (self.phones,)

    def contexts(self, words: Sequence[Word | None], sentence_type: SentenceType) -> Ints:
        """(phones, columns) rows for words and pauses (None), which start and end with a pause."""
        pause = np.zeros((1, len(Column)), np.uint8)
        blocks = [self.word_rows(word.phones, word.function) if word else pause for word in words]
        rows = np.concatenate(blocks).astype(np.int32)
        _fill_neighbours(rows)
        _fill_phrasing(rows)
        rows[:, Column.SENTENCE_TYPE] = sentence_type
        return with_prominence(rows.astype(np.uint8), prominence_level(accent_probabilities(words)))

    def _word_rows(self, phones: tuple[str, ...], function: bool) -> Ints:
        """Rows for one word, with only the columns that the word decides."""
        split = [self.phones.split(symbol) for symbol in phones]
        if unknown := [name for name, _ in split if name not in self.ids]:
            known = " ".join(self.names)
            raise TextError(f"the voice has no phone {unknown[0]!r}; its phones are: {known}")
        ids = [self.ids[name] for name, _ in split]
        rows = np.zeros((len(ids), len(Column)), np.uint8)
        syllables = self._syllables(ids)
        for number, (first, nucleus, end) in enumerate(syllables):
            for at in range(first, end):
                part = NUCLEUS + (at > nucleus) - (at < nucleus)
                counts = at - first, end - at - 1, at, len(ids) - at - 1, number, len(syllables) - number - 1
                row = ids[at], split[nucleus][1], part, *(min(count, MOST) for count in counts), function
                rows[at, : len(row)] = row
        return rows

    def _syllables(self, ids: list[int]) -> list[tuple[int, int, int]]:
        """(first, nucleus, end) of each syllable. An onset is one consonant, or two that rise steeply."""
        nuclei = [at for at, phone in enumerate(ids) if VOWEL in self.features[phone]] or [len(ids) - 1]
        sonority = [max((_SONORITY.get(name, 0) for name in self.features[p]), default=0) for p in ids]
        starts = [0]
        for previous, nucleus in pairwise(nuclei):
            between = nucleus - previous - 1
            cluster = between >= 2 and sonority[nucleus - 1] - sonority[nucleus - 2] >= 2
            starts.append(nucleus - (2 if cluster else min(between, 1)))
        return list(zip(starts, nuclei, [*starts[1:], len(ids)], strict=True))


def accent_probabilities(words: Sequence[Word | None]) -> Floats:
    """(phones,) that of each phone's word, and 0 for a pause."""
    return np.repeat(
        [word.accent_probability if word else 0.0 for word in words],
        [len(word.phones) if word else 1 for word in words],
    )


def prominence_level(probability: Floats) -> Ints:
    return np.minimum(probability * PROMINENCE_LEVELS, PROMINENCE_LEVELS - 1).astype(np.uint8)


def with_prominence(rows: Ints, levels: Ints) -> Ints:
    """The rows of one or more whole sentences, with each phone's word at these (phones,) levels."""
    rows, spoken = rows.copy(), rows[:, Column.PHONE] != PAUSE_ID
    opens = rows[:, Column.PHONES_BEFORE_IN_WORD] == 0
    rows[:, Column.PROMINENCE] = levels = levels * spoken
    word, by_word = opens.cumsum(), np.concatenate([[0], levels[opens], [0]])
    rows[:, Column.PREVIOUS_PROMINENCE], rows[:, Column.NEXT_PROMINENCE] = (
        by_word[word - 1],
        by_word[word + 1],
    )
    prominent, phrase = levels >= PROMINENT, (~spoken).cumsum() - 1
    count = (opens & prominent).cumsum()
    at_pauses = np.append(count[~spoken], count[-1])
    rows[:, Column.PROMINENT_WORDS_BEFORE] = np.minimum(count - at_pauses[phrase] - prominent, MOST)
    rows[:, Column.PROMINENT_WORDS_AFTER] = np.minimum(at_pauses[phrase + 1] - count, MOST) * spoken
    return rows


def _fill_neighbours(rows: Ints) -> None:
    phone, stress = rows[:, Column.PHONE], rows[:, Column.STRESS]
    rows[1:, Column.LEFT], rows[:-1, Column.RIGHT] = phone[:-1], phone[1:]
    rows[2:, Column.FAR_LEFT], rows[:-2, Column.FAR_RIGHT] = phone[:-2], phone[2:]
    rows[1:, Column.LEFT_STRESS], rows[:-1, Column.RIGHT_STRESS] = stress[:-1], stress[1:]
    for opener, value, previous, following in (
        (
            Column.PHONES_BEFORE_IN_SYLLABLE,
            stress,
            Column.PREVIOUS_SYLLABLE_STRESS,
            Column.NEXT_SYLLABLE_STRESS,
        ),
        (
            Column.PHONES_BEFORE_IN_WORD,
            rows[:, Column.FUNCTION_WORD],
            Column.PREVIOUS_FUNCTION_WORD,
            Column.NEXT_FUNCTION_WORD,
        ),
    ):
        opens = rows[:, opener] == 0
        group, values = opens.cumsum(), np.concatenate([[0], value[opens], [0]])
        rows[:, previous], rows[:, following] = values[group - 1], values[group + 1]


def _fill_phrasing(rows: Ints) -> None:
    spoken = rows[:, Column.PHONE] != PAUSE_ID
    pauses = np.flatnonzero(~spoken)
    phrase = np.minimum((~spoken).cumsum() - 1, len(pauses) - 2)
    syllable = spoken & (rows[:, Column.PHONES_BEFORE_IN_SYLLABLE] == 0)
    word = spoken & (rows[:, Column.PHONES_BEFORE_IN_WORD] == 0)
    accent = (rows[:, Column.STRESS] == 1) & (rows[:, Column.FUNCTION_WORD] == 0)
    for opens, inside, before, after in (
        (syllable, spoken, Column.SYLLABLES_BEFORE, Column.SYLLABLES_AFTER),
        (word, spoken, Column.WORDS_BEFORE, Column.WORDS_AFTER),
        (syllable & accent, accent, Column.ACCENTS_BEFORE, Column.ACCENTS_AFTER),
    ):
        count = opens.cumsum()
        rows[:, before] = np.minimum(count - count[pauses[phrase]] - inside, MOST) * spoken
        rows[:, after] = np.minimum(count[pauses[phrase + 1]] - count, MOST) * spoken
    rows[:, Column.LAST_WORD] = spoken & (rows[:, Column.WORDS_AFTER] == 0)
    rows[:, Column.PHRASES_BEFORE] = np.minimum(phrase, MOST)
    rows[:, Column.PHRASES_AFTER] = np.minimum(len(pauses) - 2 - phrase, MOST)
