"""Making recordings fit to join: no rumble, one level, and a little silence at both ends."""

import numpy as np

from wfst_tts.arrays import Floats, Samples
from wfst_tts.errors import CorpusError

MARGIN_SECONDS = 0.05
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
    width = rate // 40
    levels = np.sqrt((clean[: len(clean) // width * width].reshape(-1, width) ** 2).mean(axis=1))
    if levels.max() < _SILENT:
        raise CorpusError("the recording is silent")
    level = np.percentile(levels[levels > levels.max() / 20], 80)
    return np.rint(clean * (32767 * min(_LEVEL / level, _PEAK / np.abs(clean).max()))).astype(np.int16)
