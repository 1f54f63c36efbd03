"""How often each unit is chosen, and cutting a database down by that: Nukaga et al. (2006), section 3."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wfst_tts.build.shrinking.subset import only_units
from wfst_tts.build.training.degradation import degradations, widely_searched
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Bools, Floats, batches
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction, predict_each
from wfst_tts.voice.tables import Tables

STEP = 0.85  # the share of the units that one step keeps
_SEARCHED = 20
_NEAR_MISS = 0.5  # what being all but chosen counts for; it ranks the units that are chosen equally often
_NEAR_MISS_SHARPNESS = 3.0
_NEIGHBOURLINESS = 0.15  # a unit beside a kept one costs less audio, and joins it for nothing
_PHRASE = 1e9  # above the worth that any count gives
_BATCH = 500


@dataclass(frozen=True)
class Usage:
    """Each unit's count, and the mean costs for a target of the paths that were chosen."""

    counts: Floats
    target_cost: float
    join_cost: float


def predict_all(tables: Tables, utterances: Sequence[Utterance], pool: Pool) -> list[Prediction]:
    """Target features do not depend on the units, so they are predicted once."""
    predicted = pool.map(partial(_predictions, tables), batches(utterances, _BATCH), "Predicting targets")
    return [prediction for predictions in predicted for prediction in predictions]


def _predictions(tables: Tables, utterances: Sequence[Utterance]) -> list[Prediction]:
    return [
        replace(prediction, answers=np.zeros((0, 0), bool))
        for prediction in predict_each(UnitDatabase(tables), utterances)
    ]


def measure_usage(tables: Tables, kept: Bools, predictions: Sequence[Prediction], pool: Pool) -> Usage:
    """Say the predictions with the kept units alone."""
    title = f"Using {kept.sum():,} units"
    found = list(pool.map(partial(_usage, only_units(tables, kept)), batches(predictions, _BATCH), title))
    counts = np.zeros(len(kept))
    counts[kept] = np.sum([part for part, _ in found], axis=0)
    target, join = np.sum([costs for _, costs in found], axis=0) / sum(
        len(prediction.targets) for prediction in predictions
    )
    return Usage(counts, float(target), float(join))


def _usage(tables: Tables, predictions: Sequence[Prediction]) -> tuple[Floats, Floats]:
    database = UnitDatabase(tables)
    counts, costs = np.zeros(len(tables.units)), np.zeros(2)
    for candidates in widely_searched(database, predictions, _SEARCHED):
        degradation = degradations(candidates, database.joins)
        best = np.arange(len(degradation)), degradation.argmin(axis=1)
        credit = _NEAR_MISS * np.exp(-_NEAR_MISS_SHARPNESS * degradation)
        credit[best] = 1
        np.add.at(counts, candidates.units, credit)
        path = candidates.units[best][:, None]
        costs += candidates.costs[best].sum(), database.joins.quantised(path[:-1], path[1:]).sum()
    return counts, costs


def ranking(tables: Tables, kept: Bools, counts: Floats, phrases: Floats | float = 0.0) -> Floats:
    """Each unit's worth: infinite for the best of each kind, so that every phone stays speakable.

    Next come those with a worth in `phrases`, in its order.
    """
    kind, continued = tables.units.kind, tables.units.continued
    worth = counts + _NEIGHBOURLINESS * (np.roll(counts * continued, 1) + np.roll(counts, -1) * continued)
    # A rare phone's units are rarely chosen, yet it needs a choice of them too.
    usual = np.bincount(kind, counts) / np.maximum(np.bincount(kind, kept), 1)
    worth = np.where(
        kept, worth / np.sqrt(usual[kind] + 1e-3) - 1e-6 * tables.units.penalty.astype(float), -np.inf
    )
    order = np.lexsort([-worth, kind])
    best = order[np.diff(kind[order].astype(int), prepend=-1) > 0]
    worth = np.where(kept & (phrases > 0), _PHRASE + phrases, worth)
    worth[best[kept[best]]] = np.inf
    return worth


def most_used(worth: Floats, fits: Callable[[Bools], bool]) -> Bools:
    """The largest set of the worthiest units that fits, or else the indispensable ones."""
    rank = np.argsort(-worth, kind="stable").argsort()
    least, most = int((worth == np.inf).sum()), int((worth > -np.inf).sum())
    while least < most:
        middle = (least + most + 1) // 2
        least, most = (middle, most) if fits(rank < middle) else (least, middle - 1)
    return rank < least


def reductions(
    tables: Tables,
    predictions: Sequence[Prediction],
    fits: Callable[[Bools], bool],
    step: float,
    pool: Pool,
    phrases: Floats | float = 0.0,
) -> Iterator[tuple[Bools, Floats]]:
    """The kept units after each step, and the worth that chose them. A `step` of 0 is direct reduction."""
    kept = tables.units.usable
    while True:
        worth = ranking(tables, kept, measure_usage(tables, kept, predictions, pool).counts, phrases)
        fitting, stepped = most_used(worth, fits), most_used(worth, partial(_at_most, step * kept.sum()))
        if fitting.sum() >= stepped.sum():
            yield fitting, worth
            return
        kept = stepped
        yield kept, worth


def _at_most(count: float, kept: Bools) -> bool:
    return bool(kept.sum() <= count)
