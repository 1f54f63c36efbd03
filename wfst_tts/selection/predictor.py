"""A small feed-forward network from a phone's context to the features of its two halves."""

from collections.abc import Sequence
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

    def predict(self, answers: Bools, sentences: Sequence[slice] = (slice(None),)) -> Floats:
        """(2 * phones, FEATURES) quantised, from (phones, questions) answers.

        Each of the `sentences` has products of its own, since BLAS rounds by a matrix's shape.
        """
        values: Floats = answers.astype(np.float32)
        for layer in self._layers:
            inputs, values = np.maximum(values, 0), np.empty((len(values), len(layer)), np.float32)
            for rows in sentences:  # BLAS is quicker with the weights on the left
                values[rows] = product(layer[:, :-1], inputs[rows].T).T
            values += layer[:, -1]
        return values.reshape(-1, FEATURES)
