"""The n best choices of units for one target specification."""

from dataclasses import replace

import numpy as np

from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.selection import search
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.units import HALVES


def runners_up(
    database: UnitDatabase, specification: Specification, best: UnitPath, count: int
) -> list[UnitPath]:
    """Up to `count` paths after the best, cheapest first, that differ from it in more than their silences."""
    assert specification.prediction and specification.candidates
    targets, candidates = specification.prediction.targets, specification.candidates
    barred = (targets.kind[:, None] // HALVES == PAUSE_ID) & (candidates.units != best.units[:, None])
    candidates = replace(candidates, costs=np.where(barred, np.inf, candidates.costs))
    target = search.target_transducer(targets, candidates, database.tables.codebooks)
    lattice = search.compose(target, database.transducer, specification.constraint)
    strings = search.best_strings(lattice, count + 1)
    found = (UnitPath(best.targets, database.labels.units(labels), cost) for cost, labels in strings)
    return [path for path in found if (path.units != best.units).any()][:count]
