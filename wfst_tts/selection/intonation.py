"""Tunes and emphatic accents, laid over the F0 that a speaker's own models predict."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.linguistic.contexts import NUCLEUS, PROMINENT, Column
from wfst_tts.linguistic.lattice import Tune
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import HALVES

SEMITONE = np.log(2) / 12
APPROACH_SECONDS = 0.15  # over which F0 leaves the speaker's own contour for a tune
SHORTEST_RISE_SECONDS = 0.15  # or else it goes on into the last consonant
PLATEAU_SECONDS = 0.05  # for which a rise stays at its top, to be heard there
# An accent of emphasis 1 peaks this far above its phrase's median, and this far above its own prediction.
ACCENT_SEMITONES, LEAST_ACCENT_SEMITONES = 4.5, 2.5
ACCENT_SLOPE_SECONDS = 0.12  # on each side of the vowel
_NEAR_SEMITONES = 1.0
_OWN_RISE = 0.5  # the share of a tune's rise at which the speaker's own serves instead
_LAST_HALVES = 2  # that tell how high a phrase ends
_FEWEST_HALVES = 4  # to take a level from
_KNOTS = np.array([0, 0.5, 1])


@record
class Intonation:
    """For each half-phone's start, middle and end."""

    log_f0: Floats  # (targets, 3)
    share: Floats  # (targets, 3) how far that is the text's demand, rather than the models' prediction
    dying: Bools  # (targets,) where the voice dies away after a rise


class _Phrase(NamedTuple):
    phones: slice
    tune: Tune | None
    emphases: list[tuple[slice, float]]  # of its emphatic words


def asks_for_intonation(utterance: Utterance) -> bool:
    return any(pause.tune and pause.tune.share for pause in utterance.pauses) or any(
        word and word.style.emphasis for word in utterance.words
    )


def intonation(
    utterance: Utterance, targets: Targets, log_f0: Floats, frames: Floats, sonorant: Bools
) -> Intonation:
    """From the (targets, 3) predicted log F0, each target's length, and whether its phone carries F0."""
    seconds = frames * FRAME_SECONDS
    times = (seconds.cumsum() - seconds)[:, None] + seconds[:, None] * _KNOTS
    log_f0, demanded, dying = log_f0.copy(), np.zeros_like(log_f0), np.zeros(len(log_f0), bool)
    for phrase in _phrases(utterance):
        halves = _halves(phrase.phones)
        if not sonorant[halves].any():
            continue
        f0, time, share = log_f0[halves], times[halves], demanded[halves]
        median = _median(f0[sonorant[halves], 1])
        nucleus = _nucleus(targets.contexts, phrase)
        rising = rises(phrase.tune)
        peak = (log_f0[_halves(nucleus), 1].max() - median) / SEMITONE
        ending = (_median(f0[sonorant[halves], 1][-_LAST_HALVES:]) - median) / SEMITONE
        tune = phrase.tune
        if (
            tune
            and tune.share
            and not (_falls_already(tune, max(peak, ending)) or _rises_already(phrase, ending))
        ):
            # Where the tune itself rises well, emphasis makes that rise wider instead of adding a peak.
            wider = LEAST_ACCENT_SEMITONES * rising * max([0, *(emphasis for _, emphasis in phrase.emphases)])
            start, last = times[_halves(nucleus)][0, 0], halves.start + int(sonorant[halves].nonzero()[0][-1])
            end = times[last, -1]
            if rising:
                # The rise is over before the phrase's last half-phone, or its last consonant, so that the
                # voice can die away as the speaker's does.
                coda = targets.contexts[phrase.phones.stop - 1, Column.SYLLABLE_PART] > NUCLEUS
                has_time = coda and times[halves.stop - 3, -1] - start >= SHORTEST_RISE_SECONDS
                last = min(last, halves.stop - (3 if has_time else 2))
                dying[last + 1 : halves.stop + 1] = True
                end = times[last, -1] - min(PLATEAU_SECONDS, (times[last, -1] - start) / 3)
            # The level of the words before the accent is not lowered by the fall that the tune replaces.
            head = f0[sonorant[halves] & (time[:, 1] < start), 1]
            level = _median(head) if len(head) >= _FEWEST_HALVES else median
            line = np.interp(time, (start, max(end, start + FRAME_SECONDS)), (tune.start, tune.end + wider))
            share[:] = tune.share * _eased((time - start) / APPROACH_SECONDS + 1)
            f0 += share * (level + SEMITONE * line - f0)
            if rising:  # the voice may still sound as the pause begins
                log_f0[halves.stop], demanded[halves.stop] = f0[-1, -1], share[-1, -1]
        for word, emphasis in phrase.emphases:
            vowel = stressed_vowel(targets.contexts, word)
            if rising and vowel == nucleus:
                continue
            start, end = times[_halves(vowel)].ravel()[[0, -1]]
            # A peak that ends a phrase comes early, to leave room for the fall.
            peak = start + (end - start) * (0.3 if vowel == nucleus else 0.6)
            hat = _eased(1 - np.abs(time - peak) / ((end - start) / 2 + ACCENT_SLOPE_SECONDS))
            above = (float(np.interp(peak, time.ravel(), f0.ravel())) - median) / SEMITONE
            if emphasis > 0:
                f0 += (
                    hat
                    * SEMITONE
                    * max(ACCENT_SEMITONES * emphasis - above, LEAST_ACCENT_SEMITONES * emphasis)
                )
            else:
                f0 -= hat * SEMITONE * max(above, 0)
            np.maximum(share, np.minimum(2 * hat, 1), out=share)
    return Intonation(log_f0, demanded, dying)


