"""Cost degradation: how much worse the best path becomes when it must use a given unit.

Nishizawa and Kawai (2007), section 3.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wfst_tts.runtime.arrays import Floats
from wfst_tts.selection.candidates import Candidates, weigh, with_neighbours
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.join_costs import JoinCosts
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.preselection import preselect_online

_LEADERS_ONE_IN = 5


def widely_searched(
    database: UnitDatabase, predictions: Sequence[Prediction], width: int
) -> Iterator[Candidates]:
    """For each, the `width` units of lowest target cost in the voice, and the neighbours of the best."""
    for each, units in zip(predictions, preselect_online(database, predictions, width), strict=True):
        units = with_neighbours(units, units[:, : width // _LEADERS_ONE_IN + 1], each.targets, database.costs)
        yield weigh(units, each.targets, each.features, database.costs)


def degradations(candidates: Candidates, costs: JoinCosts) -> Floats:
    """(targets, width) D for a string's candidates, from forward and backward shortest distances."""
    joins, own = costs.quantised(candidates.units[:-1], candidates.units[1:]), candidates.costs
    forward, backward = np.empty((2, *own.shape), np.float32)
    forward[0], backward[-1] = costs.ends(candidates.units[0], candidates.units[-1])
    for step, join in enumerate(joins):
        forward[step + 1] = (join + (forward[step] + own[step])[:, None]).min(axis=0)
    for step in range(len(joins) - 1, -1, -1):
        backward[step] = (joins[step] + (backward[step + 1] + own[step + 1])).min(axis=1)
    through = forward + own + backward
    return through - through.min(axis=1, keepdims=True)
