"""Mel-cepstra of a pitch-adaptive spectral envelope, after Morise's CheapTrick (2015)."""

from functools import cache

import numpy as np
import scipy.fft

from wfst_tts.audio.frames import excerpts
from wfst_tts.audio.warping import cepstral_order, warp, warping_alpha
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled_loosely

# A Hann window of three periods gives a power that does not depend on where in the period it stands.
WINDOW_PERIODS = 3
SMOOTHING_HARMONICS = 2 / 3
UNVOICED_F0 = 250.0  # sets the window and the smoothing where there is no period
RECOVERY = 0.15  # restores the levels at the harmonics, which smoothing lowers
POWER_FLOOR = 1e-10  # about the noise of 16-bit samples


def fft_size(rate: int, lowest_f0: float) -> int:
    """A quick, even transform length that holds the longest window."""
    half = WINDOW_PERIODS * rate / min(lowest_f0, UNVOICED_F0) / 2
    return 2 * scipy.fft.next_fast_len(int(half) + 2, real=True)


def smooth_spectra(samples: Floats, rate: int, centres: Ints, f0: Floats, size: int) -> Floats:
    """Power spectra without their harmonics, (T, size // 2 + 1). White noise of variance 1 gives 1."""
    periods = rate / np.where(f0 > 0, f0, UNVOICED_F0).astype(np.float64)
    spectra = scipy.fft.rfft(hann_windowed(excerpts(samples, centres, size), WINDOW_PERIODS * periods))
    return _smooth(spectra.real**2 + spectra.imag**2, size / periods)


def mel_cepstra(spectra: Floats, rate: int, f0: Floats) -> Floats:
    """Mel-cepstra (T, order + 1) of `smooth_spectra`, liftered to remove what remains of the period."""
    bins = spectra.shape[1]
    plain = scipy.fft.dct(np.log(spectra), type=1) / np.float32(2 * (bins - 1))
    cycles = np.where(f0 > 0, f0, UNVOICED_F0).astype(np.float32) / rate
    angle = np.outer(np.pi * cycles, np.arange(1, bins, dtype=np.float32))
    sine = np.sin(angle)
    plain[:, 1:] *= sine / angle * (1 + 4 * RECOVERY * sine**2)
    plain[:, 0] /= 2
    return plain @ _warping_matrix(bins, rate)


@cache
def _warping_matrix(bins: int, rate: int) -> Floats:
    """(bins, order + 1): row n is the cosine series, in warped frequency, of cos(n * frequency)."""
    points = 4 * bins
    warped = (np.arange(points) + 0.5) * np.pi / points
    plain = np.cos(np.outer(np.arange(bins), warp(warped, -warping_alpha(rate))))
    matrix = plain @ np.cos(np.outer(warped, np.arange(cepstral_order(rate) + 1))) * (2 / points)
    matrix[:, 0] /= 2
    return matrix.astype(np.float32)


@compiled_loosely
def hann_windowed(rows: Floats, widths: Floats) -> Floats:
    """Each row, less its mean, under a centred Hann window of its own width and of unit energy."""
    result = np.zeros_like(rows)
    middle = rows.shape[1] // 2
    window = np.zeros(rows.shape[1])
    for t in range(len(rows)):
        half = min(int(widths[t] / 2), middle - 1)
        turn, phasor = np.exp(2j * np.pi / widths[t]), 1 + 0j
        for i in range(half + 1):
            window[middle - i] = window[middle + i] = 0.5 + 0.5 * phasor.real
            phasor *= turn
        area = energy = total = 0.0
        for i in range(middle - half, middle + half + 1):
            area += window[i]
            energy += window[i] ** 2
            total += window[i] * rows[t, i]
        mean, gain = total / area, 1 / np.sqrt(energy)
        for i in range(middle - half, middle + half + 1):
            result[t, i] = (rows[t, i] - mean) * window[i] * gain
    return result


@compiled_loosely
def _smooth(power: Floats, spacing: Floats) -> Floats:
    """A moving average along each row, whose harmonics are `spacing` bins apart."""
    frames, bins = power.shape
    result = np.empty_like(power)
    area = np.zeros(3 * bins)
    for t in range(frames):
        row = power[t].copy()
        # There is no harmonic at 0 Hz: fill the hole with the mirror image of the first one.
        for k in range(int(spacing[t]) + 1):
            whole, part = int(spacing[t] - k), (spacing[t] - k) % 1
            row[k] += (1 - part) * power[t, whole] + part * power[t, whole + 1]
        width = SMOOTHING_HARMONICS * spacing[t]
        margin = int(width / 2) + 2
        for k in range(bins + 2 * margin):
            area[k + 1] = area[k] + row[bins - 1 - abs(bins - 1 - abs(k - margin))]
        low, high = margin + 0.5 - width / 2, margin + 0.5 + width / 2
        i, j, u, v = int(low), int(high), low % 1, high % 1
        for k in range(bins):
            upper = area[k + j] + v * (area[k + j + 1] - area[k + j])
            lower = area[k + i] + u * (area[k + i + 1] - area[k + i])
            result[t, k] = max((upper - lower) / width, 0.0) + POWER_FLOOR
    return result
