"""Leaving out, before composition, the candidates that fit none of their neighbours.

Composition takes time in the square of the candidates for a target, and most of them lie on no good path.
That shows within two targets on either side.
"""

import numpy as np

from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.costs import Costs

REACH = 2  # targets


def promising(candidates: Candidates, costs: Costs, beam: float, most: int) -> Candidates:
    """For each target of a string, the `most` candidates that suit their surroundings best.

    One is left out if the best stretch of path through it costs `beam` more than another's.
    """
    units, own = candidates.units.T.copy(), candidates.costs.T.copy()
    joins = costs.quantised_joins(units[:, :-1], units[:, 1:])
    joins += costs.pitch_steps(units[:, None, :-1], units[:, 1:])
    before, after = np.zeros((2, *own.shape), np.float32)
    for _ in range(REACH):
        before[:, 1:] = (joins + (own + before)[:, None, :-1]).min(axis=0)
        after[:, :-1] = (joins + (own + after)[:, 1:]).min(axis=1)
    through = before + own + after
    excess = (through - through.min(axis=0)).T
    rows, places = np.arange(len(excess))[:, None], excess.argsort(axis=1)[:, :most]
    kept = np.where(excess[rows, places] <= beam, candidates.costs[rows, places], np.float32(np.inf))
    return Candidates(candidates.units[rows, places], kept)
