"""Splicing costs: Bulyko and Ostendorf (2001), section 3."""

import numpy as np

from wfst_tts.runtime.arrays import Floats

STEADY_CHANGE = 0.25  # of the median change; anything steadier costs the same to cut


def splicing_costs(change: Floats) -> Floats:
    """Cost of cutting at each boundary: the inverse Mahalanobis size of the (..., LSFs) change across it.

    The costs have a mean of 1.
    """
    deviation = change.reshape(-1, change.shape[-1]).std(axis=0) + 1e-9
    distance = np.linalg.norm(change / deviation, axis=-1)
    costs = 1 / np.maximum(distance, STEADY_CHANGE * np.median(distance) + 1e-9)
    return costs / costs.mean()
