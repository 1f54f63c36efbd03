"""Labelling how prominent each recorded word is, from its F0, its level and its length."""

from dataclasses import replace

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import expit, logit

from wfst_tts.build.training.cutting import Segments
from wfst_tts.linguistic.contexts import NUCLEUS, Column, prominence_level, with_prominence
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.units import BODY, LOG_F0

SOUND_WEIGHT = 1.0  # log odds of an accent, for each standard deviation of the acoustic evidence
_CUE_WEIGHTS = 1.0, 0.6, 0.6  # F0, level and length
_SURROUNDING_VOWELS = 2.0  # the standard deviation of the window that a vowel is compared with
_SUREST = 0.95  # what the text says can always be overruled by the sound


def label_prominence(segments: Segments) -> Segments:
    """The segments with each word's prominence as it was spoken. What the text predicts is the prior."""
    contexts = segments.contexts
    word = np.cumsum(contexts[:, Column.PHONES_BEFORE_IN_WORD] == 0) - 1
    vowels = np.flatnonzero(~segments.pause & (contexts[:, Column.SYLLABLE_PART] == NUCLEUS))
    phone, body = contexts[vowels, Column.PHONE], segments.features[vowels].mean(axis=1)[:, BODY]
    cues = (
        _above_surroundings(body[:, LOG_F0], segments.take[vowels]),
        _above_surroundings(_above_kind(body[:, 0], phone), segments.take[vowels]),
        # A phrase's last word is long whether or not it is accented.
        _above_kind(
            np.log(segments.frames[vowels]), phone + 256 * contexts[vowels, Column.LAST_WORD].astype(int)
        ),
    )
    score = np.dot(_CUE_WEIGHTS, [_standardised(cue) for cue in cues])
    # A word is as prominent as its stressed vowel; in a language that marks none, as its strongest.
    stressed = contexts[vowels, Column.STRESS] == 1
    counted = stressed | (np.bincount(word[vowels], stressed)[word[vowels]] == 0)
    evidence = np.full(word[-1] + 1, -np.inf)
    np.maximum.at(evidence, word[vowels[counted]], score[counted])
    heard = evidence > -np.inf
    evidence[heard] = _standardised(evidence[heard])
    prior = logit(np.clip(segments.prominence, 1 - _SUREST, _SUREST))
    levels = prominence_level(expit(prior + SOUND_WEIGHT * evidence[word]))
    return replace(segments, contexts=with_prominence(contexts, levels))


def _above_surroundings(values: Floats, take: Ints) -> Floats:
    parts = np.split(values, np.flatnonzero(np.diff(take)) + 1)
    return np.concatenate(
        [part - gaussian_filter1d(part, _SURROUNDING_VOWELS, mode="nearest") for part in parts]
    )


def _above_kind(values: Floats, kind: Ints) -> Floats:
    return values - (np.bincount(kind, values) / np.maximum(np.bincount(kind), 1))[kind]


def _standardised(values: Floats) -> Floats:
    return np.clip((values - values.mean()) / (values.std() or 1), -3, 3)
