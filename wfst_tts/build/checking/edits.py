"""Which change to its transcript would make a take fit best: words left out, replaced or put in.

What is put in is any string of phones, so the gain is a likelihood ratio against a free phone loop, as in
Witt and Young's goodness of pronunciation (2000).
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from wfst_tts.build.alignment.graphs import string_graph
from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Word
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled

_PHONE_COST = 15.0  # nats for each phone of the loop
_MOST_WORDS = 3  # in one edit


class WordEdit(NamedTuple):
    """The words from `first` up to `end` give way to `frames` frames of other speech. Either may be none."""

    gain: float  # nats
    first: int
    end: int
    frames: int


def loop_costs(costs: Floats) -> Floats:
    """(frames,) along the best string of any phones, from (frames, densities) `costs`."""
    return costs[np.arange(len(costs)), _loop(costs, STATES, _PHONE_COST)]


def edits(
    words: Sequence[Word | None], inventory: Inventory, costs: Floats, filler: Floats
) -> list[WordEdit]:
    """The best of each edit of `words`, which have a pause (None) at each end.

    `costs` are (frames, densities), and `filler` is the cost of other speech in each frame.
    """
    density = string_graph(words, inventory).density.astype(np.intp)
    ends = STATES * np.cumsum([len(word.phones) if word else 1 for word in words])
    # The least cost of the words up to each, and from each on, if they meet before frame t.
    before = _prefix_costs(costs, density, ends - 1)
    after = _prefix_costs(costs[::-1].copy(), density[::-1].copy(), len(density) - 1 - np.r_[0, ends[:-1]])[
        :, ::-1
    ]
    whole, filled, found = before[-1, -1], np.r_[0, filler.cumsum(dtype=float)], []
    for first in range(1, len(words)):
        leaving = before[first - 1] - filled
        entered = np.minimum.accumulate(leaving) + filled
        for end in range(first, min(first + _MOST_WORDS + 1, len(words))):
            stop = int((entered + after[end]).argmin())
            gain, start = whole - entered[stop] - after[end, stop], int(leaving[: stop + 1].argmin())
            found.append(WordEdit(float(gain), first, end, stop - start))
            found.append(WordEdit(float(whole - (before[first - 1] + after[end]).min()), first, end, 0))
    return found


@compiled
def _prefix_costs(costs: Floats, density: Ints, watched: Ints) -> Floats:
    """(watched, frames + 1) the least cost of a chain's states up to each watched one, over t frames."""
    found = np.full((len(watched), len(costs) + 1), np.inf)
    total = np.full(len(density), np.inf)
    for frame in range(len(costs)):
        for state in range(len(density) - 1, 0, -1):
            total[state] = min(total[state], total[state - 1]) + costs[frame, density[state]]
        total[0] = (total[0] if frame else 0.0) + costs[frame, density[0]]
        found[:, frame + 1] = total[watched]
    return found


@compiled
def _loop(costs: Floats, states: int, phone_cost: float) -> Ints:
    frames, densities = costs.shape
    came = np.empty((frames, densities), np.int32)
    total = np.zeros(densities)
    for frame in range(frames):
        last = states - 1 + states * total[states - 1 :: states].argmin()
        entry = total[last] + phone_cost
        for at in range(densities - 1, -1, -1):
            source, cost = (at - 1, total[at - 1]) if at % states else (last, entry)
            came[frame, at] = source if cost < total[at] else at
            total[at] = min(cost, total[at]) + costs[frame, at]
    path = np.empty(frames, np.int32)
    path[-1] = total.argmin()
    for frame in range(frames - 1, 0, -1):
        path[frame - 1] = came[frame, path[frame]]
    return path
