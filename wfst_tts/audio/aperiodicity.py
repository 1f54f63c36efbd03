"""The share of noise in a few bands of voiced speech, for the vocoder's mixed excitation."""

import numpy as np
import scipy.fft

from wfst_tts.audio.cepstrum import hann_windowed
from wfst_tts.audio.frames import APERIODICITY_EDGES_HZ, excerpts
from wfst_tts.runtime.arrays import Floats, Ints

WINDOW_PERIODS = 3
HANN_INDEPENDENCE = 0.514  # independent spectral values under a Hann window, per hertz and second


def band_aperiodicity(samples: Floats, rate: int, centres: Ints, f0: Floats, spectra: Floats) -> Floats:
    """(T, bands) from 0, periodic, to 1, noise or unvoiced: one less the coherence of successive periods.

    `spectra` (T, bins) are the frames' smooth power spectra, which whiten each band.
    """
    size = 2 * (spectra.shape[1] - 1)
    hertz = np.fft.rfftfreq(size, 1 / rate)[:, None]
    edges = np.array(APERIODICITY_EDGES_HZ)
    bands = ((hertz >= edges[:-1]) & (hertz < edges[1:])).astype(np.float32)
    voiced = f0 > 0
    periods = rate / f0[voiced].astype(np.float64)
    lags = np.rint(periods).astype(np.int64)
    early, late = (
        scipy.fft.rfft(hann_windowed(excerpts(samples, at, size), WINDOW_PERIODS * periods))
        for at in (centres[voiced] - lags // 2, centres[voiced] - lags // 2 + lags)
    )
    weights = 1 / spectra[voiced]
    # The magnitude of the sum forgives a small error in the period, which only turns a band's phase.
    cross = np.abs((early * late.conj() * weights) @ bands) ** 2
    powers = [((side.real**2 + side.imag**2) * weights) @ bands for side in (early, late)]
    coherence = cross / (powers[0] * powers[1] + 1e-12)
    by_chance = 1 / (1 + HANN_INDEPENDENCE * np.outer(WINDOW_PERIODS * periods, bands.sum(axis=0) / size))
    result = np.ones((len(f0), bands.shape[1]), np.float32)
    result[voiced] = 1 - np.sqrt(np.clip((coherence - by_chance) / np.maximum(1 - by_chance, 1e-6), 0, 1))
    return result
