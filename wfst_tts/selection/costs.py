"""Target costs and exact join costs, from the units' features."""

import numpy as np

from wfst_tts.arrays import Floats, Ints, record
from wfst_tts.selection.network import Network, cutting_costs
from wfst_tts.selection.units import (
    BODY,
    CEPSTRA,
    FEATURES,
    FIRST,
    LAST,
    LOG_F0,
    VOICING,
    Units,
)
from wfst_tts.selection.weights import PITCH_STEP, Weights

_PART_SHARES = ((FIRST, 0.25), (BODY, 0.5), (LAST, 0.25))


@record
class Precisions:
    """Factors on squared differences in steps that give each group of features a mean distance of 1."""

    target: Floats  # (FEATURES,) between a unit and its cluster's mean
    join: Floats  # (FRAME,) between the edges of units that could meet


def feature_weights(precisions: Precisions, weights: Weights) -> Floats:
    """(FEATURES,) the factor on each squared difference in a target cost."""
    factors = np.full(FEATURES, weights.duration)
    for part, share in _PART_SHARES:
        factors[part] = share * _frame(weights.spectrum, weights.loudness, weights.pitch, weights.voicing)
    return (factors * precisions.target).astype(np.float32)


def _frame(spectrum: float, loudness: float, pitch: float, voicing: float) -> Floats:
    return np.array([loudness, *[spectrum] * (CEPSTRA - 1), pitch, voicing])


class Costs:
    """The costs of one voice's units under one set of weights."""

    def __init__(self, units: Units, network: Network, precisions: Precisions, weights: Weights) -> None:
        self.units, self.network, self.weights = units, network, weights
        self.feature_weights = feature_weights(precisions, weights)
        self.trait_weights = np.array(
            [
                weights.near_phone,
                weights.far_phone,
                weights.stress,
                weights.word_edge,
                weights.syllable_part,
                weights.function_word,
                weights.phrase_end,
            ],
            np.float32,
        )
        self.faults = units.fault.astype(np.float32) * max(weights.fault, 1e-9)  # so that infinity stays so
        self.cutting = cutting_costs(network, units, weights)
        self._table = network.concatenation.astype(np.float32) * weights.concatenation
        self._kinds: dict[int, tuple[Ints, Floats, Floats, Ints]] = {}
        shares = _frame(1, weights.join_loudness, weights.join_pitch, weights.join_voicing)
        self._edge_scale = np.sqrt(shares / shares[[0, 1, LOG_F0, VOICING]].sum() * precisions.join)
        self._edge_scale = (self._edge_scale * weights.concatenation).astype(np.float32)

    def target(self, candidates: Ints, wanted: Floats, traits: Ints) -> Floats:
        """(targets, width) costs of `candidates`, given (targets, FEATURES) `wanted` in steps."""
        difference = self.units.features.take(candidates, axis=0).astype(np.float32)
        difference -= wanted[:, None]
        difference *= difference
        unlike = (self.units.traits.take(candidates, axis=0) != traits[:, None]).astype(np.float32)
        return difference @ self.feature_weights + unlike @ self.trait_weights + self.faults.take(candidates)

    def every_target(self, kind: int, wanted: Floats, traits: Ints) -> tuple[Ints, Floats]:
        """All units of a kind, and their (targets, units) costs: `target`, expanded into one product."""
        if kind not in self._kinds:
            units: Ints = np.flatnonzero(self.units.kind == kind).astype(np.int32)
            features = self.units.features[units].astype(np.float32)
            own = features**2 @ self.feature_weights + self.faults[units]
            self._kinds[kind] = (
                units,
                (-2 * features * self.feature_weights).T,
                own,
                self.units.traits[units].T.copy(),
            )
        units, cross, own, unit_traits = self._kinds[kind]
        costs = wanted @ cross + own + (wanted**2 @ self.feature_weights)[:, None]
        return units, costs + self.trait_weights @ (unit_traits != traits[:, :, None]).astype(np.float32)

    def edge(self, units: Ints, part: slice) -> Floats:
        """The units' FIRST or LAST frames, scaled so that their Euclidean distance is a cost."""
        frames = self.units.features.take(units, axis=0)[..., part].astype(np.float32)
        frames[..., LOG_F0] *= frames[..., VOICING] > 0
        frames *= self._edge_scale
        return frames

    def joins(self, candidates: Ints) -> Floats:
        """(targets - 1, width, width) exact costs from each of a string's candidates to each of the next."""
        return self.joins_between(candidates[:-1], candidates[1:])

    def joins_between(self, before: Ints, after: Ints) -> Floats:
        """(steps, m, n) exact costs from the (steps, m) units `before` to the (steps, n) `after`."""
        last, first = self.edge(before, LAST), self.edge(after, FIRST)
        costs = last @ (-2 * first).swapaxes(1, 2)
        costs += np.einsum("twf,twf->tw", last, last)[:, :, None]
        costs += np.einsum("twf,twf->tw", first, first)[:, None]
        np.sqrt(np.maximum(costs, 0, out=costs), out=costs)
        costs += self.pitch_steps(before[:, :, None], after[:, None])
        costs += self.cutting[before, 1][:, :, None]
        costs += self.cutting[after, 0][:, None]
        successor = np.where(self.units.continued[before], before + 1, -1)
        costs[successor[:, :, None] == after[:, None]] = 0
        return costs

    def pitch_steps(self, before: Ints, after: Ints) -> Floats:
        """What exact joins add for steps in F0 between voiced sides. The units broadcast."""
        steps = self._voiced_f0(before, LAST) - self._voiced_f0(after, FIRST)
        steps *= steps
        return np.fmax(steps, 0, out=steps)

    def _voiced_f0(self, units: Ints, part: slice) -> Floats:
        """The log F0 of an edge, scaled so that a squared difference is its cost; NaN if it is unvoiced."""
        frames = self.units.features[:, part]
        f0 = frames[units, LOG_F0] * (PITCH_STEP**0.5 * self._edge_scale[LOG_F0])
        return np.where(frames[units, VOICING] > 0, f0, np.float32(np.nan))

    def quantised_joins(self, before: Ints, after: Ints) -> Floats:
        """(m, n, steps) the transducer's costs from (m, steps) units `before` to (n, steps) `after`."""
        codes, count = self.network.codes, len(self.network.silence)
        costs = self._table.take(
            codes[before, 1].astype(np.intp)[:, None] * count + codes[after, 0].astype(np.intp)
        )
        costs += self.cutting[before, 1][:, None]
        costs += self.cutting[after, 0]
        costs *= np.where(self.units.continued[before], before + 1, -1)[:, None] != after
        return costs

    def ends(self, first: Ints, last: Ints) -> tuple[Floats, Floats]:
        """The costs of entering at each unit of `first` and of leaving from each of `last`."""
        silence, codes = self.network.silence.astype(np.float32), self.network.codes
        leaving = self.weights.exit * silence[codes[last, 1]] + self.cutting[last, 1]
        return self.weights.enter * silence[codes[first, 0]], leaving
