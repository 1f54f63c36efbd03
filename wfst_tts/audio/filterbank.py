"""A coarse mel spectrogram: quick to compute, and enough to tell phones and speakers apart."""

from collections.abc import Iterable, Iterator
from functools import cache
from itertools import chain

import numpy as np
import scipy.fft
import soxr

from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.blas import product

BANDS = 26
HOPS_A_SECOND = 50
_RATE = 16_000
_HOP = _RATE // HOPS_A_SECOND
_WINDOW = 512
_EDGES_HZ = 80, 7400
_POWER_FLOOR = 1e-12


def band_centres() -> Floats:
    """(BANDS,) Hz."""
    return _corners()[1:-1]


def mel_spectra(blocks: Iterable[Floats], rate: int) -> Iterator[Floats]:
    """(hops, BANDS) decibels for successive blocks of mono samples. Row t is centred on hop t's middle."""
    resampler = soxr.ResampleStream(rate, _RATE, 1, quality="MQ")
    held = np.zeros((_WINDOW - _HOP) // 2, np.float32)
    window = np.hanning(_WINDOW).astype(np.float32)
    for block in chain(blocks, [np.zeros(0)]):
        resampled = resampler.resample_chunk(np.ascontiguousarray(block, np.float32), last=not len(block))
        held = np.concatenate([held, resampled])
        if len(held) >= _WINDOW:
            frames = np.lib.stride_tricks.sliding_window_view(held, _WINDOW)[::_HOP]
            spectra = scipy.fft.rfft((frames - frames.mean(axis=1, keepdims=True)) * window)
            yield 10 * np.log10(product(spectra.real**2 + spectra.imag**2, _filters()) + _POWER_FLOOR)
            held = held[len(frames) * _HOP :]


def total_level(spectra: Floats) -> Floats:
    """(hops,) decibels of the bands of (hops, bands) `spectra` together."""
    return 10 * np.log10((10 ** (spectra / 10)).sum(axis=1))


def _corners() -> Floats:
    low, high = np.log1p(np.divide(_EDGES_HZ, 700))
    return 700 * np.expm1(np.linspace(low, high, BANDS + 2))


@cache
def _filters() -> Floats:
    """(bins, BANDS) triangles."""
    hertz, corners = np.fft.rfftfreq(_WINDOW, 1 / _RATE), _corners()
    triangles = [np.interp(hertz, corners[band : band + 3], [0, 1, 0]) for band in range(BANDS)]
    return np.column_stack(triangles).astype(np.float32)
