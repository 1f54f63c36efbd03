"""The Clusters relation for one utterance: which units may stand for each target, and at what cost."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.hmm.forest import Forest
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record
from wfst_tts.selection.target_costs import TargetCosts
from wfst_tts.selection.targets import Targets

_ROWS_AT_ONCE = 32


@record
class Candidates:
    """(targets, width) units and their target costs. An infinite cost marks an empty place."""

    units: Ints
    costs: Floats

    def __add__(self, other: "Candidates") -> "Candidates":
        return Candidates(np.hstack([self.units, other.units]), np.hstack([self.costs, other.costs]))

    def cost_of(self, units: Ints) -> Floats:
        """The least that each target asks for its one of `units`; infinite if that is no candidate."""
        return np.where(self.units == units[:, None], self.costs, np.inf).min(axis=1)

    def __getitem__(self, targets: slice) -> "Candidates":
        return Candidates(self.units[targets], self.costs[targets])

    def best(self, width: int, by: Floats | None = None) -> "Candidates":
        """The cheapest `width` for each target, or those that are least `by` another measure."""
        if width >= self.units.shape[1]:
            return self
        places = (self.costs if by is None else by).argpartition(width - 1, axis=1)[:, :width]
        places = places + np.arange(0, self.units.size, self.units.shape[1])[:, None]
        return Candidates(self.units.take(places), self.costs.take(places))


@record
class Shortlists:
    """A tree for each kind of unit, and the units bound to each leaf, best first."""

    forest: Forest
    first: Ints  # (leaves + 1,) where each leaf's units start in `members`
    members: Ints

    @classmethod
    def of(cls, forest: Forest, lists: Sequence[Ints]) -> "Shortlists":
        first = np.cumsum([0, *map(len, lists)], dtype=np.int32)
        return cls(forest, first, np.concatenate(lists).astype(np.int32))

    def units(self, leaves: Ints, width: int) -> Ints:
        """(leaves, width) the best units of each leaf; a short list repeats its last."""
        places = np.minimum(self.first[leaves, None] + np.arange(width), self.first[leaves + 1, None] - 1)
        return mapping.take(self.members, places % len(self.members)).astype(np.int32)


@record
class Clusters:
    """Acoustic clusters after Black and Taylor (1997). Their questions can all be answered on a lattice."""

    shortlists: Shortlists
    means: Ints  # (leaves, FEATURES) quantised

    def leaves(self, targets: Targets, answers: Bools) -> Ints:
        """Each target's cluster, given the (phones, questions) answers for its contexts."""
        return self.shortlists.forest.leaves(answers[targets.phone], targets.kind)


def weigh(units: Ints, targets: Targets, target_features: Floats, costs: TargetCosts) -> Candidates:
    """The distinct units of each row of (targets, width) `units`, with their target costs."""
    units = np.sort(units, axis=1)
    weights = costs.target(units, target_features, targets.context_features)
    weights[:, 1:][units[:, 1:] == units[:, :-1]] = np.inf
    return Candidates(units, weights)


def with_neighbours(units: Ints, leaders: Ints, targets: Targets, costs: TargetCosts) -> Ints:
    """`units` and, where they are of the right kind, the recorded neighbours of the adjacent `leaders`."""
    kind, continued = costs.units.kind, costs.units.continued
    numbers = np.arange(len(targets))
    # A target with none beside it stands in for that itself, and the neighbours are then of another kind.
    into, out_of = np.empty((2, targets.target.max() + 1), np.intp)
    into[targets.source], out_of[targets.target] = numbers, numbers
    into[targets.target], out_of[targets.source] = numbers, numbers
    before = leaders.take(into[targets.source], axis=0)
    after = leaders.take(out_of[targets.target], axis=0) - 1
    neighbours = np.concatenate([before + 1, after], axis=1)
    fits = continued.take(np.concatenate([before, after], axis=1))
    fits &= kind.take(neighbours, mode="clip") == targets.kind[:, None]
    return np.concatenate([units, np.where(fits, neighbours, units[:, :1])], axis=1)


def nearest_units(
    kinds: Ints, context_features: Ints, target_features: Floats, costs: TargetCosts, width: int
) -> Ints:
    """Online preselection: (targets, width) the units of lowest target cost, best first."""
    nearest = np.empty((len(kinds), width), np.int32)
    for kind in np.unique(kinds).tolist():
        every_row = np.flatnonzero(kinds == kind)
        for rows in np.array_split(every_row, len(every_row) // _ROWS_AT_ONCE + 1):
            units, weights = costs.every_target(kind, target_features[rows], context_features[rows])
            best = Candidates(np.broadcast_to(units, weights.shape), weights).best(width)
            ranked = np.take_along_axis(best.units, best.costs.argsort(axis=1, kind="stable"), axis=1)
            nearest[rows] = ranked[:, np.minimum(np.arange(width), ranked.shape[1] - 1)]
    return nearest
