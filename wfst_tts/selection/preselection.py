"""Preselection: the units that may say each target, from the trees of Nishizawa and Kawai (2007)."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.runtime.arrays import Bools, Ints
from wfst_tts.selection.candidates import Candidates, nearest_units, weigh, with_neighbours
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.pruning import rough_degradations
from wfst_tts.selection.units import BODY, LEVELS, LOG_DURATION, LOG_F0

_PROSODY = (LOG_DURATION, BODY.start + LOG_F0)
_THRESHOLDS = np.linspace(-2 * LEVELS, 2 * LEVELS, 32)
_RULED = 0.6  # the share of a target's F0
_RULED_WIDER = 6  # times as many candidates
PROSODY_QUESTIONS = len(_PROSODY) * len(_THRESHOLDS)


def preselect(database: UnitDatabase, prediction: Prediction, width: int | None = None) -> Candidates:
    """`width` units for each target, of those nearest to it and the recorded neighbours of the adjacent."""
    targets, features, costs = prediction.targets, prediction.features, database.costs
    if prediction.clusters is not None:
        width = width or database.settings.cluster_width
        members = database.tables.clusters.shortlists.units(prediction.clusters, 3 * width)
        return weigh(with_neighbours(members, members, targets, costs), targets, features, costs).best(width)
    best = weigh(leaf_units(database, prediction), targets, features, costs)
    nearest = best.best(database.settings.nearest_width).units
    found = weigh(with_neighbours(nearest, nearest, targets, costs), targets, features, costs)
    return found.best(width or database.settings.width, rough_degradations(found, targets, costs.units))


def widened(
    database: UnitDatabase, prediction: Prediction, found: Candidates, constraint: Constraint | None
) -> Candidates:
    """One sentence's candidates, with more where a tune or a constraint calls for other units."""
    targets, features, costs = prediction.targets, prediction.features, database.costs
    if ruled := ruled_targets(prediction):
        # The trees know only the speaker's own tunes, and few units have the tune's F0 and join well too.
        best = np.tile(found.units, _RULED_WIDER)
        for at in ruled:
            best[at] = np.resize(_nearest(database, prediction, at, best.shape[1]), best.shape[1])
        found = weigh(with_neighbours(best, best, targets, costs), targets, features, costs)
    return constraint.widen(found, targets, features, costs) if constraint else found


def ruled_targets(prediction: Prediction) -> list[int]:
    """The targets whose F0 is mostly a tune's or an emphatic accent's."""
    found = prediction.intonation
    return (found.share[:, 1] > _RULED).nonzero()[0].tolist() if found else []


def _nearest(database: UnitDatabase, prediction: Prediction, at: int, width: int) -> Ints:
    """The units of lowest target cost in the whole voice."""
    targets = prediction.targets
    every = database.costs.of_kind(int(targets.kind[at]))[None]
    costs = database.costs.target(every, prediction.features[at, None], targets.context_features[at, None])
    best = Candidates(every, costs).best(width)
    return best.units[best.costs < np.inf]


def leaf_units(database: UnitDatabase, prediction: Prediction) -> Ints:
    """(targets, preselection width) the units bound to each target's leaf."""
    trees = database.tables.preselection
    leaves = trees.forest.leaves(target_answers(prediction), prediction.targets.kind)
    return trees.units(leaves, database.settings.preselection_width)


def target_answers(prediction: Prediction) -> Bools:
    """(targets, questions) what the trees ask of a target: its context, and its predicted duration and F0."""
    above = prediction.features.take(_PROSODY, axis=1)[:, :, None] > _THRESHOLDS
    context = prediction.answers.take(prediction.targets.phone, axis=0)
    return np.concatenate([context, above.reshape(len(above), -1)], axis=1)


def preselect_online(database: UnitDatabase, predictions: Sequence[Prediction], width: int) -> list[Ints]:
    """For each prediction, the (targets, width) units of lowest target cost in the whole voice."""
    columns = [(each.targets.kind, each.targets.context_features, each.features) for each in predictions]
    kinds, context_features, features = map(np.concatenate, zip(*columns, strict=True))
    units = nearest_units(kinds, context_features, features, database.costs, width)
    return np.split(units, np.cumsum([len(each.targets) for each in predictions[:-1]], dtype=int))
