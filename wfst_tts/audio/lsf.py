"""Linear prediction and line spectral frequencies."""

from functools import cache

import numpy as np

from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.jit import compiled

LSF_ORDER = 14
LSF_BAND_HZ = 8000  # so that the poles go to the formants at high sample rates too
PRE_EMPHASIS = 0.9
NOISE_FLOOR = 1e-6  # relative to the frame's power; keeps the predictor stable and its roots apart
ROOT_GRID = 512


def line_spectral_frequencies(spectra: Floats, rate: int) -> Floats:
    """(T, LSF_ORDER) rising angles in (0, π) from power spectra (T, bins) that span 0 to rate / 2.

    π stands for 8 kHz, or for half the sample rate if that is lower.
    """
    bins = round((spectra.shape[1] - 1) * min(2 * LSF_BAND_HZ / rate, 1)) + 1
    return predictor_to_lsf(predictors(spectra[:, :bins] @ _emphasised_cosines(bins))).astype(np.float32)


@compiled
def predictors(autocorrelation: Floats) -> Floats:
    """Levinson's recursion on each row of (T, order + 1): the inverse filters, which start with 1."""
    filters = np.zeros(autocorrelation.shape)
    for t in range(len(filters)):
        lags, taps = autocorrelation[t], filters[t]
        taps[0], error = 1, lags[0] * (1 + NOISE_FLOOR) + 1e-20
        for m in range(1, len(lags)):
            reflection = 0.0
            for i in range(m):
                reflection -= taps[i] * lags[m - i] / error
            for i in range(m // 2 + 1):
                taps[i], taps[m - i] = taps[i] + reflection * taps[m - i], taps[m - i] + reflection * taps[i]
            error *= 1 - reflection**2
    return filters


def predictor_to_lsf(filters: Floats) -> Floats:
    """The angles of the roots of A(z) ± z^-(order+1) A(1/z), (T, order), for an even order."""
    order = filters.shape[1] - 1
    roots = [_crossings(filters @ part, order // 2) for part in _unit_circle(order)]
    return (np.sort(np.hstack(roots), axis=1) + 0.5) * np.pi / ROOT_GRID


@cache
def _emphasised_cosines(bins: int) -> Floats:
    """(bins, LSF_ORDER + 1): takes a power spectrum to the autocorrelation after pre-emphasis."""
    radians = np.linspace(0, np.pi, bins)
    weights = 1 + PRE_EMPHASIS**2 - 2 * PRE_EMPHASIS * np.cos(radians)
    weights[[0, -1]] /= 2
    return weights[:, None] * np.cos(np.outer(radians, np.arange(LSF_ORDER + 1)))


@cache
def _unit_circle(order: int) -> tuple[Floats, Floats]:
    """On the unit circle, the two polynomials are the real and imaginary parts of A(z) z^((order+1)/2)."""
    grid = (np.arange(ROOT_GRID) + 0.5) * np.pi / ROOT_GRID
    phases = np.outer((order + 1) / 2 - np.arange(order + 1), grid)
    return np.cos(phases), np.sin(phases)


@compiled
def _crossings(curves: Floats, count: int) -> Floats:
    """Where each row first crosses zero `count` times; a root beyond the grid is put at its end."""
    roots = np.full((len(curves), count), curves.shape[1] - 1.0)
    for t in range(len(curves)):
        found = 0
        for k in range(curves.shape[1] - 1):
            here, after = curves[t, k], curves[t, k + 1]
            if (here > 0) != (after > 0) and found < count:
                roots[t, found] = k + here / (here - after)
                found += 1
    return roots
