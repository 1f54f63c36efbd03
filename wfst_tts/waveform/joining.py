"""Joining stretches of recorded speech: in phase, at matched levels, with a short cross-fade."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, Samples, record

FADE_SECONDS = 0.02  # where the two sides are alike
BRIEF_FADE_SECONDS = 0.005  # where they are not: a long fade would smear a burst
WINDOW_SECONDS = 0.016  # of each side, compared at a join
SHIFT_SECONDS = 0.004  # spans start on pitch marks, so the peak of cross-correlation is near
MARGIN_SECONDS = max(FADE_SECONDS, WINDOW_SECONDS) / 2 + SHIFT_SECONDS  # what a join reads beyond a span
LEVEL_SECONDS = 0.03  # a difference in level is spread over this long on each side
MOST_GAIN = 1.6
_ALIKE = (0.5, 0.85)  # correlations between which the fade grows
_QUIET = 30.0  # RMS, in 16-bit steps, at which level no longer matters
_FFT_STEP = 64  # its multiples transform about as quickly as powers of two


@record
class Joined:
    """Spans end to end. Span i fills `edges[i]` up to `edges[i + 1]`, and was read from `starts[i]` on."""

    samples: Floats  # in 16-bit steps
    edges: Ints
    starts: Ints


@lru_cache(1024)
def rise(length: int) -> Floats:
    """A raised cosine from 0 to 1; it and its reverse sum to 1."""
    return (0.5 - 0.5 * np.cos(np.pi * (np.arange(length) + 0.5) / length)).astype(np.float32)


def join(read: Callable[[int, int], Samples], starts: Ints, ends: Ints, rate: int) -> Joined:
    """Concatenate spans of the audio that `read` gives. Spans that already meet are left as they are."""
    starts, ends = starts.astype(np.int64), ends.astype(np.int64)
    half_fade, half_window = round(FADE_SECONDS * rate / 2), round(WINDOW_SECONDS * rate / 2)
    reach = round(SHIFT_SECONDS * rate)
    margin = max(half_window, half_fade) + reach
    opening = np.flatnonzero(np.append(True, starts[1:] != ends[:-1]))
    spans = zip(starts[opening].tolist(), ends[np.append(opening[1:], 0) - 1].tolist(), strict=True)
    runs = [read(start - margin, end + margin).astype(np.float32) for start, end in spans]

    shifts, gains, likeness = np.zeros(len(runs), np.int64), np.ones(len(runs) + 1), np.zeros(len(runs) + 1)
    if len(runs) > 1:
        leaving = np.array([run[len(run) - margin - half_window :][: 2 * half_window] for run in runs[:-1]])
        entering = np.array(
            [run[margin - half_window - reach :][: 2 * (half_window + reach)] for run in runs[1:]]
        )
        shifts[1:], gains[1:-1], likeness[1:-1] = _match(leaving, entering, (ends - starts)[opening[1:]] // 2)
    starts[opening] += shifts
    edges = np.append(0, (ends - starts).cumsum())

    halves = (np.interp(likeness, _ALIKE, (BRIEF_FADE_SECONDS, FADE_SECONDS)) * rate / 2).astype(int).tolist()
    samples, level_span = np.zeros(edges[-1] + 2 * margin, np.float32), round(LEVEL_SECONDS * rate)
    for number, (run, at, shift) in enumerate(
        zip(runs, edges[opening].tolist(), shifts.tolist(), strict=True)
    ):
        before, after = halves[number : number + 2]
        piece = run[margin + shift - before : len(run) - margin + after]
        ramp = rise(level_span)[-len(piece) :]
        piece[: len(ramp)] *= 1 + float(1 / gains[number] - 1) * ramp[::-1]
        piece[-len(ramp) :] *= 1 + float(gains[number + 1] - 1) * ramp
        piece[: 2 * before] *= rise(2 * before)[: len(piece)]
        piece[-2 * after :] *= rise(2 * after)[: len(piece)][::-1]
        samples[margin + at - before :][: len(piece)] += piece
    return Joined(samples[margin:-margin], edges, starts)


def _match(leaving: Floats, entering: Floats, latest: Ints) -> tuple[Ints, Floats, Floats]:
    """For each join, the entering side's best shift, the leaving side's gain, and their correlation.

    `leaving` is (joins, width) around the cut, and `entering` is wider by the reach on both sides.
    """
    width, lags = leaving.shape[1], entering.shape[1] - leaving.shape[1] + 1
    size = entering.shape[1] + -entering.shape[1] % _FFT_STEP
    spectrum = np.fft.rfft(entering, size, norm="ortho") * np.fft.rfft(leaving, size, norm="ortho").conj()
    power = np.zeros((len(entering), entering.shape[1] + 1))
    np.cumsum(entering**2, axis=1, dtype=float, out=power[:, 1:])
    energy = power[:, width:] - power[:, :lags] + width * _QUIET**2
    correlation = np.fft.irfft(spectrum, size)[:, :lags] * size / np.sqrt(energy)
    shift = np.arange(lags) - lags // 2
    correlation[shift > latest[:, None]] = -np.inf
    best = (correlation - 1e-6 * np.abs(shift)).argmax(axis=1)
    rows, own = np.arange(len(best)), (leaving**2).sum(axis=1) + width * _QUIET**2
    gain = np.clip((energy[rows, best] / own) ** 0.25, 1 / MOST_GAIN, MOST_GAIN)
    return shift[best], gain, correlation[rows, best] / np.sqrt(own)
