"""OpenFst's search against brute force, on random small databases."""

import itertools

import numpy as np
import pytest

from benchmarks.optimum import exact_optimum
from wfst_tts.fst.layout import to_fst
from wfst_tts.selection import search
from wfst_tts.selection.candidates import Candidates, nearest_units, weigh, with_neighbours
from wfst_tts.selection.unit_transducer import Labels, unit_transducer
from wfst_tts.selection.units import LOG_F0, VOICING
from wfst_tts.selection.weights import PITCH_STEP, Weights

SEEDS = range(25)


def coded_cost(path, joins):
    """A path's joins, entry and exit, written out from the paper with no FST."""
    units, (codes, first), weights = joins.units, (joins.codebooks.codes, joins.codebooks.first), Weights()

    def splice(unit, side):
        flat = weights.phone_edge_join if units.kind[unit] % 2 else weights.mid_phone_join
        return weights.splicing / 2 * units.splicing[unit, side] + flat * side

    entering, leaving = joins.enter_and_exit
    total = entering[codes[path[0], 0]] + splice(path[0], 0)
    for before, after in itertools.pairwise(path):
        if not (units.continued[before] and after == before + 1):
            place = 0 if units.kind[before] % 2 else units.kind[before] // 2 + 1
            table = joins.concatenation[place][
                codes[before, 1] - first[place], codes[after, 0] - first[place]
            ]
            total += splice(before, 1) + table + splice(after, 0)
    return total + splice(path[-1], 1) + leaving[codes[path[-1], 1]]


def exact_cost(path, joins):
    total = sum(joins.ends(path[0], path[-1]))
    for before, after in itertools.pairwise(path):
        if not (joins.units.continued[before] and after == before + 1):
            last, first = joins.frames[before, 1], joins.frames[after, 0]
            gap = last - first
            if min(last[VOICING], first[VOICING]) > 0:
                total += PITCH_STEP * gap[LOG_F0] ** 2
            total += np.linalg.norm(gap) + joins.splicing[before, 1] + joins.splicing[after, 0]
    return total


def every_path(candidates, joins, joining):
    rows = [
        [(unit, cost) for unit, cost in zip(*row, strict=True) if cost < np.inf]
        for row in zip(candidates.units, candidates.costs, strict=True)
    ]
    found = []
    for steps in itertools.product(*rows):
        path = [unit for unit, _ in steps]
        found.append((sum(cost for _, cost in steps) + joining(path, joins), path))
    return sorted(found)


def composed(targets, candidates, joins):
    target = search.target_transducer(targets, candidates, joins.codebooks)
    return search.compose(target, to_fst(unit_transducer(joins))), Labels(len(joins.units))


@pytest.mark.parametrize("seed", SEEDS)
def test_shortest_path_costs_what_brute_force_finds(seed, random_problem):
    targets, candidates, _, joins = random_problem(seed)
    path = search.best_path(*composed(targets, candidates, joins))
    cost, units = every_path(candidates, joins, coded_cost)[0]
    assert path.cost == pytest.approx(cost, rel=1e-4)
    assert path.units.tolist() == units
    assert path.targets.tolist() == list(range(len(targets)))


@pytest.mark.parametrize("seed", SEEDS)
def test_the_n_best_are_brute_forces_in_order(seed, random_problem):
    targets, candidates, _, joins = random_problem(seed)
    lattice, labels = composed(targets, candidates, joins)
    found, expected = search.best_strings(lattice, 30), every_path(candidates, joins, coded_cost)[:30]
    assert [cost for cost, _ in found] == pytest.approx([cost for cost, _ in expected], rel=1e-4)
    assert labels.units(found[1][1]).tolist() == expected[1][1]
    assert len({tuple(units) for _, units in found}) == len(expected)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_exact_optimum_is_brute_forces(seed, random_problem):
    _, candidates, _, joins = random_problem(seed)
    found = exact_optimum(candidates.units, candidates.costs, joins)
    assert found == pytest.approx(every_path(candidates, joins, exact_cost)[0][0], rel=1e-3)


def test_arcs_grow_linearly_with_units(random_costs):
    for count in (100, 1000, 10_000):
        _, joins = random_costs(np.random.default_rng(0), count)
        fixed = (np.diff(joins.codebooks.first) ** 2).sum() + 2 * len(joins.codebooks)
        assert 0 < len(unit_transducer(joins).source) - 2 * count - joins.units.continued.sum() <= fixed < 100


def test_nearest_units_are_the_cheapest_of_their_kind(random_problem):
    targets, _, costs, _ = random_problem(0)
    target_features = np.random.default_rng(1).normal(0, 20, (len(targets), costs.units.features.shape[1]))
    for row, units in enumerate(
        nearest_units(targets.kind, targets.context_features, target_features, costs, 3)
    ):
        everyone = np.flatnonzero(costs.units.kind == targets.kind[row])
        each = costs.target(everyone[None], target_features[row, None], targets.context_features[row, None])[
            0
        ]
        assert units.tolist() == everyone[each.argsort()[:3]].tolist()


def test_recorded_neighbours_of_the_right_kind_join_the_candidates(random_problem):
    targets, candidates, costs, _ = random_problem(3)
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
    targets, candidates, costs, _ = random_problem(0)
    target_features = np.zeros((len(targets), costs.units.features.shape[1]))
    twice = weigh(np.tile(candidates.units[:, :1], 2), targets, target_features, costs)
    assert isinstance(twice, Candidates) and ((twice.costs < np.inf).sum(axis=1) == 1).all()


def test_gv_generation_gives_targets_close_to_the_outlines(voice):
    from wfst_tts.options import Options
    from wfst_tts.selection.units import LEVELS
    from wfst_tts.synthesis import specify

    [sentence] = voice._reader.sentences("Seven ferries left the island before noon.", Options())
    outlined, generated = (
        specify(voice._database, sentence, Options(target_costs=source)).prediction.features
        for source in ("trajectory", "gv")
    )
    assert 0 < np.abs(outlined - generated).mean() < 0.25 * LEVELS
