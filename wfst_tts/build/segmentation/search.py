"""Viterbi search of a window of speech in a text, which the speech may join and leave anywhere.

Each boundary has a filler state beside its pause. A filler takes speech that is not in the text, and passes
to the next boundary's filler in no time, which skips a word.
"""

from dataclasses import dataclass

import numpy as np

from wfst_tts.build.alignment.mixtures import frame_costs
from wfst_tts.build.segmentation.chain import PAUSE_DENSITY, Chain
from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.runtime.jit import compiled

# In nats, for each Juncture.
_PAUSE = np.array([8, 4, 0, 0], np.float32)
_NO_PAUSE = np.array([0, 0, 2, 10], np.float32)
_DEPARTURE = np.array([60, 35, 35, 20], np.float32)  # of leaving the text, and again of coming back
_WORST_SHORTFALL = 12  # so that a few odd frames do not outweigh a sentence
_SKIPPED_WORD = 0.02  # so that of two equal passages the nearer is taken

_STAY, _STEP, _PAST_PAUSE, _FROM_FILLER, _FROM_PAUSE, _SKIP = range(6)


@dataclass(frozen=True)
class FramePath:
    """A row for each frame."""

    state: Ints  # in the chain; a filler has its boundary's
    filler: Bools


def shortfalls(coefficients: Floats, observed: Floats) -> Floats:
    """(frames, densities): by how many nats each density fits each frame worse than the best does."""
    costs = frame_costs(coefficients, observed).min(axis=1)
    return np.minimum(costs - costs.min(axis=1, keepdims=True), _WORST_SHORTFALL)


def last_boundary(chain: Chain, costs: Floats, filler: float) -> int:
    """Where in a text of any length the window's speech ends. It may start anywhere. No path is kept."""
    state, _ = _search(chain, costs, filler, True, 1)[0]
    return int(np.searchsorted(chain.state, state))


def best_path(chain: Chain, costs: Floats, filler: float, anywhere: bool) -> FramePath:
    """A filler costs `filler` a frame. The speech starts at the first boundary, unless `anywhere`."""
    (state, in_filler), taken, filler_taken = _search(chain, costs, filler, anywhere, len(costs))
    boundary = np.searchsorted(chain.state, np.arange(len(chain.density)), "right") - 1
    return FramePath(*_trace(state, in_filler, taken, filler_taken, chain.state, boundary))


def _search(
    chain: Chain, costs: Floats, filler: float, anywhere: bool, kept: int
) -> tuple[tuple[int, bool], Ints, Ints]:
    total = np.full(len(chain.density), 0 if anywhere else np.inf, np.float32)
    total[0] = 0
    fillers = np.full(len(chain.state), 0 if anywhere else np.inf, np.float32)
    filler_costs = np.minimum(costs[:, PAUSE_DENSITY], filler) if filler < np.inf else costs[:, 0] + np.inf
    links = np.column_stack([_PAUSE, _NO_PAUSE, _DEPARTURE])[chain.juncture]
    taken, filler_taken = np.zeros((kept, len(total)), np.uint8), np.zeros((kept, len(fillers)), np.uint8)
    _forward(costs, filler_costs, chain.density, chain.state, links, total, fillers, taken, filler_taken)
    if fillers.min() < total.min():
        return (int(chain.state[fillers.argmin()]), True), taken, filler_taken
    return (int(total.argmin()), False), taken, filler_taken


@compiled
def _forward(
    costs: Floats,
    filler_costs: Floats,
    density: Ints,
    pause_state: Ints,
    links: Floats,
    total: Floats,
    fillers: Floats,
    taken: Ints,
    filler_taken: Ints,
) -> None:
    """Leaves the last costs in `total` and `fillers`, and the steps taken in as many rows as there are."""
    best, never = np.empty_like(total), np.float32(np.inf)
    for frame in range(len(costs)):
        steps, filler_steps, row = taken[frame % len(taken)], filler_taken[frame % len(taken)], costs[frame]
        later, earlier, later_best, later_steps = total[1:], total[:-1], best[1:], steps[1:]
        for at in range(len(later)):
            later_steps[at] = earlier[at] < later[at]
            later_best[at] = min(earlier[at], later[at])
        skipping = never
        for boundary in range(len(pause_state)):
            at = pause_state[boundary]
            word, pause, filler = total[at - 1] if at else never, total[at], fillers[boundary]
            cost, step = pause, _STAY
            if word + links[boundary, 0] < cost:
                cost, step = word + links[boundary, 0], _STEP
            if filler + links[boundary, 2] < cost:
                cost, step = filler + links[boundary, 2], _FROM_FILLER
            best[at], steps[at] = cost, step
            if at + 1 < len(total) and word + links[boundary, 1] < best[at + 1]:
                best[at + 1], steps[at + 1] = word + links[boundary, 1], _PAST_PAUSE
            cost, step = filler, _STAY
            if min(word, pause) + links[boundary, 2] < cost:
                cost, step = min(word, pause) + links[boundary, 2], _STEP if word < pause else _FROM_PAUSE
            if skipping < cost:
                cost, step = skipping, _SKIP
            fillers[boundary], filler_steps[boundary] = cost + filler_costs[frame], step
            skipping = cost + np.float32(_SKIPPED_WORD)
        for at in range(len(total)):
            total[at] = best[at] + row[density[at]]


@compiled
def _trace(
    state: int, in_filler: bool, taken: Ints, filler_taken: Ints, pause_state: Ints, boundary: Ints
) -> tuple[Ints, Bools]:
    states, fillers = np.empty(len(taken), np.int64), np.empty(len(taken), np.bool_)
    for frame in range(len(taken) - 1, -1, -1):
        states[frame], fillers[frame] = state, in_filler
        if in_filler:
            while filler_taken[frame, boundary[state]] == _SKIP:
                state = pause_state[boundary[state] - 1]
            step = filler_taken[frame, boundary[state]]
        else:
            step = taken[frame, state]
        in_filler = step == _FROM_FILLER or (in_filler and step == _STAY)
        state -= 1 if step == _STEP else 2 if step == _PAST_PAUSE else 0
    return states, fillers
