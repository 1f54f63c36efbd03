"""What to change in the selected units: each half-phone's length, F0 and volume."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.linguistic.contexts import Column
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import LIMITS, Options
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record, slices
from wfst_tts.selection.intonation import stressed_vowel
from wfst_tts.selection.units import F0_KNOTS, HALVES, LOG_DURATION

DURATION_TOLERANCE = np.log(1.3)
# An emphasis of 1, on the stressed syllable. The rest of its word has a share of each.
EMPHATIC_STRETCH, EMPHATIC_DECIBELS, _SHARE_BESIDE_THE_STRESS = 1.3, 3.0, 0.35
_UNACCENTED = -0.5  # an emphasis down to this only takes the accent away
_MOST_CORRECTION = np.log(1.4)  # a larger gap is more often a mistracked F0 than a wrong one
_MOST_DEMANDED = np.log(1.8)  # unless a tune has opened it
_MOST_STRETCH = np.log(1.6)
_LIMITS = np.array([LIMITS["rate"], LIMITS["pitch"], LIMITS["volume"]]).T


@record
class Modification:
    """Factors for each half-phone. F0's are at its start, middle and end."""

    stretch: Floats  # (targets,)
    pitch: Floats  # (targets, 3)
    volume: Floats  # (targets,)

    def __getitem__(self, at: slice) -> "Modification":
        return Modification(self.stretch[at], self.pitch[at], self.volume[at])

    def __mul__(self, other: "Modification") -> "Modification":
        return Modification(
            self.stretch * other.stretch, self.pitch * other.pitch, self.volume * other.volume
        )


def asked_for(
    utterances: Sequence[Utterance], contexts: Sequence[Ints], options: Options, mean_f0: float
) -> Modification:
    """The factors that the options and each phone's style call for, for the utterances end to end."""
    styles = [style for utterance in utterances for style in utterance.styles]
    words = [word for utterance in utterances for word in utterance.words]
    asked = np.array(
        [(s.rate, s.pitch * ((s.hertz or mean_f0) + s.hertz_shift) / mean_f0, s.volume) for s in styles]
    ).repeat([len(word.phones) if word else 1 for word in words], axis=0)
    halves = np.full(len(asked), HALVES)
    for utterance, rows, at in zip(utterances, contexts, slices(map(len, contexts)), strict=True):
        halves[at.start] = halves[at.stop - 1] = 1
        for word, first in zip(utterance.words, utterance.first_phones, strict=False):
            if word and not _UNACCENTED <= word.style.emphasis <= 0:
                _emphasise(asked[at], rows, slice(first, first + len(word.phones)), word.style.emphasis)
    asked = _clip(asked * (options.rate, options.pitch, options.volume), *_LIMITS).repeat(halves, axis=0)
    return Modification(1 / asked[:, 0], asked[:, 1:2].repeat(3, axis=1), asked[:, 2])


def _emphasise(asked: Floats, contexts: Ints, word: slice, emphasis: float) -> None:
    """Change the (phones, 3) rate, pitch and volume of one word."""
    syllable = contexts[:, Column.SYLLABLES_BEFORE_IN_WORD]
    stressed = syllable[word] == syllable[stressed_vowel(contexts, word)]
    amount = np.where(stressed, 1, _SHARE_BESIDE_THE_STRESS) * (emphasis if emphasis > 0 else emphasis / 2)
    asked[word, 0] /= EMPHATIC_STRETCH**amount
    asked[word, 2] *= 10 ** (EMPHATIC_DECIBELS / 20 * amount)


def within_tolerance(
    target_features: Floats, unit_features: Floats, spoken: Bools, demanded: Floats
) -> Modification:
    """The factors that bring the `spoken` units near their targets, given (targets, FEATURES) of each.

    A phone's length is brought within a tolerance. F0 stays as it was recorded, except by the (targets, 3)
    share that a tune or an emphasis has `demanded`.
    """
    gap = (_by_phone(target_features[:, LOG_DURATION]) - _by_phone(unit_features[:, LOG_DURATION])) * spoken
    stretch = _clip(gap - _clip(gap, -DURATION_TOLERANCE, DURATION_TOLERANCE), -_MOST_STRETCH, _MOST_STRETCH)
    pitch = demanded * _clip((target_features - unit_features)[:, F0_KNOTS], -_MOST_DEMANDED, _MOST_DEMANDED)
    return Modification(np.exp(stretch), np.exp(pitch), np.ones(len(gap)))


def onto_targets(target_features: Floats, unit_features: Floats, demanded: Floats) -> Modification:
    """The factors that take the units all the way to their targets' F0 and durations."""
    gap = target_features - unit_features
    most = _MOST_CORRECTION + demanded * (_MOST_DEMANDED - _MOST_CORRECTION)
    return Modification(
        np.exp(_clip(gap[:, LOG_DURATION], -_MOST_STRETCH, _MOST_STRETCH)),
        np.exp(_clip(gap[:, F0_KNOTS], -most, most)),
        np.ones(len(gap)),
    )


def _clip(values: Floats, least: Floats | float, most: Floats | float) -> Floats:
    """`np.clip`, whose checks take longer than the work does."""
    return np.minimum(np.maximum(values, least), most)


def _by_phone(log_lengths: Floats) -> Floats:
    """For each half-phone, the log length of its whole phone. The outermost pauses have only one half."""
    phones = np.logaddexp(log_lengths[1:-1:HALVES], log_lengths[2::HALVES])
    return np.concatenate([log_lengths[:1], phones.repeat(HALVES), log_lengths[-1:]])
