"""Sentences that were spoken apart, put end to end on one running clock."""

from collections.abc import Iterable, Iterator

import numpy as np

from wfst_tts.linguistic.lattice import Source
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, Ints, Samples, record
from wfst_tts.selection.units import HALVES
from wfst_tts.speech import Speech, Timing, UnitTiming


@record
class Passage:
    """A spoken utterance."""

    utterance: Utterance
    samples: Samples
    halves: Ints  # the samples between half-phones; each end's pause has only its inner half
    units: list[tuple[int, str, str]]  # each half-phone's number, name and recording, if it has a unit
    unit_costs: Floats  # (2, units) target and join
    cost: float

    @property
    def edges(self) -> Ints:
        """(phones + 1,) the samples between phones."""
        return np.concatenate([[0], self.halves[1::HALVES], self.halves[-1:]])[
            : len(self.utterance.phones) + 1
        ]


def timeline(passages: Iterable[Passage], rate: int) -> Iterator[Speech]:
    """A chunk for each passage, timed from the start of the first."""
    elapsed, after_break, silence = 0, False, 0
    source: Source | None = None
    for passage in passages:
        utterance, edges = passage.utterance, passage.edges
        if after_break and not utterance.pauses[0].exact:
            edges = np.maximum(edges, edges[1])  # a break lasts as long as it says, with no lead-in after it
        elif utterance.pauses[0].strength:
            edges = np.maximum(edges, min(silence, edges[1]))  # a paragraph's pause has already begun
        start, end = edges[[0, -1]].tolist()
        times = ((edges + (elapsed - start)) / rate).tolist()
        halves = ((np.maximum(passage.halves, edges[0]) + (elapsed - start)) / rate).tolist()
        units = tuple(
            UnitTiming(unit, halves[at], halves[at + 1], name, recording)
            for at, (unit, name, recording) in enumerate(passage.units)
        )
        for unit, target, join in zip(units, *passage.unit_costs.tolist(), strict=True):
            unit.target_cost, unit.join_cost = target, join
        words, phones, marks = _timings(utterance, times)
        spoken = [word for word in utterance.words if word and word.text]
        for timing, word in zip(words, spoken, strict=True):
            if word.source:
                timing.char_start, timing.char_end, written = word.source
                timing.written, source = "" if word.source == source else written, word.source
        yield Speech(passage.samples[start:end], rate, words, phones, marks, passage.cost, units)
        elapsed, silence = elapsed + end - start, int(edges[-1] - edges[-2])
        after_break = utterance.pauses[-1].exact


def _timings(
    utterance: Utterance, times: list[float]
) -> tuple[tuple[Timing, ...], tuple[Timing, ...], tuple[Timing, ...]]:
    """Words, phones and marks, from the (phones + 1) times between phones."""
    first = utterance.first_phones
    phones = map(Timing, utterance.phones, times, times[1:])
    spans = [
        Timing(word.text if word else "", times[first[at]], times[first[at + 1]])
        for at, word in enumerate(utterance.words)
    ]
    marks = []
    for place, share, name in utterance.marks:
        time = spans[place].start + share * (spans[place].end - spans[place].start)
        marks.append(Timing(name, time, time))
    return (
        tuple(word for word in spans if word.text),
        tuple(phone for phone in phones if phone.end > phone.start),
        tuple(marks),
    )
