"""Needs: the sounds and words that a sentence asks of a voice, and the worth of recording each."""

from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Iterator, Sequence
from enum import IntEnum
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wfst_tts.linguistic.lattice import Pause, Strength, Tune
from wfst_tts.linguistic.phones import PAUSE, PhoneSet
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Bools, Floats, Ints


class Level(IntEnum):
    PHONE = 0
    DIPHONE = 1
    PLACED_DIPHONE = 2  # with its stresses, and how its phrase ends if it is in the last word
    TRIPHONE = 3
    WORD = 4  # in one place in a phrase
    WORD_PAIR = 5


class Boundary(NamedTuple):
    """A pause, as far as it changes how the word before it is said."""

    ends_sentence: bool
    tune: Tune | None

    @classmethod
    def of(cls, pause: Pause) -> "Boundary":
        return cls((pause.strength or Strength.SENTENCE) >= Strength.SENTENCE, pause.tune)


class PlacedWord(NamedTuple):
    """A word in its place in a phrase."""

    text: str
    starts_sentence: bool | None  # None inside a phrase, and False after a comma
    boundary: Boundary | None  # after it


Need = tuple[Level, Hashable]

_UNHEARD_PHONE = 1000.0  # a factor on its worth, since the voice would say another phone
_DIMINISHING = 2.0  # the nth recording of a need is worth n to the minus this of the first


def placed_words(utterance: Utterance) -> list[PlacedWord | None]:
    """Each of the utterance's words, and None for each pause."""
    pauses = map(Boundary.of, utterance.pauses)
    beside = [None if word else next(pauses) for word in utterance.words]
    return [
        PlacedWord(word.text.lower(), before.ends_sentence if before else None, after) if word else None
        for word, before, after in zip(utterance.words, [None, *beside], [*beside[1:], None], strict=False)
    ]


def needs(utterance: Utterance, phones: PhoneSet) -> Iterator[tuple[Need, int, int]]:
    """Each need, with the first and the end of the utterance's phones that have it."""
    symbols, first, words = utterance.phones, utterance.first_phones, placed_words(utterance)
    names = [symbol if symbol == PAUSE else phones.split(symbol)[0] for symbol in symbols]
    for number, word in enumerate(words[:-1]):
        start, end = first[number : number + 2]
        for at in range(start, end):
            yield (Level.DIPHONE, (names[at], names[at + 1])), at, at + 2
            if word:
                yield (Level.PHONE, names[at]), at, at + 1
                yield (Level.PLACED_DIPHONE, (*symbols[at : at + 2], word.boundary)), at, at + 2
                yield (Level.TRIPHONE, (names[at - 1], symbols[at], names[at + 1])), at - 1, at + 2
        if word:
            yield (Level.WORD, word), start, end
    for number, (word, following) in enumerate(pairwise(words)):
        if word and following:
            yield (Level.WORD_PAIR, (word.text, following.text)), first[number], first[number + 2]


def count_needs(utterances: Iterable[Utterance], phones: PhoneSet) -> Counter[Need]:
    return Counter(need for utterance in utterances for need, _, _ in needs(utterance, phones))


class Ledger:
    """The needs of a domain, with how much each is wanted and how often it is held. They go by number.

    A need's worth falls with each recording of it, so no one lack draws many prompts: the sum is a
    submodular function of features (Wei and others, 2014). The `essential` levels are to be held in full.
    """

    def __init__(
        self, numbered: Sequence[Need], demand: Floats, held: Counter[Need], essential: Collection[Level]
    ) -> None:
        self.level = np.array([level for level, _ in numbered], int)
        self.held = np.array([held[need] for need in numbered], int)
        self._demand = demand
        self._essential = np.isin(self.level, list(essential))

    def worth(self, numbers: Ints) -> Floats:
        """What one more recording of each would add."""
        held = self.held[numbers]
        unheard = np.where((held == 0) & (self.level[numbers] == Level.PHONE), _UNHEARD_PHONE, 1)
        return self._demand[numbers] * unheard * (held + 1.0) ** -_DIMINISHING

    def lacking(self, numbers: Ints) -> Bools:
        """Which are essential and not yet held."""
        return self._essential[numbers] & (self.held[numbers] == 0)
