"""How many frames each state lasts."""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints


def state_durations(means: Floats, deviations: Floats, totals: Floats) -> Ints:
    """Share each phone's `totals` (phones,) frames among its states, whose Gaussians are (phones, states).

    Extra time goes to the states in proportion to their variance, which is the likeliest way. That rule
    would make a hurried state's length negative, so time is taken away in proportion to the means.
    """
    spare = totals - means.sum(axis=1)
    shares = np.where(spare[:, None] > 0, deviations**2, means)
    exact = means + (spare / shares.sum(axis=1))[:, None] * shares
    # Rounding the boundaries, not the lengths, keeps errors from adding up.
    boundaries = np.zeros(exact.size + 1, np.int64)
    boundaries[1:] = np.floor(np.cumsum(exact) + 0.5)
    return (boundaries[1:] - boundaries[:-1]).reshape(exact.shape)
