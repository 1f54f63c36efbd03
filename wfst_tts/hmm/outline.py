"""A trajectory in outline: the likeliest one that is straight within each state, scaled to the GV.

Target features need only three points of each half-phone. This has a third of the unknowns of the frame by
frame solution in `generation`, and as straight lines have no delta-deltas, its system is only tridiagonal.
"""

import numpy as np

from wfst_tts.hmm.durations import state_lengths
from wfst_tts.hmm.global_variance import TINY, goal_variances
from wfst_tts.hmm.models import STATES, VOICED_WEIGHT, Models
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record

_SHORTEST_FRAMES = 0.25  # a state of no length would tie its two ends infinitely tightly
_REACHES = 1, 2, 4, 8, 16  # in states; nothing further away has a say of one part in a hundred
_UNVOICED_PRECISIONS = np.array([[1e-4], [0]])  # of F0 and its delta, which leave each voiced stretch alone


@record
class Outline:
    """Cepstra and then log F0, at the boundaries of the states. F0 is interpolated where it is unvoiced."""

    durations: Ints  # (phones, STATES) frames
    times: Ints  # (states + 1,) frames
    corners: Floats  # (states + 1, D + 1)
    voiced: Bools  # (states,)


def outline(
    models: Models, answers: Bools, pause: Bools, durations: Ints, cepstra: int, scaled: bool = True
) -> Outline:
    """For the first `cepstra` dimensions, and `scaled` to the GV. The rest is as for `generate`."""
    spectrum_leaves, f0_leaves, duration_leaves = models.leaves(answers)
    spectrum_leaves, f0_leaves = spectrum_leaves.ravel(), f0_leaves.ravel()
    lengths = state_lengths(models.duration, duration_leaves, durations)
    frames = lengths.ravel()
    times = np.zeros(len(frames) + 1, np.intp)
    frames.cumsum(out=times[1:])
    speaking = (~pause).repeat(STATES)
    voiced = speaking & (models.voicing.take(f0_leaves) > VOICED_WEIGHT)

    def by_state(spectrum: Floats, log_f0: Floats) -> Floats:
        both = np.empty((2, len(frames), cepstra + 1), np.float32)
        both[..., :-1] = mapping.take(spectrum, spectrum_leaves)[:, :2, :cepstra].transpose(1, 0, 2)
        both[..., -1] = log_f0.take(f0_leaves, axis=0)[:, :2, 0].T
        return both

    means = by_state(models.spectrum.means, models.log_f0.means)
    precisions = 1 / np.square(by_state(models.spectrum.deviations, models.log_f0.deviations))
    precisions[:, ~voiced, -1] = _UNVOICED_PRECISIONS
    corners = likeliest_corners(means, precisions, np.maximum(frames, _SHORTEST_FRAMES, dtype=np.float32))
    if scaled:
        _scale(corners, frames * speaking, frames * voiced, models)
    pitched = np.zeros(len(times), bool)
    pitched[:-1] = voiced
    pitched[1:] |= voiced
    if voiced.any():
        corners[:, -1] = np.interp(times, times[pitched], corners[pitched, -1])
    return Outline(lengths, times, corners, voiced)


def likeliest_corners(means: Floats, precisions: Floats, frames: Floats) -> Floats:
    """(states + 1, D) from (2, states, D) static and delta Gaussians, and (states,) positive lengths.

    A state of n frames that runs from a to b, both less its static mean, costs
    n (a² + ab + b²) / 3 times its static precision, and n ((b - a) / n - delta mean)² times the other.
    """
    level = means[0, 0]  # solving for the departure from it keeps single precision accurate
    spring, stiffness = precisions[0] * (frames / 6)[:, None], precisions[1] / frames[:, None]
    pull, slope, own = 3 * spring * (means[0] - level), precisions[1] * means[1], 2 * spring + stiffness
    diagonal, right = np.zeros((2, len(frames) + 1, len(level)), np.float32)
    diagonal[:-1], right[:-1] = own, pull - slope
    diagonal[1:] += own
    right[1:] += pull + slope
    # Parallel cyclic reduction: each step frees every row of its neighbours, for ones twice as far off.
    coupling = stiffness - spring
    for reach in _REACHES:
        if not len(coupling):
            break
        down, up = coupling / diagonal[:-reach], coupling / diagonal[reach:]
        from_above, from_below = down * right[:-reach], up * right[reach:]
        right[reach:] += from_above
        right[:-reach] += from_below
        diagonal[reach:] -= down * coupling
        diagonal[:-reach] -= up * coupling
        coupling = coupling[:-reach] * down[reach:]
    return right / diagonal + level


def _scale(corners: Floats, speech: Ints, voiced: Ints, models: Models) -> None:
    """Stretch the corners about their mean, given each state's frames of speech and of voiced speech."""
    counted = np.empty((len(speech), corners.shape[1]), np.float32)
    counted[:, :-1], counted[:, -1] = speech[:, None], voiced
    shares = counted / np.maximum(counted.sum(axis=0), 1)
    middles, rises = (corners[1:] + corners[:-1]) / 2, corners[1:] - corners[:-1]
    mean = np.einsum("sd,sd->d", shares, middles)
    own = np.einsum("sd,sd->d", shares, np.square(middles - mean) + np.square(rises) / 12)
    growth = np.sqrt(goal_variances(models.global_variance, own, int(speech.sum())) / (own + TINY))
    inside = np.zeros_like(corners, bool)
    inside[:-1] = counted > 0
    inside[1:] |= counted > 0
    corners += inside * (corners - mean) * (growth - 1)
