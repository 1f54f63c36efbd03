"""A transcript as a graph of HMM states: its pronunciations in parallel, a pause allowed between words."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import groupby

import numpy as np

from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import PAUSE_ID, Inventory
from wfst_tts.linguistic.lattice import Sentence, Word
from wfst_tts.runtime.arrays import Floats, Ints

PAUSE_COST = 30.0
_INNER_PAUSE_REPEATS = 3  # each state is passed this often, so that a stop's closure is too short for a pause
_LATTICE_SCALE = 4.0  # frames are far from independent, so their evidence needs a heavier prior

Ends = list[tuple[int, float]]


@dataclass(frozen=True)
class Graph:
    """States in topological order, from the first to the last. Each may also loop on itself."""

    density: Ints  # (states,) the Gaussian mixture of each
    slot: Ints  # (states,) which phone of the graph it belongs to
    first_link: Ints  # (states + 1,) where its predecessors start in `link` and `link_cost`
    link: Ints
    link_cost: Floats
    window: Ints  # (states, 2) the frames that it may take, the second excluded
    word_of_slot: Ints  # index into `words`
    words: tuple[Word | None, ...]  # None is a pause


def density_count(inventory: Inventory) -> int:
    """Stressed and unstressed vowels have separate models."""
    return 2 * len(inventory.names) * STATES


@dataclass
class _Builder:
    inventory: Inventory
    density: list[int] = field(default_factory=list)
    slot: list[int] = field(default_factory=list)
    links: list[Ends] = field(default_factory=list)
    word_of_slot: list[int] = field(default_factory=list)
    words: list[Word | None] = field(default_factory=list)

    def add(self, word: Word | None, ends: Ends, cost: float = 0.0, repeats: int = 1) -> Ends:
        """Chain a word's states after `ends`, and return its own end."""
        ends = [(state, before + cost) for state, before in ends]
        for model in [self._model(symbol) for symbol in word.phones] if word else [2 * PAUSE_ID]:
            for state in range(STATES * repeats):
                self.density.append(model * STATES + state // repeats)
                self.slot.append(len(self.word_of_slot))
                self.links.append(ends)
                ends = [(len(self.links) - 1, 0.0)]
            self.word_of_slot.append(len(self.words))
        self.words.append(word)
        return ends

    def _model(self, symbol: str) -> int:
        name, stress = self.inventory.phones.split(symbol)
        return 2 * self.inventory.ids[name] + (stress > 0)

    def graph(self, boundaries: Ints | None = None) -> Graph:
        slot = np.array(self.slot, np.int32)
        window = np.tile([0, np.iinfo(np.int32).max], (len(slot), 1))
        if boundaries is not None:
            window = np.column_stack([boundaries[slot], boundaries[slot + 1]])
        return Graph(
            density=np.array(self.density, np.int32),
            slot=slot,
            first_link=np.cumsum([0, *map(len, self.links)], dtype=np.int32),
            link=np.array([state for ends in self.links for state, _ in ends], np.int32),
            link_cost=np.array([cost for ends in self.links for _, cost in ends], np.float32),
            window=window.astype(np.int32),
            word_of_slot=np.array(self.word_of_slot, np.int32),
            words=tuple(self.words),
        )


def lattice_graph(sentence: Sentence, inventory: Inventory) -> Graph:
    """Every path of the lattice. Pauses are found in the audio, whatever the punctuation says."""
    builder = _Builder(inventory)
    lead = builder.add(None, [])
    arriving: dict[int, Ends] = {0: lead}
    for source, group in groupby(sentence.arcs, lambda arc: arc.source):
        arcs, ends = list(group), arriving[source]
        after_word = [end for end in ends if end[0] != lead[0][0]]
        paused: Ends = []
        if after_word and any(isinstance(arc.token, Word) for arc in arcs):
            paused = builder.add(None, after_word, PAUSE_COST, _INNER_PAUSE_REPEATS)
        for arc in arcs:
            cost = _LATTICE_SCALE * arc.weight
            if isinstance(arc.token, Word):
                reached = builder.add(arc.token, ends + paused, cost)
            else:
                reached = [(state, before + cost) for state, before in ends]
            known = arriving.setdefault(arc.target, [])
            known += [end for end in reached if end not in known]
    builder.add(None, arriving[sentence.final])
    return builder.graph()


def string_graph(words: Sequence[Word | None], inventory: Inventory, boundaries: Ints | None = None) -> Graph:
    """One string of words and pauses; with (phones + 1,) `boundaries`, each phone keeps to its frames."""
    builder = _Builder(inventory)
    ends: Ends = []
    for word in words:
        ends = builder.add(word, ends)
    return builder.graph(boundaries)
