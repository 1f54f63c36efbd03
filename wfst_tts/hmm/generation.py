"""From phone contexts to smooth trajectories of spectrum and F0: Toda and Tokuda (2005)."""

from typing import Literal

import numpy as np

from wfst_tts.hmm.durations import state_lengths
from wfst_tts.hmm.global_variance import Criterion, goal_variances, variances
from wfst_tts.hmm.models import STATES, VOICED_WEIGHT, Models
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record

Variance = Literal["newton", "steepest", "none"]

ITERATIONS = 2


@record
class Trajectory:
    """What the models predict for one utterance, in frames of 5 ms."""

    durations: Ints  # (phones, STATES) frames, T in all
    cepstra: Floats  # (T, D) float32
    f0: Floats  # (T,) Hz, 0 where unvoiced
    aperiodicity: Floats  # (T, bands), for the frames that are voiced
    # (iterations + 1, D + 1) the GV criterion of each cepstrum and then of log F0, from the scaled start
    # on. Its upper bound is 0. There are no rows without GV.
    criterion: Floats


def generate(
    models: Models,
    answers: Bools,
    pause: Bools,
    *,
    durations: Ints | None = None,
    stretch: Floats | None = None,
    variance: Variance = "newton",
    iterations: int = ITERATIONS,
) -> Trajectory:
    """The trajectory for phones with these `answers` (phones, questions); `pause` (phones,) marks silence.

    `durations` (phones,) are frames, and the duration model decides if there are none, or where one is
    negative. `stretch` (phones,) multiplies them.
    """
    spectrum_leaves, f0_leaves, duration_leaves = models.leaves(answers)
    spectrum_leaves, f0_leaves = spectrum_leaves.ravel(), f0_leaves.ravel()
    lengths = state_lengths(models.duration, duration_leaves, durations, stretch)
    repeats = lengths.ravel()
    speaking = ~np.repeat(pause, STATES)
    speech = np.repeat(speaking, repeats)
    voiced = np.repeat(speaking & (models.voicing[f0_leaves] > VOICED_WEIGHT), repeats)

    def by_state(spectrum: Floats, log_f0: Floats) -> Floats:
        parts = spectrum[spectrum_leaves], log_f0[f0_leaves]
        return np.concatenate(parts, axis=2, dtype=np.float32).transpose(1, 2, 0)

    means = np.repeat(by_state(models.spectrum.means, models.log_f0.means), repeats, axis=2)
    precisions = np.repeat(by_state(models.spectrum.deviations, models.log_f0.deviations) ** -2, repeats, 2)
    # Dynamics that reach outside a voiced stretch say nothing, which leaves each stretch to itself.
    precisions[1:, -1, 1:-1] *= voiced[:-2] & voiced[1:-1] & voiced[2:]
    rows, criterion = means[0], np.zeros((0, means.shape[1]), np.float32)
    if len(speech):
        bands, rows = likeliest_trajectory(means, precisions)
        if variance != "none":
            problem = _criterion(models, bands, rows, speech, voiced)
            rows, criterion = problem.ascend(iterations, newton=variance == "newton")
    return Trajectory(
        durations=lengths,
        cepstra=np.ascontiguousarray(rows[:-1].T),
        f0=np.exp(rows[-1]) * voiced,
        aperiodicity=np.repeat(models.aperiodicity[spectrum_leaves].astype(np.float32), repeats, axis=0),
        criterion=criterion,
    )


def likeliest_trajectory(means: Floats, precisions: Floats) -> tuple[Floats, Floats]:
    """Equation 15 for Gaussians (WINDOWS, D, T): the bands of W'U⁻¹W (3, D * T), and the solution (D, T).

    The dynamic `precisions` of the first and last frames are set to 0, as their windows overhang the ends.
    """
    from scipy.linalg import solveh_banded  # slow to import, and the default targets do without it

    precisions[1:, :, 0] = precisions[1:, :, -1] = 0
    static, delta, acceleration = precisions.reshape(3, -1)
    delta = delta / 4
    bands = np.zeros_like(static, shape=(3, len(static)))
    outer = acceleration + delta
    bands[0] = static + 4 * acceleration
    bands[0, 1:] += outer[:-1]
    bands[0, :-1] += outer[1:]
    bands[1, :-1] = -2 * (acceleration[:-1] + acceleration[1:])
    bands[2, :-1] = acceleration[1:] - delta[1:]

    # The departure from each row's mean is small, so single precision holds it accurately.
    level = means[0].mean(axis=1, keepdims=True)
    slope, bend = 2 * delta * means[1].ravel(), acceleration * means[2].ravel()
    right = static * (means[0] - level).ravel() - 2 * bend
    right[1:] += (bend + slope)[:-1]
    right[:-1] += (bend - slope)[1:]
    solution = solveh_banded(bands.astype(np.float64), right, lower=True, check_finite=False)
    return bands, solution.astype(means.dtype).reshape(means.shape[1:]) + level


def _criterion(models: Models, bands: Floats, likeliest: Floats, speech: Bools, voiced: Bools) -> Criterion:
    """The GV criterion over speech, and for F0 over voiced speech."""
    counted = np.empty_like(likeliest)
    counted[:-1], counted[-1] = speech, voiced
    mean = goal_variances(models.global_variance, variances(likeliest, counted), int(speech.sum()))
    return Criterion(bands, likeliest, counted, mean, models.global_variance.deviations**-2)
