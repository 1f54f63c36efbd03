"""The target specification: all that is decided about a sentence before its units are searched for."""

import numpy as np

from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, record
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.search import UnitPath


@record
class Specification:
    """An utterance that is silent, or is for the vocoder, needs no units and so has nothing else."""

    utterance: Utterance
    prediction: Prediction | None = None
    candidates: Candidates | None = None
    constraint: Constraint | None = None
    recorded: Candidates | None = None  # those of the candidates that are there as recorded words


def unit_costs(database: UnitDatabase, specification: Specification, path: UnitPath) -> Floats:
    """(2, units) each unit's target cost, and the cost of the join before it."""
    units, prediction, candidates = path.units, specification.prediction, specification.candidates
    if candidates and path.steps is not None and (target := candidates.cost_of(units)).max() < np.inf:
        return np.array([target, path.steps - target])
    # The path came from elsewhere, so it is weighed anew.
    costs, joins = np.zeros((2, len(units))), database.joins
    if prediction:
        contexts = prediction.targets.context_features
        costs[0] = database.costs.target(units[:, None], prediction.features, contexts)[:, 0]
    if candidates:
        costs[0] = np.minimum(costs[0], candidates.cost_of(units))
    costs[1, 1:] = joins.quantised(units[:-1, None], units[1:, None])[:, 0, 0]
    costs[1, 0] = np.sum(joins.ends(units[:1], units[-1:]))
    return costs
