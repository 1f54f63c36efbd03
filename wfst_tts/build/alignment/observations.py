"""What the aligner hears: cepstra of one band on one frequency scale, whatever the sample rate."""

from functools import cache

import numpy as np
from scipy.ndimage import correlate1d

from wfst_tts.audio.warping import cepstral_order, log_amplitudes, warp, warping_alpha
from wfst_tts.build.alignment.mixtures import moments
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.blas import product

CEPSTRA = 13
RATE = 16_000  # no more than this rate's band is heard
_POINTS = 40  # of the envelope
_ANGLES = np.pi * (np.arange(_POINTS) + 0.5) / _POINTS
_OWN_SHARE = 0.95  # of a take's band: filters roll off above it
_CLEAN_SHARE = 0.75  # of a narrower band that was resampled: the cliff at its top shows in the envelope below
_FLOOR = np.log(10 ** (-75 / 20))  # white noise of -75 dB, so that digital silence is like any other pause
_SLOPE = np.arange(-2, 3) / 10


def shared_band(rate: int, lowest_rate: int, stretch: float = 1.0) -> Floats:
    """The map from a take's mel-cepstra to its log envelope, held level above the band that all takes have.

    With a `stretch` above 1, the formants are heard lower, as from a longer vocal tract.
    """
    top = (_OWN_SHARE * rate if lowest_rate >= rate else _CLEAN_SHARE * lowest_rate) / 2
    hertz = warp(_ANGLES, -warping_alpha(RATE)) / np.pi * _OWN_SHARE * RATE / 2 * stretch
    return log_amplitudes(np.eye(cepstral_order(rate) + 1), np.minimum(hertz, top), rate).astype(np.float32)


def band_cepstra(mel_cepstra: Floats, band: Floats) -> Floats:
    """(frames, CEPSTRA) from a take's own, given the `shared_band`."""
    envelope = np.logaddexp(2 * product(mel_cepstra, band), np.float32(2 * _FLOOR)) / 2
    return product(envelope, _cosine_series())


def observations(cepstra: Floats) -> Floats:
    """The moments of `band_cepstra` and of their two derivatives."""
    slope = correlate1d(cepstra, _SLOPE, axis=0, mode="nearest")
    return moments(np.hstack([cepstra, slope, correlate1d(slope, _SLOPE, axis=0, mode="nearest")]))


@cache
def _cosine_series() -> Floats:
    return np.linalg.pinv(np.cos(np.outer(np.arange(CEPSTRA), _ANGLES))).astype(np.float32)
