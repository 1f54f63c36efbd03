"""Making recordings fit to join: no rumble, one level, and a little silence at both ends."""

import numpy as np
import scipy.signal

from wfst_tts.arrays import Floats, Samples
from wfst_tts.errors import CorpusError

MARGIN_SECONDS = 0.05
_RUMBLE_HZ = 55
_LEVEL = 0.12  # RMS of the louder vowels
_PEAK = 0.95
_SILENT = 1e-5


def condition(samples: Floats, rate: int) -> Samples:
    """The recording as a voice stores it. It starts `MARGIN_SECONDS` later than the original."""
    padded = np.pad(samples - samples.mean(), round(MARGIN_SECONDS * rate))
    rumble_filter = scipy.signal.butter(4, _RUMBLE_HZ, "highpass", fs=rate, output="sos")
    clean = scipy.signal.sosfiltfilt(rumble_filter, padded)
    width = rate // 40
    levels = np.sqrt((clean[: len(clean) // width * width].reshape(-1, width) ** 2).mean(axis=1))
    if levels.max() < _SILENT:
        raise CorpusError("the recording is silent")
    level = np.percentile(levels[levels > levels.max() / 20], 80)
    return np.rint(clean * (32767 * min(_LEVEL / level, _PEAK / np.abs(clean).max()))).astype(np.int16)
