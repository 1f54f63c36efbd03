"""A small feed-forward network from a phone's context to the features of its two halves."""

from functools import cached_property

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats, record
from wfst_tts.runtime.blas import product
from wfst_tts.selection.units import FEATURES


@record
class Predictor:
    """Three layers, each (inputs + 1, outputs) with its bias in the last row."""

    first: Floats
    second: Floats
    third: Floats

    @cached_property
    def _layers(self) -> list[Floats]:
        return [np.ascontiguousarray(layer.T, np.float32) for layer in (self.first, self.second, self.third)]

    def predict(self, answers: Bools) -> Floats:
        """(2 * phones, FEATURES) quantised, from (phones, questions) answers."""
        values: Floats = answers.astype(np.float32).T  # BLAS is quicker with the weights on the left
        for layer in self._layers:
            values = product(layer[:, :-1], np.maximum(values, 0)) + layer[:, -1:]
        return values.T.reshape(-1, FEATURES)
