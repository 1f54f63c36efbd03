"""Joining stretches of recorded speech: in phase, at matched levels, with a short cross-fade."""

from collections.abc import Callable, Iterator, Sequence
from functools import cache, lru_cache

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints, Samples, overlapping, record, slices

FADE_SECONDS = 0.02  # where the two sides are alike
BRIEF_FADE_SECONDS = 0.005  # where they are not: a long fade would smear a burst
WINDOW_SECONDS = 0.016  # of each side, compared at a join
SHIFT_SECONDS = 0.004  # spans start on pitch marks, so the peak of cross-correlation is near
MARGIN_SECONDS = max(FADE_SECONDS, WINDOW_SECONDS) / 2 + SHIFT_SECONDS  # what a join reads beyond a span
LEVEL_SECONDS = 0.03  # a difference in level is spread over this long on each side
MOST_GAIN = 1.6
_ALIKE = (0.5, 0.85)  # correlations between which the fade grows
_QUIET = 30.0  # RMS, in 16-bit steps, at which level no longer matters
_JOINS_AT_ONCE = 64  # whose spectra fit in the processor's cache
_FFT_STEP = 64  # its multiples transform about as quickly as powers of two

ReadSpans = Callable[[list[tuple[int, int]]], Samples]  # the audio from each start up to its end, in turn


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


def join(
    read: ReadSpans, starts: Ints, ends: Ints, sentences: Sequence[slice], rate: int
) -> Iterator[Joined]:
    """Concatenate each sentence's spans of the audio. Spans that already meet are left as they are."""
    starts, ends = starts.astype(np.int64), ends.astype(np.int64)
    half_fade, half_window = round(FADE_SECONDS * rate / 2), round(WINDOW_SECONDS * rate / 2)
    reach = round(SHIFT_SECONDS * rate)
    margin = max(half_window, half_fade) + reach
    joins = np.append(False, starts[1:] != ends[:-1])
    opens = np.zeros(len(starts), bool)
    opens[[spans.start for spans in sentences]] = True
    opening = (opens | joins).nonzero()[0]
    closing = np.append(opening[1:], len(starts)) - 1
    sentence_runs = slices(np.bincount(opens.cumsum()[opening])[1:].tolist())
    # The runs of spans that meet, each with its margins, lie end to end in `source`.
    wide = list(zip((starts[opening] - margin).tolist(), (ends[closing] + margin).tolist(), strict=True))
    source = np.concatenate([read(wide[runs]) for runs in sentence_runs])
    lengths = ends[closing] - starts[opening]
    last = (lengths + 2 * margin).cumsum() - margin
    first = last - lengths

    gains, likeness = np.ones(len(first) + 1, np.float32), np.zeros(len(first) + 1)
    joined = (~opens[opening]).nonzero()[0]
    for inner in (joined[at : at + _JOINS_AT_ONCE] for at in range(0, len(joined), _JOINS_AT_ONCE)):
        leaving = overlapping(source, 2 * half_window)[last[inner - 1] - half_window]
        entering = overlapping(source, 2 * (half_window + reach))[first[inner] - (half_window + reach)]
        shifts, gains[inner], likeness[inner] = _match(
            leaving, entering, (ends - starts)[opening[inner]] // 2
        )
        starts[opening[inner]] += shifts
        first[inner] += shifts
    halves = (np.interp(likeness, _ALIKE, (BRIEF_FADE_SECONDS, FADE_SECONDS)) * rate / 2).astype(int)
    pieces = list(map(slice, (first - halves[:-1]).tolist(), (last + halves[1:]).tolist()))
    excess, edges = np.array([1 / gains, gains]) - 1, np.append(0, (ends - starts).cumsum())
    for spans, runs in zip(sentences, sentence_runs, strict=True):
        sides = slice(runs.start, runs.stop + 1)
        samples = _cross_faded(
            [source[at] for at in pieces[runs]], halves[sides].tolist(), excess[:, sides], rate
        )
        yield Joined(samples, edges[spans.start : spans.stop + 1] - edges[spans.start], starts[spans])


def _cross_faded(pieces: list[Samples], halves: list[int], excess: Floats, rate: int) -> Floats:
    """The pieces, which reach beyond each of their (pieces + 1) ends by so many `halves` of a cross-fade.

    `excess` (2, ends) is the gain less 1 on the entering side of each, and on the leaving side.
    """
    # The envelopes of the two sides run from the outer end of the cross-fade inwards.
    ramp = _fall(width := round(LEVEL_SECONDS * rate))
    envelopes = excess[:, :, None] * ramp
    envelopes += 1
    envelopes *= np.array([_fade_in(2 * half, width) for half in halves])
    samples, at = np.zeros(sum(map(len, pieces)), np.float32), 0
    for stored, head, tail, half in zip(
        pieces, envelopes[0], envelopes[1, 1:, ::-1], halves[1:], strict=False
    ):
        piece = stored.astype(np.float32)
        if (length := len(piece)) < width:
            piece *= head[:length] * tail[width - length :]
        else:
            start, end = piece[:width], piece[-width:]
            start *= head
            end *= tail
        place = samples[at : at + length]
        place += piece
        at += length - 2 * half
    return samples[halves[0] : at + halves[-1]]


@cache
def _fall(length: int) -> Floats:
    return rise(length)[::-1].copy()


@lru_cache(512)
def _fade_in(length: int, width: int) -> Floats:
    return np.concatenate([rise(length), np.ones(width - length, np.float32)])


def _match(leaving: Samples, entering: Samples, latest: Ints) -> tuple[Ints, Floats, Floats]:
    """For each join, the entering side's best shift, the leaving side's gain, and their correlation.

    `leaving` is (joins, width) around the cut, and `entering` is wider by the reach on both sides.
    """
    width, wider = leaving.shape[1], entering.shape[1]
    lags, size = wider - width + 1, wider + -wider % _FFT_STEP
    both = np.zeros((2, len(leaving), size), np.float32)  # numpy is slower if it has to pad them itself
    after, before = both[0, :, :wider], both[1, :, :width]
    after[:], before[:] = entering, leaving
    spectra = np.fft.rfft(both, norm="ortho")
    correlation = np.fft.irfft(spectra[0] * spectra[1].conj(), norm="ortho")[:, :lags]
    # From one lag to the next, the window gains a sample and loses one.
    energy, floor = np.empty((len(leaving), lags)), width * _QUIET**2
    energy[:, 0] = np.vecdot(after[:, :width], after[:, :width]) + floor
    energy[:, 1:] = np.square(after[:, width:]) - np.square(after[:, : lags - 1])
    energy = np.maximum(energy.cumsum(axis=1), floor)
    correlation = correlation / np.sqrt(energy / size)
    shift = np.arange(lags) - lags // 2
    correlation[shift > latest[:, None]] = -np.inf
    best = (correlation - 1e-6 * np.abs(shift)).argmax(axis=1)
    rows, own = np.arange(len(best)), np.vecdot(before, before) + floor
    gain = np.minimum(np.maximum((energy[rows, best] / own) ** 0.25, 1 / MOST_GAIN), MOST_GAIN)
    return shift[best], gain, correlation[rows, best] / np.sqrt(own)
