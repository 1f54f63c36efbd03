"""Target clusters: a decision tree for each kind of unit, and the scale of each distance."""

import numpy as np
from sklearn.tree import DecisionTreeRegressor

from wfst_tts.build.training.forests import join_trees
from wfst_tts.linguistic.contexts import LATTICE_COLUMNS
from wfst_tts.linguistic.questions import Questions
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.candidates import Clusters, Shortlists
from wfst_tts.selection.target_costs import Precisions, feature_weights
from wfst_tts.selection.units import (
    BODY,
    CEPSTRA,
    FEATURES,
    FIRST,
    HALVES,
    LAST,
    LOG_F0,
    VOICING,
    Scale,
    Units,
)
from wfst_tts.selection.weights import Weights

SMALLEST_CLUSTER = 20
_CEPSTRAL_EVENNESS = 0.5  # 0 weighs cepstra as they are, 1 each by its own variance


def measure_precisions(units: Units, scale: Scale) -> Precisions:
    """Scale each group of features by its mean distance among units of one kind."""
    features = units.features.astype(np.float32)
    means = _means(features, units.kind, int(units.kind.max()) + 1).astype(np.float32)
    spread = ((features - means[units.kind]) ** 2).mean(axis=0) + 1
    target = 1 / spread
    for part in (FIRST, BODY, LAST):
        target[part] = _frame_precisions(spread[part], scale.deviation[part])
    before, after = _possible_joins(units.kind)
    last, first = features[before, LAST], features[after, FIRST]
    for edge in (last, first):
        edge[:, LOG_F0] *= edge[:, VOICING] > 0
    join = _frame_precisions(((last - first) ** 2).mean(axis=0) + 1, scale.deviation[FIRST])
    return Precisions(target.astype(np.float32), join.astype(np.float32))


def _possible_joins(kind: Ints) -> tuple[Ints, Ints]:
    """Random pairs of units that could meet: each first half with a second half of the same phone."""
    random = np.random.default_rng(0)
    order = np.argsort(kind, kind="stable")
    before = np.flatnonzero((kind % HALVES == 0) & np.isin(kind + 1, kind))
    low, high = (np.searchsorted(kind[order], kind[before] + step) for step in (1, 2))
    return before, order[random.integers(low, high)]


def _frame_precisions(spread: Floats, deviation: Floats) -> Floats:
    precisions = 1 / spread
    shape = deviation[1:CEPSTRA] ** (2 - 2 * _CEPSTRAL_EVENNESS)
    precisions[1:CEPSTRA] = shape / (shape @ spread[1:CEPSTRA])
    return precisions


def _means(features: Floats, group: Ints, groups: int) -> Floats:
    sums = np.zeros((groups, FEATURES))
    np.add.at(sums, group, features)
    return sums / np.maximum(np.bincount(group, minlength=groups), 1)[:, None]


def train_clusters(
    units: Units, contexts: Ints, questions: Questions, kinds: int, precisions: Precisions, weights: Weights
) -> Clusters:
    """Split each kind's units by what a lattice knows of their `contexts`, so that a cluster sounds alike."""
    answers, allowed = questions.answers(contexts), np.flatnonzero(questions.column < LATTICE_COLUMNS)
    factors = feature_weights(precisions, weights)
    features = units.features.astype(np.float32)
    trees: list[tuple[Ints, Ints]] = []
    for kind in range(kinds):
        rows = np.flatnonzero(units.kind == kind)
        if len(rows) < 2 * SMALLEST_CLUSTER:
            trees.append((np.zeros(1, int), np.full((1, 2), -1)))
            continue
        regressor = DecisionTreeRegressor(min_samples_leaf=SMALLEST_CLUSTER, random_state=0)
        tree = regressor.fit(answers[np.ix_(rows, allowed)], features[rows] * np.sqrt(factors)).tree_
        trees.append(
            (allowed[tree.feature.clip(0)], np.column_stack([tree.children_left, tree.children_right]))
        )
    forest = join_trees(trees)
    leaf = forest.leaves(answers, units.kind)
    leaves = len(forest.question) + kinds
    means = _means(features, leaf, leaves).astype(np.float32)
    distance = (features - means[leaf]) ** 2 @ factors + weights.penalty * units.penalty
    first = np.concatenate([[0], np.bincount(leaf, minlength=leaves).cumsum()])
    shortlists = Shortlists(forest, first.astype(np.int32), np.lexsort([distance, leaf]).astype(np.int32))
    return Clusters(shortlists, np.rint(means).astype(np.int8))
