"""Target costs, from the units' features."""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, record
from wfst_tts.selection.units import BODY, CEPSTRA, FEATURES, FIRST, LAST, Units
from wfst_tts.selection.weights import Weights

_PART_SHARES = ((FIRST, 0.25), (BODY, 0.5), (LAST, 0.25))
_CACHED_UNITS = 1500  # whose features fit in the processor's cache together


@record
class Precisions:
    """Factors on squared differences of quantised features that give each group a mean distance of 1."""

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


class TargetCosts:
    """The target costs of one voice's units under one set of weights."""

    def __init__(self, units: Units, precisions: Precisions, weights: Weights) -> None:
        self.units = units
        self.feature_weights = feature_weights(precisions, weights)
        context_weights = np.array(
            [
                weights.near_phone,
                weights.far_phone,
                weights.stress,
                weights.word_edge,
                weights.syllable_part,
                weights.function_word,
                weights.phrase_end,
                weights.prominence,
            ],
            np.float32,
        )
        # For each set of context features that differ, as the bits of a byte.
        differing = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1)
        self.context_costs = (differing * context_weights).sum(axis=1)
        self._contexts = _words(units.context_features)
        self._penalty_weight = np.float32(max(weights.penalty, 1e-9))  # so that infinity stays so
        self._members: dict[int, Ints] = {}
        self._kinds: dict[int, tuple[Floats, Floats, Ints]] = {}

    def of_kind(self, kind: int) -> Ints:
        """All the units of a kind."""
        if kind not in self._members:
            self._members[kind] = np.flatnonzero(self.units.kind == kind).astype(np.int32)
        return self._members[kind]

    def penalties(self, units: Ints) -> Floats:
        return self.units.penalty.take(units).astype(np.float32) * self._penalty_weight

    def target(self, candidates: Ints, target_features: Floats, context_features: Ints) -> Floats:
        """(targets, width) costs of `candidates`, given (targets, FEATURES) quantised target features."""
        distances, step = np.empty(candidates.shape, np.float32), _CACHED_UNITS // candidates.shape[1] + 1
        for first in range(0, len(candidates), step):
            rows = slice(first, first + step)
            difference = self.units.features.take(candidates[rows], axis=0).astype(np.float32)
            difference -= target_features[rows, None]
            difference *= difference
            distances[rows] = difference @ self.feature_weights
        context = self._context_cost(self._contexts.take(candidates), context_features)
        return distances + context + self.penalties(candidates)

    def every_target(self, kind: int, target_features: Floats, context_features: Ints) -> tuple[Ints, Floats]:
        """All units of a kind, and their (targets, units) costs: `target`, expanded into one product."""
        units = self.of_kind(kind)
        if kind not in self._kinds:
            features = self.units.features[units].astype(np.float32)
            own: Floats = features**2 @ self.feature_weights + self.penalties(units)
            self._kinds[kind] = (-2 * features * self.feature_weights).T, own, self._contexts[units]
        cross, own, contexts = self._kinds[kind]
        costs = target_features @ cross + own + (target_features**2 @ self.feature_weights)[:, None]
        return units, costs + self._context_cost(contexts, context_features)

    def _context_cost(self, contexts: Ints, context_features: Ints) -> Floats:
        unlike = np.bitwise_xor(contexts, _words(context_features)[:, None], order="C")
        return self.context_costs.take(np.packbits(unlike.view(np.uint8))).reshape(unlike.shape)


def _words(context_features: Ints) -> Ints:
    return np.ascontiguousarray(context_features, np.uint8).view(np.uint64)[:, 0]
