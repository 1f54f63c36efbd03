"""Finding the recordings and the phones that are aligned too badly to use."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_tts.build.alignment.aligner import Alignment, short_take_allowance
from wfst_tts.build.training.cutting import Segments
from wfst_tts.linguistic.contexts import Column
from wfst_tts.runtime.arrays import Bools, Floats

DEVIATIONS_PER_MAD = 1.4826  # of a Gaussian, for each median absolute deviation
_RECORDING_DEVIATIONS = 5.0
_RECORDING_RATIO = 2.0  # to the median, so that an even corpus loses nothing
_MISMATCH_DEVIATIONS = 7.0
_DURATION_DEVIATIONS = 4.0
_ORDINARY = 0.3  # of those limits: no penalty below this
_LEAST_DURATION_SPREAD = 0.25


@dataclass(frozen=True)
class Screening:
    """One row a phone."""

    kept: Bools
    penalty: Floats  # from 0 to 1
    by_duration: Bools  # whether its duration is worse than its sound


def mismatched(alignments: Sequence[Alignment]) -> Bools:
    """Which recordings fit their transcripts far worse than the rest do."""
    scores = np.array([_speech_mismatch(alignment) for alignment in alignments])
    return (_deviations(scores, 0) > _RECORDING_DEVIATIONS) & (scores > _RECORDING_RATIO * np.median(scores))


def _speech_mismatch(alignment: Alignment) -> float:
    """Pauses count when they hide speech, but a long clean one must not dilute the score."""
    frames = alignment.durations.sum(axis=1)
    pause = np.array([word is None for word in alignment.words for _ in (word.phones if word else "_")])
    return float(alignment.mismatch @ frames / frames[~pause].sum() / short_take_allowance(alignment.words))


def screen_phones(segments: Segments) -> Screening:
    """Compare each phone with the others of its name. The best of each name is always kept."""
    phone = segments.contexts[:, Column.PHONE]
    mismatch, duration = np.zeros((2, len(phone)))
    kept = np.zeros(len(phone), bool)
    for name in np.unique(phone):
        rows = np.flatnonzero(phone == name)
        mismatch[rows] = _deviations(segments.mismatch[rows], 0.5) / _MISMATCH_DEVIATIONS
        lengths = np.log(segments.frames[rows])
        duration[rows] = np.abs(_deviations(lengths, _LEAST_DURATION_SPREAD)) / _DURATION_DEVIATIONS
        kept[rows[mismatch[rows].argmin()]] = True
    duration[segments.pause] = 0
    worst = np.maximum(mismatch, duration)
    penalty = np.clip((worst - _ORDINARY) / (1 - _ORDINARY), 0, 1)
    return Screening(kept | (worst <= 1), penalty, duration > mismatch)


def _deviations(values: Floats, least_spread: float) -> Floats:
    """Distance from the median, in standard deviations estimated from the median distance."""
    centred = values - np.median(values)
    return centred / max(DEVIATIONS_PER_MAD * float(np.median(np.abs(centred))), least_spread, 1e-6)
