"""Each phone's linguistic context, as a row of small integers."""

from collections.abc import Sequence
from enum import IntEnum
from functools import lru_cache
from itertools import accumulate, chain, pairwise
from typing import NamedTuple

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
# In these a word's own syllables have a part, and the words around it add theirs.
_SURROUNDINGS = slice(Column.PREVIOUS_SYLLABLE_STRESS, Column.SENTENCE_TYPE)
_OWN_COLUMNS = np.r_[: Column.LEFT, Column.PREVIOUS_SYLLABLE_STRESS : Column.PHRASES_BEFORE]


class _Syllabified(NamedTuple):
    rows: Ints
    function: bool = False
    first_stress: int = 0
    last_stress: int = 0
    syllables: int = 0
    accents: int = 0


_PAUSE = _Syllabified(np.zeros((1, len(Column)), np.uint8))


class Inventory:
    """A phone set, numbered with the pause first, that turns words into context rows."""

    def __init__(self, phones: PhoneSet) -> None:
        self.phones = phones
        self.names = (PAUSE, *sorted(phones.features))
        self.features = (frozenset({PAUSE}), *(phones.features[name] for name in self.names[1:]))
        self.ids = {name: number for number, name in enumerate(self.names)}
        self._vowel = [VOWEL in features for features in self.features]
        self._sonority = [max((_SONORITY.get(name, 0) for name in each), default=0) for each in self.features]
        self._word = lru_cache(_REMEMBERED_WORDS)(self._syllabified)

    def __reduce__(self) -> tuple[type, tuple[PhoneSet]]:
        return Inventory, (self.phones,)

    def contexts(self, words: Sequence[Word | None], sentence_type: SentenceType) -> Ints:
        """(phones, columns) rows for words and pauses (None), which start and end with a pause."""
        return self.joined_contexts([(words, sentence_type)])[0]

    def joined_contexts(
        self, sentences: Sequence[tuple[Sequence[Word | None], SentenceType]]
    ) -> tuple[Ints, Ints]:
        """The rows of several sentences end to end, and how many each has."""
        spelt = [
            [self._word(word.phones, word.function) if word else _PAUSE for word in words]
            for words, _ in sentences
        ]
        sizes = [[len(word.rows) for word in words] for words in spelt]
        lengths, by_word = np.array([*map(sum, sizes)]), np.array([*chain(*sizes)])
        rows = np.concatenate([word.rows for word in chain(*spelt)])
        around = np.minimum(np.fromiter(chain.from_iterable(map(_surroundings, spelt)), int), MOST)
        surroundings = around.astype(np.uint8).reshape(len(by_word), -1).repeat(by_word, axis=0)
        surroundings[:, :2] *= rows[:, Column.SYLLABLES_BEFORE_IN_WORD : Column.FUNCTION_WORD] == 0
        surroundings += rows[:, _SURROUNDINGS]
        rows[:, _SURROUNDINGS] = np.minimum(surroundings, MOST)
        phone, stress = rows[:, Column.PHONE], rows[:, Column.STRESS]
        rows[1:, Column.LEFT], rows[:-1, Column.RIGHT] = phone[:-1], phone[1:]
        rows[2:, Column.FAR_LEFT], rows[:-2, Column.FAR_RIGHT] = phone[:-2], phone[2:]
        ends = lengths.cumsum()  # only these two columns reach over the pauses into another sentence
        rows[ends - lengths, Column.FAR_LEFT] = rows[ends - 1, Column.FAR_RIGHT] = PAUSE_ID
        rows[1:, Column.LEFT_STRESS], rows[:-1, Column.RIGHT_STRESS] = stress[:-1], stress[1:]
        rows[:, Column.LAST_WORD] = (phone != PAUSE_ID) & (rows[:, Column.WORDS_AFTER] == 0)
        rows[:, Column.SENTENCE_TYPE] = np.repeat([kind for _, kind in sentences], lengths)
        probabilities = accent_probabilities([word for words, _ in sentences for word in words])
        return with_prominence(rows, prominence_level(probabilities)), lengths

    def word_rows(self, phones: tuple[str, ...], function: bool) -> Ints:
        """Rows for one word, as if nothing stood around it."""
        return self._word(phones, function).rows

    def _syllabified(self, phones: tuple[str, ...], function: bool) -> _Syllabified:
        split = [self.phones.split(symbol) for symbol in phones]
        if unknown := [name for name, _ in split if name not in self.ids]:
            known = " ".join(self.names)
            raise TextError(f"the voice has no phone {unknown[0]!r}; its phones are: {known}")
        ids = [self.ids[name] for name, _ in split]
        syllables = self._syllables(ids)
        stresses = [0, *(split[nucleus][1] for _, nucleus, _ in syllables), 0]
        accents = [0, *accumulate(stress == 1 and not function for stress in stresses[1:-1])]
        values: list[int] = []
        for before, (first, nucleus, end) in enumerate(syllables):
            after, (previous, stress, following) = len(syllables) - before - 1, stresses[before : before + 3]
            around = (
                previous,
                following,
                0,
                0,
                before,
                after,
                0,
                0,
                accents[before],
                accents[-1] - accents[before + 1],
            )
            for at in range(first, end):
                part = NUCLEUS + (at > nucleus) - (at < nucleus)
                values += (
                    ids[at],
                    stress,
                    part,
                    at - first,
                    end - at - 1,
                    at,
                    len(ids) - at - 1,
                    before,
                    after,
                    function,
                    *around,
                )
        found = np.array(values).reshape(len(ids), -1)
        rows = np.zeros((len(ids), len(Column)), np.uint8)
        rows[:, _OWN_COLUMNS], rows[:, Column.PHONE] = np.minimum(found, MOST), ids
        return _Syllabified(rows, function, stresses[1], stresses[-2], len(syllables), accents[-1])

    def _syllables(self, ids: list[int]) -> list[tuple[int, int, int]]:
        """(first, nucleus, end) of each syllable. An onset is one consonant, or two that rise steeply."""
        nuclei = [at for at, phone in enumerate(ids) if self._vowel[phone]] or [len(ids) - 1]
        sonority = [self._sonority[phone] for phone in ids]
        starts = [0]
        for previous, nucleus in pairwise(nuclei):
            between = nucleus - previous - 1
            cluster = between >= 2 and sonority[nucleus - 1] - sonority[nucleus - 2] >= 2
            starts.append(nucleus - (2 if cluster else min(between, 1)))
        return list(zip(starts, nuclei, [*starts[1:], len(ids)], strict=True))


