"""Making recordings fit to join: no rumble, one level, and a little silence at both ends."""

from typing import Any

import numpy as np

from wfst_tts.errors import CorpusError
from wfst_tts.runtime.arrays import Floats, Samples

MARGIN_SECONDS = 0.05
LEVELS_A_SECOND = 40
_RUMBLE_HZ = 55
_FFT_GRAIN = 8192  # lengths with small factors transform quickly
_LEVEL = 0.12  # RMS of the louder vowels
_PEAK = 0.95
_SILENT = 1e-5


def condition(samples: Floats, rate: int) -> Samples:
    """The recording as a voice stores it. It starts `MARGIN_SECONDS` later than the original."""
    padded = np.pad(samples - samples.mean(), round(MARGIN_SECONDS * rate))
    size = -(-len(padded) // _FFT_GRAIN) * _FFT_GRAIN
    steep = np.square(np.square(np.square(np.fft.rfftfreq(size, 1 / rate) / _RUMBLE_HZ)))
    spectrum = np.fft.rfft(padded, size)
    spectrum *= (steep / (1 + steep)).astype(np.float32)  # a fourth-order Butterworth filter, both ways
    clean = np.fft.irfft(spectrum, size)[: len(padded)]
    level = loud_level(levels(clean, rate))
    return np.rint(clean * (32767 * min(_LEVEL / level, _PEAK / np.abs(clean).max()))).astype(np.int16)


def levels(samples: Floats, rate: int) -> Floats:
    """The RMS of each short stretch."""
    width = rate // LEVELS_A_SECOND
    return np.sqrt((samples[: len(samples) // width * width].reshape(-1, width) ** 2).mean(axis=1))


def loud_level(heard: Floats) -> np.floating[Any]:
    """The RMS of the louder vowels, from a recording's `levels`."""
    if heard.max() < _SILENT:
        raise CorpusError("the recording is silent")
    return np.percentile(heard[heard > heard.max() / 20], 80)
