"""A trajectory in outline: the likeliest one that is straight within each state, scaled to the GV.

Target features need only three points of each half-phone. This has a third of the unknowns of the frame by
frame solution in `generation`, and as straight lines have no delta-deltas, its system is only tridiagonal.
"""

from collections.abc import Sequence

import numpy as np

from wfst_tts.hmm.durations import state_lengths
from wfst_tts.hmm.global_variance import TINY, goal_variances
from wfst_tts.hmm.models import STATES, VOICED_WEIGHT, Gaussians, Models
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record, slices

_SHORTEST_FRAMES = 0.25  # a state of no length would tie its two ends infinitely tightly
_REACHES = 1, 2, 4, 8, 16  # in states; nothing further away has a say of one part in a hundred
_UNVOICED_PRECISIONS = np.array([[1e-4], [0]])  # of F0 and its delta, which leave each voiced stretch alone


@record
class Outline:
    """Each frame's cepstra, log F0 and voicing. F0 is interpolated where it is unvoiced."""

    durations: Ints  # (phones, STATES) frames
    frames: Floats  # (frames, cepstra + 2)


def outline(
    models: Models,
    answers: Bools,
    pause: Bools,
    durations: Ints,
    lengths: Sequence[int],
    cepstra: int,
    usual_log_f0: float,
    scaled: bool = True,
) -> Outline:
    """The first `cepstra` dimensions, for sentences of these `lengths` in phones, each `scaled` to the GV.

    One with no voiced state has the `usual_log_f0`. The rest is as for `generate`.
    """
    spectrum_leaves, f0_leaves, duration_leaves = models.leaves(answers)
    by_phone = state_lengths(models.duration, duration_leaves, durations)
    # Between two sentences comes a state with no frames and no precision, which parts them.
    sizes = STATES * np.array(lengths) + 1
    parting, real = sizes[:-1].cumsum() - 1, np.ones(sizes.sum() - 1, bool)
    real[parting] = False
    spectrum, f0, frames, speaking = np.zeros((4, len(real)), np.intp)
    spectrum[real], f0[real], frames[real] = spectrum_leaves.ravel(), f0_leaves.ravel(), by_phone.ravel()
    speaking[real] = (~pause).repeat(STATES)
    voiced = (speaking > 0) & (models.voicing.take(f0) > VOICED_WEIGHT)

    def by_state(of_spectrum: Floats, of_log_f0: Floats) -> Floats:
        both = np.empty((2, len(frames), cepstra + 1), np.float32)
        both[..., :-1] = mapping.take(of_spectrum, spectrum)[:, :2, :cepstra].transpose(1, 0, 2)
        both[..., -1] = of_log_f0.take(f0, axis=0)[:, :2, 0].T
        return both

    means = by_state(models.spectrum.means, models.log_f0.means)
    precisions = 1 / np.square(by_state(models.spectrum.deviations, models.log_f0.deviations))
    precisions[:, ~voiced, -1] = _UNVOICED_PRECISIONS
    precisions[:, parting] = 0
    corners = likeliest_corners(means, precisions, np.maximum(frames, _SHORTEST_FRAMES, dtype=np.float32))
    if scaled:
        _scale(corners, frames * speaking, frames * voiced, sizes, models.global_variance)
    times, pitched = np.append(0, frames.cumsum()), _at_either_end(voiced)
    for at in slices(sizes.tolist()):
        time, log_f0, known = times[at], corners[at, -1], pitched[at].nonzero()[0]
        log_f0[:] = np.interp(time, time[known], log_f0[known]) if len(known) else usual_log_f0
    return Outline(by_phone, _drawn(corners, times, voiced))


def likeliest_corners(means: Floats, precisions: Floats, frames: Floats) -> Floats:
    """(states + 1, D) from (2, states, D) static and delta Gaussians, and (states,) positive lengths.

    A state of n frames that runs from a to b, both less its static mean, costs
    n (a² + ab + b²) / 3 times its static precision, and n ((b - a) / n - delta mean)² times the other.
    """
    spring, stiffness = precisions[0] * (frames / 6)[:, None], precisions[1] / frames[:, None]
    pull, slope, own = 3 * spring * means[0], precisions[1] * means[1], 2 * spring + stiffness
    diagonal, right = np.zeros((2, len(frames) + 1, means.shape[-1]), np.float32)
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
    return right / diagonal


def _scale(corners: Floats, speech: Ints, voiced: Ints, sizes: Ints, model: Gaussians) -> None:
    """Stretch each sentence's `sizes` corners about their mean, given each state's frames of speech and of
    voiced speech."""
    counted = np.empty((len(speech), corners.shape[1]), np.float32)
    counted[:, :-1], counted[:, -1] = speech[:, None], voiced
    # The parting states are left out of the sums, whose rounding depends on their length.
    bounds = np.array([(at.start, at.stop - 1) for at in slices(sizes.tolist())]).ravel()[:-1]

    def summed(values: Floats) -> Floats:
        return np.add.reduceat(values, bounds)[::2]

    frames, rises = summed(counted), corners[1:] - corners[:-1]
    halves, weights = rises / 2, np.maximum(frames, 1)
    spread = corners - (summed(counted * (corners[:-1] + halves)) / weights).repeat(sizes, axis=0)
    own = summed(counted * (np.square(spread[:-1] + halves) + np.square(halves) / 3)) / weights
    growth = np.sqrt(goal_variances(model, own, frames[:, :1]) / (own + TINY))
    corners += _at_either_end(counted > 0) * spread * (growth - 1).repeat(sizes, axis=0)


def _at_either_end(states: Bools) -> Bools:
    """Which corners belong to any of these states."""
    corners = np.zeros((len(states) + 1, *states.shape[1:]), bool)
    corners[:-1] = states
    corners[1:] |= states
    return corners


def _drawn(corners: Floats, times: Ints, voiced: Bools) -> Floats:
    """The lines between the corners at the middle of each frame, with voicing as one more dimension."""
    lengths = times[1:] - times[:-1]
    lines = np.zeros((2, len(lengths), corners.shape[1] + 1), np.float32)
    lines[0, :, :-1], lines[0, :, -1], lines[1, :, :-1] = corners[:-1], voiced, corners[1:] - corners[:-1]
    state = np.arange(len(lengths)).repeat(lengths)
    share = ((np.arange(len(state)) - times[state] + 0.5) / lengths[state]).astype(np.float32)
    frames = lines[1].take(state, axis=0)
    frames *= share[:, None]
    frames += lines[0].take(state, axis=0)
    return frames
