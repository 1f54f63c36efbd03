"""How many frames each state lasts."""

import numpy as np

from wfst_tts.hmm.models import Gaussians
from wfst_tts.runtime.arrays import Floats, Ints

LONGEST_PHONE_FRAMES = 400  # whatever the models say


def state_lengths(
    model: Gaussians, leaves: Ints, durations: Ints | None = None, stretch: Floats | None = None
) -> Ints:
    """(phones, STATES) frames. The model decides each phone's, unless its `durations` are 0 or more."""
    means = model.means.take(leaves, axis=0).astype(np.float64)
    totals = np.minimum(means.sum(axis=1), LONGEST_PHONE_FRAMES)
    if durations is not None:
        totals = np.where(durations < 0, totals, durations)
    if stretch is not None:
        totals = np.where(totals > 0, np.maximum(totals * stretch, 1), 0)
    return state_durations(means, model.deviations.take(leaves, axis=0).astype(np.float64), totals)


def state_durations(means: Floats, deviations: Floats, totals: Floats) -> Ints:
    """Share each phone's `totals` (phones,) frames among its states, whose Gaussians are (phones, states).

    Extra time goes to the states in proportion to their variance, which is the likeliest way. That rule
    would make a hurried state's length negative, so time is taken away in proportion to the means.
    """
    spare = totals - means.sum(axis=1)
    shares = np.where(spare[:, None] > 0, deviations**2, means)
    exact = means + (spare / shares.sum(axis=1))[:, None] * shares
    # Rounding the boundaries, not the lengths, keeps errors from adding up within a phone.
    boundaries = np.zeros((len(exact), exact.shape[1] + 1), np.int64)
    boundaries[:, 1:] = exact.cumsum(axis=1) + 0.5
    return boundaries[:, 1:] - boundaries[:, :-1]
