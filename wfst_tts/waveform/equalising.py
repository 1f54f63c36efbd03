"""A filter that changes from moment to moment, given as differences of mel-cepstra."""

from functools import cache

import numpy as np

from wfst_tts.audio.warping import log_amplitudes
from wfst_tts.runtime.arrays import Floats, overlapping
from wfst_tts.runtime.blas import product

_WINDOW_SECONDS = 0.02  # at most: the window is the largest power of two within this
_SILENCE = 1e-6


def equalise(samples: Floats, times: Floats, cepstra: Floats, rate: int) -> Floats:
    """Add (K, D) `cepstra` to the envelope at (K,) rising `times` in samples, and blends between.

    The level of each moment stays as it was.
    """
    window, basis = _frames(rate, cepstra.shape[1])
    hop = len(window) // 2
    count = len(samples) // hop + 2
    padded = np.zeros((count + 1) * hop, np.float32)
    padded[hop : hop + len(samples)] = samples
    frames = overlapping(padded, len(window))[::hop] * window

    place = np.interp(np.arange(count) * hop, times, np.arange(len(times)))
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
    return (frames[:-1, hop:] + frames[1:, :hop]).ravel()[: len(samples)]


@cache
def _frames(rate: int, dimensions: int) -> tuple[Floats, Floats]:
    """A window whose squares sum to 1 at half overlap, and each cepstrum's log amplitude in each bin."""
    size = 1 << int(np.log2(_WINDOW_SECONDS * rate))
    basis = log_amplitudes(np.eye(dimensions), np.fft.rfftfreq(size, 1 / rate), rate)
    return np.sin(np.pi * np.arange(size) / size).astype(np.float32), basis.astype(np.float32)
