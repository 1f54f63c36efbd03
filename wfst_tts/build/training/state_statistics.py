"""Reduce an aligned utterance to what HMM training needs of it, a fraction of its frames' size."""

from dataclasses import dataclass

import numpy as np

from wfst_tts.build.training.state_tying import Moments
from wfst_tts.hmm.models import STATES, WINDOWS
from wfst_tts.runtime.arrays import Bools, Floats, Ints

# Guards against F0 halving and doubling, in natural log units.
LARGEST_F0_STEP = 0.15  # between neighbouring frames
LARGEST_F0_DEPARTURE = 0.55  # from the median of the voiced frames around; an octave is 0.69
F0_MEDIAN_FRAMES = 101


@dataclass(frozen=True)
class AlignedUtterance:
    """One recording's features, with its phones' contexts and their states' lengths."""

    answers: Bools  # (phones, questions)
    durations: Ints  # (phones, STATES) frames, T in all; a state may have none
    cepstra: Floats  # (T, order + 1)
    f0: Floats  # (T,) Hz, 0 where unvoiced
    aperiodicity: Floats  # (T, bands)
    pause: Bools  # (phones,)


@dataclass(frozen=True)
class Statistics:
    """Of one utterance. Each list has an entry for each state, whose items are the phones."""

    answers: Ints  # (phones, bytes), packed
    durations: Ints  # (phones, STATES)
    spectrum: list[Moments]
    log_f0: list[Moments]
    aperiodicity: list[Moments]
    global_variance: Floats  # (order + 2,) of each cepstrum and then of log F0; NaN if it has no frames
    speech_frames: int


def summarise(utterance: AlignedUtterance) -> Statistics:
    """Per-state moments of every stream, and the utterance's global variance outside pauses."""
    durations = utterance.durations.astype(np.int32)
    speech = np.repeat(~utterance.pause, durations.sum(axis=1))
    voiced = speech & (utterance.f0 > 0)
    log_f0 = np.log(np.where(voiced, utterance.f0, 1), dtype=np.float64)
    trusted = voiced.copy()
    trusted[voiced] = ~octave_errors(log_f0[voiced])
    if trusted.any():
        # A frame with a wrong F0 is still voiced, so it takes its neighbours' value.
        log_f0 = np.interp(np.arange(len(voiced)), np.flatnonzero(trusted), log_f0[trusted])
    steady = trusted[1:] & trusted[:-1] & (np.abs(np.diff(log_f0)) < LARGEST_F0_STEP)
    has_f0 = np.zeros((len(voiced), WINDOWS), bool)
    has_f0[:, 0], has_f0[1:-1, 1:] = voiced, (steady[1:] & steady[:-1])[:, None]

    cepstra = utterance.cepstra.astype(np.float64)
    return Statistics(
        answers=np.packbits(utterance.answers, axis=1, bitorder="little"),
        durations=durations,
        spectrum=_moments(with_dynamics(cepstra), np.ones_like(has_f0), durations, np.float16),
        log_f0=_moments(with_dynamics(log_f0[:, None]), has_f0, durations, np.float32),
        aperiodicity=_moments(utterance.aperiodicity[:, None], voiced[:, None], durations, np.float16),
        global_variance=np.append(_variance(cepstra[speech]), _variance(log_f0[trusted, None])),
        speech_frames=int(speech.sum()),
    )


def with_dynamics(static: Floats) -> Floats:
    """(T, D) features with their delta and delta-delta, (T, WINDOWS, D). The end frames are repeated."""
    before, after = np.vstack([static[:1], static[:-1]]), np.vstack([static[1:], static[-1:]])
    return np.stack([static, (after - before) / 2, after - 2 * static + before], axis=1)


def octave_errors(log_f0: Floats) -> Bools:
    """Which of an utterance's voiced frames lie about an octave, or more, from those around them."""
    if not len(log_f0):
        return np.zeros(0, bool)
    padded = np.pad(log_f0, F0_MEDIAN_FRAMES // 2, mode="median", stat_length=F0_MEDIAN_FRAMES)
    windows = np.lib.stride_tricks.sliding_window_view(padded, F0_MEDIAN_FRAMES)
    return np.abs(log_f0 - np.sort(windows, axis=1)[:, F0_MEDIAN_FRAMES // 2]) > LARGEST_F0_DEPARTURE


def _variance(frames: Floats) -> Floats:
    return frames.var(axis=0) if len(frames) > 1 else np.full(frames.shape[1], np.nan)


def _moments(features: Floats, present: Bools, durations: Ints, dtype: type) -> list[Moments]:
    """For each state, the moments of `features` (T, streams, D) where `present` (T, streams)."""
    lengths = durations.ravel()
    starts = (np.cumsum(lengths) - lengths)[lengths > 0]

    def summed(values: np.ndarray) -> Floats:
        sums = np.zeros((len(lengths), *values.shape[1:]))
        sums[lengths > 0] = np.add.reduceat(values, starts, dtype=np.float64)
        return sums

    counts = summed(present)
    values, divisor = features * present[:, :, None], np.maximum(counts, 1)[:, :, None]
    means = summed(values) / divisor
    deviations = np.sqrt(np.maximum(summed(values**2) / divisor - means**2, 0))
    return [
        Moments(
            durations[:, state],
            counts[state::STATES].astype(np.int32),
            means[state::STATES].astype(dtype),
            deviations[state::STATES].astype(dtype),
        )
        for state in range(STATES)
    ]
