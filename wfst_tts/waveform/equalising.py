"""A filter that changes from moment to moment, given as differences of mel-cepstra."""

from functools import cache

import numpy as np

from wfst_tts.audio.warping import log_amplitudes
from wfst_tts.runtime.arrays import Floats, overlapping
from wfst_tts.runtime.blas import product
from wfst_tts.waveform.joining import rise

_WINDOW_SECONDS = 0.02  # at most: the window is the largest power of two within this
_OVERLAP_ONE_IN = 4  # the filter's response is so short that a window flat in its middle half will do
_SILENCE = 1e-6


def equalise(samples: Floats, times: Floats, cepstra: Floats, rate: int) -> Floats:
    """Add (K, D) `cepstra` to the envelope at (K,) rising `times` in samples, and blends between.

    The level of each moment stays as it was.
    """
    window, overlap, basis = _frames(rate, cepstra.shape[1])
    size, hop = len(window), len(window) - overlap
    count = (len(samples) + overlap) // hop + 1
    padded = np.zeros(count * hop + overlap, np.float32)
    padded[overlap : overlap + len(samples)] = samples
    frames = overlapping(padded, size)[::hop] * window

    centres = np.arange(count) * hop + (size / 2 - overlap)
    place = np.interp(centres, times, np.arange(len(times)))
    low = np.minimum(place.astype(int), len(times) - 2)
    cepstra, share = cepstra.astype(np.float32), (place - low).astype(np.float32)[:, None]
    blend = cepstra.take(low, axis=0)
    blend += (cepstra.take(low + 1, axis=0) - blend) * share
    gain = product(blend, basis)

    # With its default norm, numpy transforms single precision in double.
    spectra = np.fft.rfft(frames, norm="ortho")
    parts = spectra.view(np.float32)
    power = np.vecdot(parts, parts)
    spectra *= np.exp(gain, out=gain)
    parts *= np.sqrt((power + _SILENCE) / (np.vecdot(parts, parts) + _SILENCE))[:, None]
    np.fft.irfft(spectra, norm="ortho", out=frames)
    frames *= window
    frames[1:, :overlap] += frames[:-1, hop:]
    return frames[:, :hop].ravel()[overlap : overlap + len(samples)]


@cache
def _frames(rate: int, dimensions: int) -> tuple[Floats, int, Floats]:
    """A window whose squares sum to 1, its overlap, and each cepstrum's log amplitude in each bin."""
    size = 1 << int(np.log2(_WINDOW_SECONDS * rate))
    overlap, window = size // _OVERLAP_ONE_IN, np.ones(size, np.float32)
    window[:overlap] = window[: -overlap - 1 : -1] = np.sqrt(rise(overlap))
    basis = log_amplitudes(np.eye(dimensions), np.fft.rfftfreq(size, 1 / rate), rate)
    return window, overlap, basis.astype(np.float32)
