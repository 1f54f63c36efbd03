import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from benchmarks.optimum import exact_optimum
from wfst_tts.selection.beam import BeamDecoder
from wfst_tts.selection.candidates import nearest_units, weigh
from wfst_tts.selection.units import FEATURES
from wfst_tts.selection.viterbi import HYPOTHESES_EXAMINED, MAXIMISATIONS


def problem(make, seed, units=120):
    targets, _, costs, joins = make(seed, units=units, phones=4)
    return targets, np.random.default_rng(seed).normal(0, 20, (len(targets), FEATURES)), costs, joins


@settings(max_examples=60, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10_000), width=st.integers(1, 40), stops=st.tuples(st.booleans(), st.booleans()))
def test_stopping_never_changes_the_beams_result(random_problem, seed, width, stops):
    targets, target_features, costs, joins = problem(random_problem, seed)
    plain = BeamDecoder(costs, joins, False, False).decode(targets, target_features, width)
    stopped = BeamDecoder(costs, joins, *stops).decode(targets, target_features, width)
    assert (stopped.units.tolist(), stopped.cost) == (plain.units.tolist(), plain.cost)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(seed=st.integers(0, 10_000))
def test_an_unlimited_beam_finds_the_exact_optimum(random_problem, seed):
    targets, target_features, costs, joins = problem(random_problem, seed)
    everyone = weigh(
        nearest_units(targets.kind, targets.context_features, target_features, costs, 60),
        targets,
        target_features,
        costs,
    )
    found = BeamDecoder(costs, joins).decode(targets, target_features, len(costs.units))
    assert found.cost == pytest.approx(exact_optimum(everyone.units, everyone.costs, joins), rel=1e-4)


def test_stopping_saves_work(random_problem):
    targets, target_features, costs, joins = problem(random_problem, 0, units=2000)
    plain, stopped = BeamDecoder(costs, joins, False, False), BeamDecoder(costs, joins)
    for decoder in (plain, stopped):
        decoder.decode(targets, target_features, 20)
    assert (stopped.counts < plain.counts)[[MAXIMISATIONS, HYPOTHESES_EXAMINED]].all()


def test_bounds_are_the_least_distance_from_all_but_the_neighbour(random_problem):
    _, _, costs, joins = problem(random_problem, 1)
    kind = costs.units.kind
    first, last = joins.frames[:, 0], joins.frames[:, 1]
    for unit, bound in zip(np.flatnonzero(kind == 3), BeamDecoder(costs, joins).bounds(2, 3), strict=True):
        others = [u for u in np.flatnonzero(kind == 2) if not (costs.units.continued[u] and u + 1 == unit)]
        least = np.linalg.norm(last[others] - first[unit], axis=1).min()
        assert least - 0.01 < bound <= least
