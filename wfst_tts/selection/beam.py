"""The beam decoder: every unit of each target's kind, at exact join costs."""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.join_costs import JoinCosts
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.target_costs import TargetCosts
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.viterbi import UNITS, extend
from wfst_tts.selection.weights import PITCH_STEP

_ROUNDING = 1e-4  # of a squared distance: a bound must stay a bound in single precision
_BLOCK = 256


class BeamDecoder:
    """Holds the table of bounds, filled for each pair of half-phones when it is first met.

    `counts` adds up the work done, in the order named in `viterbi`.
    """

    def __init__(
        self, costs: TargetCosts, joins: JoinCosts, stop_hypotheses: bool = True, stop_units: bool = True
    ) -> None:
        self.costs, self.joins, self.stops = costs, joins, (stop_hypotheses, stop_units)
        self.counts = np.zeros(UNITS + 1, np.int64)
        self._first, self._last = joins.frames[:, 0], joins.frames[:, 1]
        self._bounds: dict[tuple[int, int], Floats] = {}

    def bounds(self, before: int, kind: int) -> Floats:
        """For each unit of `kind`, the least distance from any of kind `before` but its neighbour.

        The paper's one bound for the pair is the least of these; one for each unit is far tighter.
        """
        if (before, kind) not in self._bounds:
            table = self.costs.units
            left, right = np.flatnonzero(table.kind == before), np.flatnonzero(table.kind == kind)
            last = self._last[left]
            own, least = (last**2).sum(axis=1), []
            for block in np.array_split(right, len(right) // _BLOCK + 1):
                first = self._first[block]
                squares = -2 * first @ last.T + own
                joined = np.flatnonzero(table.continued[block - 1] & (table.kind[block - 1] == before))
                squares[joined, np.searchsorted(left, block[joined] - 1)] = np.inf
                size = (first**2).sum(axis=1)
                least.append(squares.min(axis=1) + size - _ROUNDING * (1 + size))
            self._bounds[before, kind] = np.sqrt(np.clip(np.concatenate(least), 0, np.finfo(np.float32).max))
        return self._bounds[before, kind]

    def decode(self, targets: Targets, target_features: Floats, width: int) -> UnitPath:
        """The best path that survives a beam of `width` hypotheses, for the targets of one string."""
        costs, kinds = self.costs, targets.kind.tolist()
        beams: list[Ints] = []
        origins: list[Ints] = []
        total: Floats = np.zeros(0)
        for step, kind in enumerate(kinds):
            units, [own] = costs.every_target(
                kind, target_features[step, None], targets.context_features[step, None]
            )
            if step == 0:
                total, origin = own.astype(float) + self.joins.ends(units, units)[0], units
            else:
                bound = self.bounds(kinds[step - 1], kind)
                units, total, origin = self._step(beams[-1], total, units, own.astype(float), bound, width)
            alive = np.flatnonzero(total < np.inf)
            kept = alive[np.lexsort([units[alive], total[alive]])[:width]]
            total = total[kept]
            beams.append(units[kept])
            origins.append(origin[kept])
        total += self.joins.ends(beams[-1], beams[-1])[1]
        place, path = total.argmin(), []
        for beam, origin in zip(beams[::-1], origins[::-1], strict=True):
            path.append(beam[place])
            place = origin[place]
        return UnitPath(np.arange(len(path)), np.array(path[::-1]), float(total.min()))

    def _step(
        self, beam: Ints, total: Floats, units: Ints, own: Floats, bound: Floats, width: int
    ) -> tuple[Ints, Floats, Ints]:
        """The units, their costs, and the place in `beam` from which each is best reached."""
        splicing = self.joins.splicing
        place = np.minimum(np.searchsorted(units, beam + 1), len(units) - 1)
        continuing = np.flatnonzero(self.costs.units.continued[beam] & (units[place] == beam + 1))
        free, neighbour = np.full(len(units), np.inf), np.zeros(len(units), np.intp)
        free[place[continuing]] = total[continuing] + own[place[continuing]]
        neighbour[place[continuing]] = continuing

        own, leaving = own + splicing[units, 0], total + splicing[beam, 1]
        order = np.argsort(np.where(free < np.inf, -np.inf, own + bound))
        ranked = np.argsort(leaving, kind="stable")
        units = units[order]
        totals, chosen = extend(
            leaving[ranked],
            self._last[beam[ranked]],
            own[order],
            self._first[units],
            bound[order],
            free[order],
            PITCH_STEP,
            min(width, len(units)),
            *self.stops,
            self.counts,
        )
        return units, totals, np.where(chosen < 0, neighbour[order], ranked[chosen])
