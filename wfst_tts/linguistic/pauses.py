"""Pause lengths for each strength of break, from as many of a speaker's pauses as there are."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.linguistic.lattice import Strength
from wfst_tts.runtime.arrays import Floats

# What is assumed of a speaker until their pauses say otherwise.
PRIOR_SECONDS = {
    Strength.WEAK: 0.12,
    Strength.COMMA: 0.2,
    Strength.CLAUSE: 0.28,
    Strength.SENTENCE: 0.35,
    Strength.PARAGRAPH: 0.7,
}
SHORTEST_SECONDS = 0.06  # the aligner's shorter pauses are mostly the closures of stops
LONGEST_SECONDS = 2.0
_PRIOR_PAUSES = 10  # how many measured pauses the prior is worth


def pause_lengths(measured: Sequence[tuple[Strength, float]]) -> Floats:
    """(strengths,) seconds, weakest first, from pauses' strengths and lengths.

    A strength that was seldom recorded, as a paragraph's end is, has its prior length at the speaker's pace.
    """
    prior = np.log(list(PRIOR_SECONDS.values()))
    kept = [pause for pause in measured if SHORTEST_SECONDS <= pause[1] <= LONGEST_SECONDS]
    strength = np.array([strength - Strength.WEAK for strength, _ in kept], int)
    excess = np.log([seconds for _, seconds in kept]) - prior[strength]
    pace = excess.sum() / (len(kept) + _PRIOR_PAUSES)
    sums, counts = (np.bincount(strength, weights, len(prior)) for weights in (excess, None))
    lengths = np.exp(prior + (sums + _PRIOR_PAUSES * pace) / (counts + _PRIOR_PAUSES))
    return np.maximum.accumulate(lengths).astype(np.float32)