def _falls_already(tune: Tune, peak: float) -> bool:
    """A speaker who ends no higher than a falling tune starts, nor peaks so, is left to fall in their way."""
    return tune.end < tune.start and peak <= tune.start + _NEAR_SEMITONES


def _rises_already(phrase: _Phrase, ending: float) -> bool:
    """A speaker who recorded rising questions is left to rise in their way, unless a word is emphatic."""
    tune = phrase.tune
    return tune is not None and rises(tune) and not phrase.emphases and ending >= _OWN_RISE * tune.end


def rises(tune: Tune | None) -> bool:
    return tune is not None and tune.share * (tune.end - tune.start) > LEAST_ACCENT_SEMITONES


def stressed_vowel(contexts: Ints, word: slice) -> slice:
    """The vowel with the word's main stress, or failing that its first."""
    rows = contexts[word]
    rank = 2 * (rows[:, Column.SYLLABLE_PART] == NUCLEUS) + (rows[:, Column.STRESS] == 1)
    at = word.start + int(rank.argmax())
    return slice(at, at + 1)


def _nucleus(contexts: Ints, phrase: _Phrase) -> slice:
    """The stressed vowel of the phrase's last emphatic word, or else of its last accented one."""
    if emphatic := [word for word, emphasis in phrase.emphases if emphasis > 0]:
        return stressed_vowel(contexts, emphatic[-1])
    rows = contexts[phrase.phones]
    starts = [*(rows[:, Column.PHONES_BEFORE_IN_WORD] == 0).nonzero()[0].tolist(), len(rows)]
    levels, words = rows[:, Column.PROMINENCE].tolist(), list(pairwise(starts))
    first, end = ([word for word in words if levels[word[0]] >= PROMINENT] or words)[-1]
    return stressed_vowel(contexts, slice(phrase.phones.start + first, phrase.phones.start + end))


def _phrases(utterance: Utterance) -> Iterator[_Phrase]:
    first, pauses = utterance.first_phones, iter(utterance.pauses[1:])
    start, emphases = 1, list[tuple[slice, float]]()
    for at, word in enumerate(utterance.words[1:], 1):
        if word is None:
            yield _Phrase(slice(start, first[at]), next(pauses).tune, emphases)
            start, emphases = first[at + 1], []
        elif word.style.emphasis:
            emphases.append((slice(first[at], first[at + 1]), word.style.emphasis))


def _halves(phones: slice) -> slice:
    """The targets of some phones. The first pause has only one."""
    return slice(HALVES * phones.start - 1, HALVES * phones.stop - 1)


def _median(values: Floats) -> float:
    """At a twentieth of the cost of numpy's, for so few values."""
    ranked = sorted(values.tolist())
    return (ranked[len(ranked) // 2] + ranked[~(len(ranked) // 2)]) / 2


def _eased(share: Floats) -> Floats:
    """A raised cosine from 0 to 1."""
    return np.sin(np.minimum(np.maximum(share, 0), 1) * (np.pi / 2)) ** 2
