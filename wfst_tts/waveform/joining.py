"""Joining stretches of recorded speech: in phase, at matched levels, with a short cross-fade."""

from collections.abc import Callable
from functools import lru_cache

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, Samples, overlapping, record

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
    cuts = (starts[1:] != ends[:-1]).nonzero()[0]
    opening, closing = np.concatenate([[0], cuts + 1]), np.concatenate([cuts, [-1]])
    # The runs of spans that meet, each with its margins, lie end to end in `source`.
    spans = zip((starts[opening] - margin).tolist(), (ends[closing] + margin).tolist(), strict=True)
    source = np.concatenate([read(start, end) for start, end in spans], dtype=np.float32)
    lengths = ends[closing] - starts[opening]
    last = (lengths + 2 * margin).cumsum() - margin
    first = last - lengths

    gains, likeness = np.ones(len(first) + 1, np.float32), np.zeros(len(first) + 1)
    if len(cuts):
        leaving = overlapping(source, 2 * half_window)[last[:-1] - half_window]
        entering = overlapping(source, 2 * (half_window + reach))[first[1:] - (half_window + reach)]
        shifts, gains[1:-1], likeness[1:-1] = _match(leaving, entering, (ends - starts)[opening[1:]] // 2)
        starts[opening[1:]] += shifts
        first[1:] += shifts
    edges = np.concatenate([[0], (ends - starts).cumsum()])

    # For each join, the envelopes of its two sides, from the outer end of the cross-fade inwards.
    halves = (np.interp(likeness, _ALIKE, (BRIEF_FADE_SECONDS, FADE_SECONDS)) * rate / 2).astype(int).tolist()
    ramp = rise(round(LEVEL_SECONDS * rate))[::-1]
    fades = np.array([_fade_in(2 * half, len(ramp)) for half in halves])
    heads, tails = fades * (1 + (np.array([1 / gains, gains]) - 1)[:, :, None] * ramp)
    samples, tails = np.zeros(edges[-1] + 2 * margin, np.float32), tails[1:, ::-1]
    runs = first.tolist(), last.tolist(), (edges[opening] + margin).tolist(), halves, halves[1:], heads, tails
    for start, end, at, before, after, head, tail in zip(*runs, strict=False):
        piece = source[start - before : end + after]
        if (length := len(piece)) < len(ramp):
            piece *= head[:length] * tail[len(ramp) - length :]
        else:
            piece[: len(ramp)] *= head
            piece[-len(ramp) :] *= tail
        samples[at - before : at - before + length] += piece
    return Joined(samples[margin:-margin], edges, starts)


@lru_cache(512)
def _fade_in(length: int, width: int) -> Floats:
    return np.concatenate([rise(length), np.ones(width - length, np.float32)])


def _match(leaving: Floats, entering: Floats, latest: Ints) -> tuple[Ints, Floats, Floats]:
    """For each join, the entering side's best shift, the leaving side's gain, and their correlation.

    `leaving` is (joins, width) around the cut, and `entering` is wider by the reach on both sides.
    """
    width, lags = leaving.shape[1], entering.shape[1] - leaving.shape[1] + 1
    size = entering.shape[1] + -entering.shape[1] % _FFT_STEP
    both = np.zeros((2, len(leaving), size), np.float32)  # numpy is slower if it has to pad them itself
    both[0, :, : entering.shape[1]], both[1, :, :width] = entering, leaving
    spectra = np.fft.rfft(both, norm="ortho")
    correlation = np.fft.irfft(spectra[0] * spectra[1].conj(), norm="ortho")[:, :lags]
    # From one lag to the next, the window gains a sample and loses one.
    energy, floor = np.empty((len(leaving), lags)), width * _QUIET**2
    energy[:, 0] = np.vecdot(entering[:, :width], entering[:, :width]) + floor
    energy[:, 1:] = np.square(entering[:, width:]) - np.square(entering[:, : lags - 1])
    energy = np.maximum(energy.cumsum(axis=1), floor)
    correlation = correlation / np.sqrt(energy / size)
    shift = np.arange(lags) - lags // 2
    correlation[shift > latest[:, None]] = -np.inf
    best = (correlation - 1e-6 * np.abs(shift)).argmax(axis=1)
    rows, own = np.arange(len(best)), np.vecdot(leaving, leaving) + floor
    gain = np.minimum(np.maximum((energy[rows, best] / own) ** 0.25, 1 / MOST_GAIN), MOST_GAIN)
    return shift[best], gain, correlation[rows, best] / np.sqrt(own)
