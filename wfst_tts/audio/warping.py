"""The all-pass frequency warping that makes a cepstrum a mel-cepstrum (Fukada et al., 1992)."""

import numpy as np

from wfst_tts.runtime.arrays import Floats

# The customary all-pass constants that approximate the mel scale, and orders that resolve formants.
RATES = (8000, 16000, 22050, 24000, 32000, 44100, 48000)
ALPHAS = (0.31, 0.42, 0.455, 0.466, 0.504, 0.544, 0.554)
ORDERS = (18, 24, 32, 34, 34, 34, 34)


def warping_alpha(rate: int) -> float:
    """The all-pass constant at this sample rate."""
    return float(np.interp(rate, RATES, ALPHAS))


def cepstral_order(rate: int) -> int:
    """The highest mel-cepstral coefficient kept at this sample rate."""
    return round(float(np.interp(rate, RATES, ORDERS)))


def warp(radians: Floats, alpha: float) -> Floats:
    """The phase lag of the all-pass filter at each frequency. `-alpha` undoes it."""
    return radians + 2 * np.arctan2(alpha * np.sin(radians), 1 - alpha * np.cos(radians))


def log_amplitudes(cepstra: Floats, hertz: Floats, rate: int) -> Floats:
    """The natural log of the envelope, (T, len(hertz)): the sum of c[m] cos(m * warped frequency)."""
    warped = warp(2 * np.pi * hertz / rate, warping_alpha(rate))
    return cepstra @ np.cos(np.outer(np.arange(cepstra.shape[1]), warped))
