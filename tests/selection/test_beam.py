import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.selection import search
from wfst_tts.selection.beam import BeamDecoder
from wfst_tts.selection.candidates import nearest_units, weigh
from wfst_tts.selection.units import FEATURES, FIRST, LAST
from wfst_tts.selection.viterbi import HYPOTHESES_EXAMINED, MAXIMISATIONS


def problem(make, seed, units=120):
    targets, _, costs = make(seed, units=units, phones=4)
    return targets, np.random.default_rng(seed).normal(0, 20, (len(targets), FEATURES)), costs


@settings(max_examples=60, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10_000), width=st.integers(1, 40), stops=st.tuples(st.booleans(), st.booleans()))
def test_stopping_never_changes_the_beams_result(random_problem, seed, width, stops):
    targets, wanted, costs = problem(random_problem, seed)
    plain = BeamDecoder(costs, False, False).decode(targets, wanted, width)
    stopped = BeamDecoder(costs, *stops).decode(targets, wanted, width)
    assert (stopped.units.tolist(), stopped.cost) == (plain.units.tolist(), plain.cost)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10_000))
def test_an_unlimited_beam_finds_openfsts_path(random_problem, seed):
    targets, wanted, costs = problem(random_problem, seed)
    everyone = weigh(nearest_units(targets.kind, targets.traits, wanted, costs, 60), targets, wanted, costs)
    [expected] = search.shortest_paths(search.exact_lattice(everyone, costs), costs.network)
    found = BeamDecoder(costs).decode(targets, wanted, len(costs.units))
    assert found.units.tolist() == expected.units.tolist()
    assert found.cost == pytest.approx(expected.cost, rel=1e-4)


def test_stopping_saves_work(random_problem):
    targets, wanted, costs = problem(random_problem, 0, units=2000)
    plain, stopped = BeamDecoder(costs, False, False), BeamDecoder(costs)
    for decoder in (plain, stopped):
        decoder.decode(targets, wanted, 20)
    assert (stopped.counts < plain.counts)[[MAXIMISATIONS, HYPOTHESES_EXAMINED]].all()


def test_bounds_are_the_least_distance_from_all_but_the_neighbour(random_problem):
    _, _, costs = problem(random_problem, 1)
    kind = costs.units.kind
    first, last = (costs.edge(np.arange(len(kind)), part) for part in (FIRST, LAST))
    for unit, bound in zip(np.flatnonzero(kind == 3), BeamDecoder(costs).bounds(2, 3), strict=True):
        others = [u for u in np.flatnonzero(kind == 2) if not (costs.units.continued[u] and u + 1 == unit)]
        least = np.linalg.norm(last[others] - first[unit], axis=1).min()
        assert least - 0.01 < bound <= least
