"""OpenFst's search against brute force, on random small databases."""

import itertools

import numpy as np
import pytest

from wfst_tts.fst.layout import to_fst
from wfst_tts.selection import search
from wfst_tts.selection.candidates import Candidates, nearest_units, weigh, with_neighbours
from wfst_tts.selection.network import unit_transducer
from wfst_tts.selection.units import FIRST, LAST, LOG_F0, VOICING
from wfst_tts.selection.weights import PITCH_STEP

SEEDS = range(25)


def coded_cost(path, costs):
    """A path's joins, entry and exit, written out from the paper with no FST."""
    units, network, weights = costs.units, costs.network, costs.weights

    def splice(unit, side):
        flat = weights.phone_edge_join if units.kind[unit] % 2 else weights.mid_phone_join
        return weights.splicing / 2 * network.splicing[unit, side] + flat * side

    total = weights.enter * network.silence[network.codes[path[0], 0]]
    for before, after in itertools.pairwise(path):
        if not (units.continued[before] and after == before + 1):
            table = network.concatenation[network.codes[before, 1], network.codes[after, 0]]
            total += splice(before, 1) + weights.concatenation * table + splice(after, 0)
    return total + splice(path[-1], 1) + weights.exit * network.silence[network.codes[path[-1], 1]]


def exact_cost(path, costs):
    total = sum(end[0] for end in costs.ends(np.array(path[:1]), np.array(path[-1:])))
    for before, after in itertools.pairwise(path):
        if not (costs.units.continued[before] and after == before + 1):
            last, first = costs.edge(before, LAST), costs.edge(after, FIRST)
            gap = last - first
            if min(last[VOICING], first[VOICING]) > 0:
                total += PITCH_STEP * gap[LOG_F0] ** 2
            total += np.linalg.norm(gap) + costs.cutting[before, 1] + costs.cutting[after, 0]
    return total


def every_path(candidates, costs, joins):
    rows = [
        [(unit, cost) for unit, cost in zip(*row, strict=True) if cost < np.inf]
        for row in zip(candidates.units, candidates.costs, strict=True)
    ]
    found = []
    for steps in itertools.product(*rows):
        path = [unit for unit, _ in steps]
        found.append((sum(cost for _, cost in steps) + joins(path, costs), path))
    return sorted(found)


def composed(targets, candidates, costs):
    transducer = to_fst(unit_transducer(costs.network, costs.units, costs.weights))
    return search.compose(search.target_machine(targets, candidates, costs.network), transducer)


@pytest.mark.parametrize("seed", SEEDS)
def test_shortest_path_costs_what_brute_force_finds(seed, random_problem):
    targets, candidates, costs = random_problem(seed)
    [path] = search.shortest_paths(composed(targets, candidates, costs), costs.network)
    cost, units = every_path(candidates, costs, coded_cost)[0]
    assert path.cost == pytest.approx(cost, rel=1e-4)
    assert path.units.tolist() == units
    assert path.targets.tolist() == list(range(len(targets)))


@pytest.mark.parametrize("seed", SEEDS)
def test_pruning_keeps_exactly_the_candidates_on_near_best_paths(seed, random_problem):
    targets, candidates, costs = random_problem(seed)
    paths = every_path(candidates, costs, coded_cost)
    expected = {step for cost, path in paths if cost < paths[0][0] + 1 for step in enumerate(path)}
    kept = search.survivors(composed(targets, candidates, costs), candidates, costs.network, 1.0)
    assert {(row, kept.units[row, at]) for row, at in np.argwhere(kept.costs < np.inf)} == expected


@pytest.mark.parametrize("seed", SEEDS)
def test_exact_lattice_gives_brute_forces_best_paths_in_order(seed, random_problem):
    _, candidates, costs = random_problem(seed)
    found = search.shortest_paths(search.exact_lattice(candidates, costs), costs.network, 4)
    expected = every_path(candidates, costs, exact_cost)[:4]
    assert [path.cost for path in found] == pytest.approx([cost for cost, _ in expected], rel=1e-3)
    assert len({tuple(path.units) for path in found}) == len(expected)


def test_arcs_grow_linearly_with_units(random_costs):
    for count in (100, 1000, 10_000):
        costs = random_costs(np.random.default_rng(0), count)
        arcs = len(unit_transducer(costs.network, costs.units, costs.weights).source)
        assert arcs == 3 * count + costs.units.continued.sum() + len(costs.network.silence) ** 2


def test_nearest_units_are_the_cheapest_of_their_kind(random_problem):
    targets, _, costs = random_problem(0)
    wanted = np.random.default_rng(1).normal(0, 20, (len(targets), costs.units.features.shape[1]))
    for row, units in enumerate(nearest_units(targets.kind, targets.traits, wanted, costs, 3)):
        everyone = np.flatnonzero(costs.units.kind == targets.kind[row])
        each = costs.target(everyone[None], wanted[row, None], targets.traits[row, None])[0]
        assert units.tolist() == everyone[each.argsort()[:3]].tolist()


def test_recorded_neighbours_of_the_right_kind_join_the_candidates(random_problem):
    targets, candidates, costs = random_problem(3)
    leaders, kind = candidates.units, costs.units.kind
    widened = with_neighbours(leaders, leaders, targets, costs)
    assert (kind[widened] == targets.kind[:, None]).all()
    successors = [
        (row + 1, unit + 1)
        for row in range(len(targets) - 1)
        for unit in leaders[row]
        if costs.units.continued[unit] and kind[unit + 1] == targets.kind[row + 1]
    ]
    assert successors and all(unit in widened[row] for row, unit in successors)


def test_a_unit_offered_twice_is_a_candidate_once(random_problem):
    targets, candidates, costs = random_problem(0)
    wanted = np.zeros((len(targets), costs.units.features.shape[1]))
    twice = weigh(np.tile(candidates.units[:, :1], 2), targets, wanted, costs)
    assert isinstance(twice, Candidates) and ((twice.costs < np.inf).sum(axis=1) == 1).all()


@pytest.mark.parametrize(("voicing", "steeper"), [(20, True), (-20, False)])
def test_one_large_step_in_f0_costs_more_than_two_halves_where_it_is_voiced(random_costs, voicing, steeper):
    costs = random_costs(np.random.default_rng(0), 30)
    before, after = np.array([[0]]), np.array([[10, 11, 12]])
    features = costs.units.features
    features[:] = 0
    features[:, LAST.start + VOICING], features[:, FIRST.start + VOICING] = voicing, voicing
    features[after, FIRST.start + LOG_F0] = 0, 40, 80
    level, half, whole = costs.joins_between(before, after).ravel() - costs.cutting[after[0], 0]
    assert (whole - level > 2.2 * (half - level) + 1e-3) == steeper
