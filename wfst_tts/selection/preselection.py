"""Preselection: the units that may say each target, from the trees of Nishizawa and Kawai (2007)."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.selection.candidates import Candidates, nearest_units, weigh, with_neighbours
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.units import BODY, LEVELS, LOG_DURATION, LOG_F0, VOICING

_PROSODY = (LOG_DURATION, BODY.start + LOG_F0)
_THRESHOLDS = np.linspace(-2 * LEVELS, 2 * LEVELS, 32)
_RULED = 0.6  # the share of a target's F0
_VOICED = 0.85  # of a unit's frames
PROSODY_QUESTIONS = len(_PROSODY) * len(_THRESHOLDS)


def preselect(
    database: UnitDatabase,
    prediction: Prediction,
    constraint: Constraint | None = None,
    width: int | None = None,
) -> Candidates:
    """About `width` units for each target, the recorded neighbours of the best among them."""
    targets, features, costs = prediction.targets, prediction.features, database.costs
    width = width or database.settings.width
    if prediction.clusters is not None:
        members = database.tables.clusters.shortlists.units(prediction.clusters, 3 * width)
        found = weigh(with_neighbours(members, members, targets, costs), targets, features, costs).best(width)
    else:
        best = _within_tunes(
            database, prediction, weigh(leaf_units(database, prediction), targets, features, costs)
        )
        best = best.best(width)
        leaders = best.best(database.settings.leaders).units
        found = weigh(with_neighbours(best.units, leaders, targets, costs), targets, features, costs)
        for at in _ruled(prediction):
            found.costs[at] = _voiced_only(database, found.units[at], found.costs[at])
    return constraint.widen(found, targets, features, costs) if constraint else found


def _ruled(prediction: Prediction) -> list[int]:
    """The targets whose F0 is mostly a tune's or an emphatic accent's."""
    return [] if prediction.demanded is None else np.flatnonzero(prediction.demanded[:, 1] > _RULED).tolist()


def _within_tunes(database: UnitDatabase, prediction: Prediction, found: Candidates) -> Candidates:
    """The trees know only the speaker's own tunes, so a ruled target is looked up among all its units."""
    targets = prediction.targets
    for at in _ruled(prediction):
        every = np.flatnonzero(database.tables.units.kind == targets.kind[at])[None]
        [costs] = database.costs.target(
            every, prediction.features[at, None], targets.context_features[at, None]
        )
        best = Candidates(every, _voiced_only(database, every[0], costs)[None]).best(found.units.shape[1])
        count = best.units.shape[1]
        found.units[at, :count], found.costs[at, :count], found.costs[at, count:] = (
            best.units,
            best.costs,
            np.inf,
        )
    return found


def _voiced_only(database: UnitDatabase, units: Ints, costs: Floats) -> Floats:
    """Phrases often end in creak or a whisper, whose F0 cannot be moved. Such sonorants are dropped."""
    tables, scale, column = database.tables, database.tables.scale, BODY.start + VOICING
    voicing = tables.units.features[units, column] * (scale.deviation[column] / LEVELS) + scale.mean[column]
    voiced = np.where(voicing > _VOICED, costs, np.inf)
    return voiced if database.sonorant[tables.units.kind[units[0]]] and voiced.min() < np.inf else costs


def leaf_units(database: UnitDatabase, prediction: Prediction) -> Ints:
    """(targets, preselection width) the units bound to each target's leaf."""
    trees = database.tables.preselection
    leaves = trees.forest.leaves(target_answers(prediction), prediction.targets.kind)
    return trees.units(leaves, database.settings.preselection_width)


def target_answers(prediction: Prediction) -> Bools:
    """(targets, questions) what the trees ask of a target: its context, and its predicted duration and F0."""
    above = prediction.features[:, _PROSODY, None] > _THRESHOLDS
    return np.hstack([prediction.answers[prediction.targets.phone], above.reshape(len(above), -1)])


def preselect_online(database: UnitDatabase, predictions: Sequence[Prediction], width: int) -> list[Ints]:
    """For each prediction, the (targets, width) units of lowest target cost in the whole voice."""
    columns = [(each.targets.kind, each.targets.context_features, each.features) for each in predictions]
    kinds, context_features, features = map(np.concatenate, zip(*columns, strict=True))
    units = nearest_units(kinds, context_features, features, database.costs, width)
    return np.split(units, np.cumsum([len(each.targets) for each in predictions[:-1]], dtype=int))
