"""Target costs, from the units' features."""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, record
from wfst_tts.selection.units import BODY, CEPSTRA, FEATURES, FIRST, LAST, Units
from wfst_tts.selection.weights import Weights

_PART_SHARES = ((FIRST, 0.25), (BODY, 0.5), (LAST, 0.25))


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
        self.context_weights = np.array(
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
        self.penalties = units.penalty.astype(np.float32) * max(
            weights.penalty, 1e-9
        )  # so that infinity stays so
        self._kinds: dict[int, tuple[Ints, Floats, Floats, Ints]] = {}

    def target(self, candidates: Ints, target_features: Floats, context_features: Ints) -> Floats:
        """(targets, width) costs of `candidates`, given (targets, FEATURES) quantised target features."""
        difference = self.units.features.take(candidates, axis=0).astype(np.float32)
        difference -= target_features[:, None]
        difference *= difference
        unlike = (self.units.context_features.take(candidates, axis=0) != context_features[:, None]).astype(
            np.float32
        )
        return (
            difference @ self.feature_weights
            + unlike @ self.context_weights
            + self.penalties.take(candidates)
        )

    def every_target(self, kind: int, target_features: Floats, context_features: Ints) -> tuple[Ints, Floats]:
        """All units of a kind, and their (targets, units) costs: `target`, expanded into one product."""
        if kind not in self._kinds:
            units: Ints = np.flatnonzero(self.units.kind == kind).astype(np.int32)
            features = self.units.features[units].astype(np.float32)
            own = features**2 @ self.feature_weights + self.penalties[units]
            self._kinds[kind] = (
                units,
                (-2 * features * self.feature_weights).T,
                own,
                self.units.context_features[units].T.copy(),
            )
        units, cross, own, unit_contexts = self._kinds[kind]
        costs = target_features @ cross + own + (target_features**2 @ self.feature_weights)[:, None]
        return units, costs + self.context_weights @ (unit_contexts != context_features[:, :, None]).astype(
            np.float32
        )
