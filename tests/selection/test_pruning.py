from itertools import product

import numpy as np
import pytest

from wfst_tts.selection.candidates import weigh, with_neighbours
from wfst_tts.selection.pruning import USUAL_JOIN, rough_degradations
from wfst_tts.selection.units import FEATURES


@pytest.mark.parametrize("seed", range(8))
def test_the_degradations_are_exact_where_every_join_costs_the_same(random_problem, seed):
    targets, found, costs, _ = random_problem(seed, phones=2, width=2)
    offered = with_neighbours(found.units, found.units, targets, costs)
    found = weigh(offered, targets, np.zeros((len(targets), FEATURES), np.float32), costs)
    rows, through = np.arange(len(targets)), np.full(found.costs.shape, np.inf)
    for places in product(range(found.units.shape[1]), repeat=len(targets)):
        units = found.units[rows, places]
        joins = (units[1:] != units[:-1] + 1) | ~costs.units.continued[units[:-1]]
        cost = found.costs[rows, places].sum() + USUAL_JOIN * joins.sum()
        through[rows, places] = np.minimum(through[rows, places], cost)
    rough = rough_degradations(found, targets, costs.units)
    assert rough - rough.min(axis=1, keepdims=True) == pytest.approx(through - through.min(), abs=1e-2)
