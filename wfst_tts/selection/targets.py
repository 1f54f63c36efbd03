"""The Target machine: half-phones in context, on a string of words or on a whole lattice."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wfst_tts.linguistic.contexts import PAUSE_ID, Column, Inventory
from wfst_tts.linguistic.lattice import Pause, Sentence, Word
from wfst_tts.runtime.arrays import Floats, Ints, record, slices
from wfst_tts.selection.units import HALVES, context_features, kinds


@record
class Targets:
    """An acyclic graph from state 0 to its highest state, with one half-phone on each arc.

    It runs from the second half of a pause to the first half of a pause. The strings of several sentences
    may lie end to end, with no state in common, to go through a stage together.
    """

    contexts: Ints  # (phones, columns)
    phone: Ints  # (targets,) the row of `contexts`
    kind: Ints
    context_features: Ints  # (targets, CONTEXT_FEATURES)
    source: Ints
    target: Ints
    weight: Floats  # in the text lattice's nats
    lengths: Sequence[int] = ()  # the phones of each string; a lattice has none

    def __len__(self) -> int:
        return len(self.kind)

    @property
    def half(self) -> Ints:
        """Each target's place among all the halves of the phones."""
        return HALVES * self.phone + self.kind % HALVES

    @property
    def sizes(self) -> list[int]:
        """The targets of each string."""
        return [HALVES * (length - 1) for length in self.lengths]

    def strings(self) -> Iterator[tuple[slice, slice, "Targets"]]:
        """Each string's rows of `contexts`, its targets, and the string alone."""
        for phones, halves in zip(slices(self.lengths), slices(self.sizes), strict=True):
            count = halves.stop - halves.start
            steps = np.arange(count + 1)
            own = self.contexts[phones], self.phone[halves] - phones.start, self.kind[halves]
            arcs = steps[:-1], steps[1:], self.weight[halves]
            yield phones, halves, Targets(*own, self.context_features[halves], *arcs, [len(own[0])])


def string_targets(contexts: Ints, lengths: Ints) -> Targets:
    """The targets of phone strings of these lengths."""
    ends, inner = HALVES * lengths.cumsum(), np.ones(HALVES * len(contexts), bool)
    inner[ends - HALVES * lengths] = inner[ends - 1] = False
    half = inner.nonzero()[0]
    return _targets(contexts, half, half - 1, half, np.zeros(len(half)), lengths.tolist())


def _targets(
    contexts: Ints, half: Ints, source: Ints, target: Ints, weight: Floats, lengths: Sequence[int] = ()
) -> Targets:
    kind, shared = kinds(contexts[:, Column.PHONE]), context_features(contexts)
    return Targets(contexts, half // HALVES, kind[half], shared[half], source, target, weight, lengths)


class _Step(NamedTuple):
    """A word or a pause, after the arcs that lead to it and add no sound."""

    source: int
    target: int
    word: Word | None
    weight: float
    arcs: tuple[int, ...]


def lattice_targets(
    sentence: Sentence, inventory: Inventory, substitutes: Ints
) -> tuple[Targets, list[tuple[int, ...]]]:
    """The targets of every path, with the arcs of the sentence that each target commits to.

    A state is a point between two phones together with their names, so each target knows its neighbours.
    `substitutes` maps each phone to one that the voice has.
    """
    steps = _steps(sentence)
    pause = np.zeros((1, len(Column)), np.uint8)
    blocks = [inventory.word_rows(s.word.phones, s.word.function) if s.word else pause for s in steps]
    phones = [substitutes[block[:, Column.PHONE]].tolist() for block in blocks]
    arriving, departing = defaultdict(set), defaultdict(set)
    for step, ids in zip(steps, phones, strict=True):
        arriving[step.target].add(ids[-1])
        departing[step.source].add(ids[0])

    states: dict[tuple[int, ...], int] = defaultdict(lambda: len(states))
    rows: list[tuple[int, ...]] = []
    links: list[tuple[int, int, float]] = []
    commits: list[tuple[int, ...]] = []
    offset = 0
    for number, (step, ids) in enumerate(zip(steps, phones, strict=True)):
        lefts = sorted(arriving[step.source]) or [PAUSE_ID]
        rights = sorted(departing[step.target]) or [PAUSE_ID]
        last_word = bool(step.word) and rights == [PAUSE_ID]
        for at, phone in enumerate(ids):
            opens, closes = at == 0, at == len(ids) - 1
            for left in lefts if opens else ids[at - 1 : at]:
                for right in rights if closes else ids[at + 1 : at + 2]:
                    source = states[(step.source, left, phone) if opens else (number, at)]
                    middle = states[(len(rows),)]
                    target = states[(step.target, phone, right) if closes else (number, at + 1)]
                    rows.append((offset + at, phone, left, right, last_word))
                    links += (source, middle, step.weight * opens), (middle, target, 0.0)
                    commits += step.arcs * opens, ()
        offset += len(ids)

    row, *known = np.array(rows).T
    contexts = np.concatenate(blocks)[row]
    contexts[:, (Column.PHONE, Column.LEFT, Column.RIGHT, Column.LAST_WORD)] = np.transpose(known)
    sources, ends, weights = (np.array(column) for column in zip(*links, strict=True))
    # The outer halves of the outer pauses are dropped, and their middles become the start and the end.
    first, last = sources == 0, ends == states[steps[-1].target, PAUSE_ID, PAUSE_ID]
    sources[np.roll(first, 1)], ends[np.roll(last, -1)] = 0, len(states)
    half = np.flatnonzero(~first & ~last)
    targets = _targets(contexts, half, sources[half], ends[half], weights[half])
    return targets, [commits[at] for at in half]


def _steps(sentence: Sentence) -> Sequence[_Step]:
    """The lattice with a pause at each end, without silent arcs, and with runs of pauses as one.

    State 2n is the lattice's state n reached by a word; 2n + 1 is the same reached by a pause.
    """
    leaving = defaultdict(list)
    for number, arc in enumerate(sentence.arcs):
        leaving[arc.source].append((number, arc))
    final, end = sentence.final, -2
    steps, waiting, seen = [_Step(-1, 1, None, 0.0, ())], [1], {1, end}
    while waiting:
        origin = waiting.pop()
        reached: dict[int, tuple[float, tuple[int, ...]]] = {origin: (0.0, ())}
        found = []
        while reached:
            state = min(reached)
            weight, arcs = reached.pop(state)
            paused_on_the_way = state % 2 > origin % 2
            if state // 2 == final and origin % 2 == 0:
                found.append(_Step(origin, end, None, weight, arcs))
            for number, arc in leaving[state // 2]:
                onward = weight + arc.weight, (*arcs, number)
                if not isinstance(arc.token, Word):
                    target = 2 * arc.target + (state % 2 or isinstance(arc.token, Pause))
                    reached[target] = min(onward, reached.get(target, onward))
                elif paused_on_the_way:
                    found.append(_Step(origin, state, None, weight, arcs))
                else:
                    found.append(_Step(origin, 2 * arc.target, arc.token, *onward))
        for step in dict.fromkeys(found):
            steps.append(step)
            if step.target not in seen:
                seen.add(step.target)
                waiting.append(step.target)
    return sorted(steps, key=lambda step: step.target == end)
