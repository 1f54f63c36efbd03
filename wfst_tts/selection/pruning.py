"""Which candidates are worth composing, since composition takes time for every pair of adjacent ones.

The measure is Nishizawa and Kawai's cost degradation, made rough enough to be found while speaking: every
join costs the same, and only the targets nearby have a say.
"""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import Units

USUAL_JOIN = 0.9  # distances are scaled alike in every voice, and so are the costs of joins
REACH = 4  # targets on each side


def rough_degradations(candidates: Candidates, targets: Targets, units: Units) -> Floats:
    """(targets, width) for strings, but for a constant in each row. Each row's units must be in order.

    It is a candidate's target cost, less the joins that it saves by running on from and into others.
    """
    count, width = candidates.units.shape
    keys = (targets.source[:, None].astype(np.int64) * len(units) + candidates.units).ravel()
    wanted = keys + len(units) + 1  # the next unit, for the next target
    found = np.minimum(keys.searchsorted(wanted), len(keys) - 1)
    follows = (keys[found] == wanted) & units.continued.take(candidates.units.ravel())
    offered = candidates.costs.ravel() < np.inf
    earlier = (follows & offered & offered[found]).nonzero()[0]
    # With a column for each target, numpy finds the least of each much sooner.
    own = np.ascontiguousarray(candidates.costs.T)
    earlier, later = (at % width * count + at // width for at in (earlier, found[earlier]))
    return (own + _saved(own, earlier, later) + _saved(own, later, earlier)).T


def _saved(own: Floats, origins: Ints, onward: Ints) -> Floats:
    """What each of the (width, targets) candidates gains, as 0 or less, by the run that leads to it.

    The candidate at each flat place of `origins` leads to that at the same place of `onward` with no join.
    """
    saved, target = np.zeros_like(own), origins % own.shape[1]
    for _ in range(REACH):
        total = own + saved
        behind = total.take(origins) - total.min(axis=0).take(target)
        saved.put(onward, np.minimum(behind - USUAL_JOIN, 0))
    return saved
