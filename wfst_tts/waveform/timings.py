"""Sentences that were spoken apart, put end to end on one running clock."""

from collections.abc import Iterable, Iterator

import numpy as np

from wfst_tts.linguistic.lattice import Source
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Ints, Samples, record
from wfst_tts.selection.units import HALVES
from wfst_tts.speech import Speech, Timing, UnitTiming


@record
class Passage:
    """A spoken utterance, of which the words and pauses in `part` are to be heard."""

    utterance: Utterance
    samples: Samples
    halves: Ints  # the samples between half-phones; each end's pause has only its inner half
    units: list[tuple[int, str, str]]  # each half-phone's number, name and recording, if it has a unit
    cost: float
    part: range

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
        utterance, edges, part = passage.utterance, passage.edges, passage.part
        if after_break and not utterance.pauses[0].exact:
            edges = np.maximum(edges, edges[1])  # a break lasts as long as it says, with no lead-in after it
        elif utterance.pauses[0].strength:
            edges = np.maximum(edges, min(silence, edges[1]))  # a paragraph's pause has already begun
        first = utterance.first_phones
        start, end = edges[[first[part.start], first[part.stop]]].tolist()
        times = ((edges + (elapsed - start)) / rate).tolist()
        halves = ((np.maximum(passage.halves, edges[0]) + (elapsed - start)) / rate).tolist()
        heard = range(len(passage.units))[
            max(HALVES * first[part.start] - 1, 0) : HALVES * first[part.stop] - 1
        ]
        units = tuple(
            UnitTiming(passage.units[at][0], halves[at], halves[at + 1], *passage.units[at][1:])
            for at in heard
        )
        words, phones, marks = _timings(utterance, part, times)
        spoken = [word for word in utterance.words[part.start : part.stop] if word and word.text]
        for timing, word in zip(words, spoken, strict=True):
            if word.source:
                timing.char_start, timing.char_end, written = word.source
                timing.written, source = "" if word.source == source else written, word.source
        yield Speech(passage.samples[start:end], rate, words, phones, marks, passage.cost, units)
        elapsed, silence = elapsed + end - start, int(edges[-1] - edges[-2])
        after_break = utterance.pauses[-1].exact and part.stop == len(utterance.words)


def _timings(
    utterance: Utterance, part: range, times: list[float]
) -> tuple[tuple[Timing, ...], tuple[Timing, ...], tuple[Timing, ...]]:
    """Words, phones and marks, from the (phones + 1) times between phones."""
    first, names = utterance.first_phones, utterance.phones
    phones = [
        Timing(names[at], times[at], times[at + 1]) for at in range(first[part.start], first[part.stop])
    ]
    spans = {
        at: Timing(word.text if (word := utterance.words[at]) else "", times[first[at]], times[first[at + 1]])
        for at in part
    }
    marks = []
    for place, share, name in utterance.marks:
        if place in part:
            time = spans[place].start + share * (spans[place].end - spans[place].start)
            marks.append(Timing(name, time, time))
    return (
        tuple(word for word in spans.values() if word.text),
        tuple(phone for phone in phones if phone.end > phone.start),
        tuple(marks),
    )
