import itertools

import numpy as np
import pytest

from wfst_tts.build.training.degradation import degradations


@pytest.mark.parametrize("seed", range(10))
def test_degradation_is_what_brute_force_loses_by_fixing_a_unit(seed, random_problem):
    _, candidates, _, joins = random_problem(seed, phones=2)
    steps = np.arange(len(candidates.units))
    through = np.full(candidates.units.shape, np.inf)
    for places in itertools.product(range(candidates.units.shape[1]), repeat=len(steps)):
        path = candidates.units[steps, places]
        cost = candidates.costs[steps, places].sum() + joins.quantised(path[:-1, None], path[1:, None]).sum()
        cost += sum(joins.ends(path[0], path[-1]))
        through[steps, places] = np.minimum(through[steps, places], cost)
    assert degradations(candidates, joins) == pytest.approx(through - through.min(), abs=1e-3)