def accent_probabilities(words: Sequence[Word | None]) -> Floats:
    """(phones,) that of each phone's word, and 0 for a pause."""
    probabilities = np.array([word.accent_probability if word else 0.0 for word in words])
    return probabilities.repeat([len(word.phones) if word else 1 for word in words])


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


def _surroundings(words: Sequence[_Syllabified]) -> list[int]:
    """For each word and pause in turn, what the others add to the columns of `_SURROUNDINGS`."""
    pauses = [at for at, word in enumerate(words) if word is _PAUSE]
    syllables = [0, *accumulate([word.syllables for word in words])]
    accents = [0, *accumulate([word.accents for word in words])]
    found: list[int] = []
    phrase, last = -1, max(len(pauses) - 2, 0)
    for at, (previous, word, following) in enumerate(
        zip([_PAUSE, *words], words, [*words[1:], _PAUSE], strict=False)
    ):
        found += previous.last_stress, following.first_stress, previous.function, following.function
        if word is _PAUSE:
            phrase = min(phrase + 1, last)
            found += 0, 0, 0, 0, 0, 0
        else:
            start, end = pauses[phrase] + 1, pauses[phrase + 1]
            found += syllables[at] - syllables[start], syllables[end] - syllables[at + 1]
            found += at - start, end - at - 1
            found += accents[at] - accents[start], accents[end] - accents[at + 1]
        found += phrase, last - phrase
    return found
