import numpy as np
import pytest

from wfst_tts.linguistic.contexts import Column
from wfst_tts.selection.candidates import weigh
from wfst_tts.selection.codebooks import train_codebooks
from wfst_tts.selection.join_costs import JoinCosts, boundary_frames
from wfst_tts.selection.target_costs import Precisions, TargetCosts
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import FEATURES, FRAME, Units, context_features, kinds
from wfst_tts.selection.weights import Weights

CODES = 8


def _contexts(random, phones):
    contexts = random.integers(0, 3, (phones, len(Column)))
    contexts[:, Column.PHONE] = random.integers(1, 3, phones)
    return contexts


def _random_costs(random, count):
    contexts = _contexts(random, count // 2)
    contexts[:2, Column.PHONE] = 1, 2
    units = Units(
        kind=kinds(contexts[:, Column.PHONE]),
        start=np.arange(count) * 100,
        length=np.full(count, 100),
        continued=np.append(random.random(count - 1) < 0.8, False),
        features=random.integers(-40, 40, (count, FEATURES)).astype(np.int8),
        context_features=context_features(contexts),
        penalty=random.random(count),
        splicing=random.random((count, 2)),
    )
    precisions, weights = Precisions(np.full(FEATURES, 2e-4), np.full(FRAME, 1e-4)), Weights()
    codebooks = train_codebooks(boundary_frames(units, precisions.join, weights), units.kind, 3, CODES)
    return TargetCosts(units, precisions, weights), JoinCosts(units, codebooks, precisions.join, weights)


@pytest.fixture(scope="session")
def random_costs():
    return _random_costs


@pytest.fixture(scope="session")
def random_problem():
    """Targets, their candidates, target costs and join costs, in a database of two phones with no pauses."""

    def make(seed, units=30, phones=3, width=4):
        random = np.random.default_rng(seed)
        (costs, joins), contexts = _random_costs(random, units), _contexts(random, phones)
        steps = np.arange(2 * phones)
        kind = kinds(contexts[:, Column.PHONE])
        targets = Targets(
            contexts, steps // 2, kind, context_features(contexts), steps, steps + 1, steps * 0.0
        )
        offered = np.array([random.choice(np.flatnonzero(costs.units.kind == k), width) for k in kind])
        features = random.normal(0, 20, (len(kind), FEATURES))
        return targets, weigh(offered, targets, features, costs), costs, joins

    return make
