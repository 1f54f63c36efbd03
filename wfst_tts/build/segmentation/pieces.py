"""Cutting the runs of a chapter into sentences, at its pauses."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wfst_tts.audio.filterbank import HOPS_A_SECOND
from wfst_tts.build.segmentation.chain import Chain
from wfst_tts.build.segmentation.runs import Run
from wfst_tts.runtime.arrays import Bools, Ints

# In seconds, for each Juncture: the pause at which a piece ends, and at which it may end beside a departure.
_CUTTING_PAUSE = np.array([1.0, 0.5, 0.8, 0.02])
_CLEAN_PAUSE = np.array([0.25, 0.1, 0.06, 0.02])
_LONGEST = 15 * HOPS_A_SECOND
_SHORTEST = HOPS_A_SECOND  # of a part of a sentence
_MARGIN = round(0.25 * HOPS_A_SECOND)
_SLACK = 3  # frames of a word that a filler beside it may take
_LEAST_STRAY_SPEECH = round(0.4 * HOPS_A_SECOND)  # less is a breath or a click


@dataclass(frozen=True)
class Cut:
    """Words `first` to `end`, read from frame `start` to `stop`."""

    first: int
    end: int
    start: int
    stop: int


def cut_pieces(chain: Chain, runs: Sequence[Run], speech: Bools) -> Iterator[Cut]:
    for run in runs:
        times = run.times.copy()
        early, before = _edge(speech[: times[0, 0]][::-1])
        late, after = _edge(speech[times[-1, 1] :])
        times[0, 0], times[-1, 1] = times[0, 0] - early, times[-1, 1] + late
        pauses = np.concatenate([[before], times[1:, 0] - times[:-1, 1], [after]])
        junctures = chain.juncture[run.first : run.end + 1]
        clean = np.flatnonzero(pauses >= _CLEAN_PAUSE[junctures] * HOPS_A_SECOND)
        if len(clean) < 2:
            continue
        cuts = np.flatnonzero(pauses >= _CUTTING_PAUSE[junctures] * HOPS_A_SECOND)
        fitness = (pauses + 1) / _CUTTING_PAUSE[junctures] * (1 + junctures)
        margins = np.minimum(pauses // 2, _MARGIN)
        for stretch in pairwise(sorted({clean[0], *cuts, clean[-1]})):
            for first, end in _short_enough(times, fitness, *map(int, stretch)):
                edges = times[first, 0] - margins[first], times[end - 1, 1] + margins[end]
                yield Cut(run.first + first, run.first + end, max(int(edges[0]), 0), int(edges[1]))


def stray_speech(pieces: Sequence[Cut], speech: Bools) -> Iterator[tuple[int, int]]:
    """The frames from and to which there is speech between pieces."""
    edges = [0, *(frame for piece in pieces for frame in (piece.start, piece.stop)), len(speech)]
    for start, stop in zip(edges[::2], edges[1::2], strict=True):
        if len(heard := np.flatnonzero(speech[start:stop])) >= _LEAST_STRAY_SPEECH:
            yield start + int(heard[0]), start + int(heard[-1]) + 1


def unread_words(pieces: Sequence[Cut], words: int) -> Iterator[tuple[int, int, int]]:
    """The boundaries around each passage that is in no piece, and the frame at which it was due."""
    done = due = 0
    for piece in [*sorted(pieces, key=lambda piece: piece.first), Cut(words, words, 0, 0)]:
        if piece.first > done:
            yield done, piece.first, due
        if piece.end > done:
            done, due = piece.end, piece.stop


def _edge(beyond: Bools) -> tuple[int, int]:
    """Of the frames that lead away from a run, how many still belong to it, and how many then are quiet."""
    own = int(beyond[: _SLACK + 1].argmin()) if len(beyond) else 0
    heard = np.flatnonzero(beyond[own : own + 2 * _MARGIN])
    return own, int(heard[0]) if len(heard) else 2 * _MARGIN


def _short_enough(times: Ints, fitness: Ints, first: int, end: int) -> Iterator[tuple[int, int]]:
    """The words between two boundaries, cut again and again where that is fittest."""
    while times[end - 1, 1] - times[first, 0] > _LONGEST:
        inner = np.arange(first + 1, end)
        since, left = times[inner - 1, 1] - times[first, 0], times[end - 1, 1] - times[inner, 0]
        inner = inner[(np.minimum(since, left) >= _SHORTEST) & (since <= _LONGEST)]
        if not len(inner):
            break
        cut = int(inner[fitness[inner].argmax()])
        yield first, cut
        first = cut
    yield first, end
