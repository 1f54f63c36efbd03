"""One step of Viterbi beam search with admissible stopping: Sakai, Kawahara and Nakamura (2008).

The paper maximises scores; here costs are minimised, so its upper bounds are lower bounds.
"""

import heapq

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled
from wfst_tts.selection.units import LOG_F0, VOICING

MAXIMISATIONS, STOPPED_EARLY, HYPOTHESES, HYPOTHESES_EXAMINED, UNITS = range(5)


@compiled
def extend(
    leaving: Floats,
    last: Floats,
    own: Floats,
    first: Floats,
    bound: Floats,
    free: Floats,
    pitch_step: float,
    width: int,
    stop_hypotheses: bool,
    stop_units: bool,
    counts: Ints,
) -> tuple[Floats, Ints]:
    """Each unit's best cost (infinite if never examined) and the hypothesis it joins (-1 for `free`).

    Joining hypothesis j to unit k costs `leaving[j] + |last[j] - first[k]| + own[k]`, and more for a step in
    F0. The distance is at least `bound[k]` unless they are recorded neighbours, whose whole cost is
    `free[k]`. Hypotheses come in order of `leaving`. Units with a neighbour come first, and the others in
    order of `own + bound`.
    """
    totals, chosen = np.full(len(own), np.inf), np.full(len(own), -1)
    kept = [-np.inf] * width  # the negated `width` lowest costs so far, as a heap
    counts[UNITS] += len(own)
    for unit in range(len(own)):
        floor = own[unit] + bound[unit]
        if stop_units and free[unit] == np.inf and leaving[0] + floor > -kept[0]:
            break  # equation 3
        best = free[unit]
        counts[MAXIMISATIONS] += 1
        counts[HYPOTHESES] += len(leaving)
        for hypothesis in range(len(leaving)):
            if stop_hypotheses and leaving[hypothesis] + floor > best:
                counts[STOPPED_EARLY] += 1
                break  # equation 2
            counts[HYPOTHESES_EXAMINED] += 1
            square = np.float32(0)
            for feature in range(last.shape[1]):
                gap = last[hypothesis, feature] - first[unit, feature]
                square += gap * gap
            cost = leaving[hypothesis] + np.sqrt(square) + own[unit]
            if last[hypothesis, VOICING] > 0 and first[unit, VOICING] > 0:
                cost += pitch_step * (last[hypothesis, LOG_F0] - first[unit, LOG_F0]) ** 2
            if cost < best:
                best, chosen[unit] = cost, hypothesis
        totals[unit] = best
        if best < -kept[0]:
            heapq.heapreplace(kept, -best)
    return totals, chosen
