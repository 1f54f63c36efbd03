"""A long text as one chain of HMM states: each written word in its likeliest pronunciation."""

import re
from array import array
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum

import numpy as np

from wfst_tts.linguistic.contexts import PAUSE_ID, Inventory
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.runtime.arrays import Ints
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.spans import Break

STATES = 2  # of a phone
PAUSE_DENSITY = PAUSE_ID * STATES


class Juncture(IntEnum):
    """What the text has between two words."""

    NONE = 0
    LINE = 1
    PHRASE = 2
    SENTENCE = 3


@dataclass(frozen=True)
class Chain:
    """Boundary b lies before word b, and one more follows the last. Each has one state, for a pause."""

    density: Ints  # (states,)
    state: Ints  # (words + 1,) of each boundary
    juncture: Ints  # (words + 1,)
    offset: Ints  # (words + 1,) where the text is cut at each boundary

    @property
    def words(self) -> int:
        return len(self.state) - 1

    def phones(self, first: int, end: int) -> int:
        """How many there are between two boundaries."""
        return int(self.state[end] - self.state[first] - (end - first)) // STATES

    def beyond(self, boundary: int, states: int) -> int:
        """The boundary that is so many states after another, or before it, within the text."""
        return min(int(np.searchsorted(self.state, self.state[boundary] + states)), self.words)

    def part(self, first: int, end: int) -> "Chain":
        kept, low = slice(first, end + 1), self.state[first]
        density = self.density[low : self.state[end] + 1]
        return Chain(density, self.state[kept] - low, self.juncture[kept], self.offset[kept])

    def reversed(self) -> "Chain":
        """The same words from last to first: a wrong text that is otherwise like the right one."""
        words = np.split(self.density, self.state[1:])
        density = np.concatenate([*words[-2::-1], words[-1]])
        return Chain(density, self.state[-1] - self.state[::-1], self.juncture[::-1].copy(), self.offset)


def read_chain(text: str, front_end: FrontEnd, inventory: Inventory) -> Chain:
    """A word that the pack cannot read goes with the one before it."""
    density, state, juncture, offset = array("H"), array("q"), array("b"), array("q")
    end, pending = 0, Juncture.SENTENCE
    for sentence in front_end.normalizer.sentences(text):
        for part in sentence.parts:
            if isinstance(part, Break):
                pending = max(
                    pending, Juncture.SENTENCE if part.strength >= Strength.SENTENCE else Juncture.PHRASE
                )
                continue
            said = (front_end.pronouncer.variants(word.text, word.letter) for word in part.readings[0].words)
            phones = [phone for variants in said if variants for phone in variants[0].phones]
            if phones and (part.start >= end or not state):
                gap = text[end : part.start]
                offset.append(end + _cut(gap) if state else 0)
                state.append(len(density))
                juncture.append(max(pending, Juncture.LINE if "\n" in gap else Juncture.NONE))
                density.append(PAUSE_DENSITY)
                pending = Juncture.NONE
            density.extend(_densities(phones, inventory))
            end = max(end, part.end)
    return Chain(
        np.array([*density, PAUSE_DENSITY], np.uint16),
        np.array([*state, len(density)], np.int64),
        np.array([*juncture, Juncture.SENTENCE], np.int8),
        np.array([*offset, len(text)], np.int64),
    )


def _densities(phones: list[str], inventory: Inventory) -> Iterator[int]:
    for phone in phones:
        first = STATES * inventory.ids[inventory.phones.split(phone)[0]]
        yield from range(first, first + STATES)


def _cut(gap: str) -> int:
    """Closing marks stay with the word before, and opening ones go with the next."""
    space = re.match(r"(?s).*\n|.*\s", gap)
    return space.end() if space else len(gap)
