from dataclasses import replace

import numpy as np
import pytest

from wfst_tts.options import Options
from wfst_tts.planning import Settings
from wfst_tts.selection import search
from wfst_tts.selection.candidates import Candidates
from wfst_tts.synthesis import Selector
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice

TEXT = "The lamp stood by the open window. Nobody had moved it for years. Was the oil still good?"


@pytest.fixture(scope="module")
def selector():
    data = open_voice(None)
    return Selector(data.tables, data.transducer)


@pytest.fixture(scope="module")
def choices(selector):
    return [selector.choose(sentence, Options())[0] for sentence in FrontEnd().sentences(TEXT)]


def test_its_joins_are_those_of_the_transducer(selector, choices):
    plan, path, network = choices[0].plan, choices[0].path, selector.tables.network
    only = Candidates(path.units[:, None], np.zeros((len(path.units), 1), np.float32))
    lattice = search.compose(search.target_machine(plan.targets, only, network), selector.transducer)
    costs = selector.planner.costs
    joins = costs.quantised_joins(path.units[None, :-1], path.units[None, 1:])
    ends = sum(costs.ends(path.units[0], path.units[-1]))
    assert search.shortest_paths(lattice, network)[0].cost == pytest.approx(joins.sum() + ends, rel=1e-4)


def test_what_it_leaves_out_costs_under_a_hundredth(selector, choices):
    wide = Selector(selector.tables, selector.transducer, replace(Settings(), composed=100, beam=100))
    best = sum(wide.best_paths(choice.plan)[0].cost for choice in choices)
    assert best - 1e-3 <= sum(choice.path.cost for choice in choices) < 1.01 * best
