"""Move the boundaries between a phone's states to where context-dependent models want them.

An aligner's states serve only to find the phones, and many of them last a single frame. Synthesis needs
states that divide each phone alike every time. Phone boundaries stay where they are.
"""

from dataclasses import replace

import numpy as np

from wfst_tts.build.training.state_statistics import AlignedUtterance, with_dynamics
from wfst_tts.hmm.durations import state_durations
from wfst_tts.hmm.models import STATES, Models
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled_loosely

# Overlapping frames and their dynamics repeat the same evidence, so they count for less against duration.
ACOUSTIC_WEIGHT = 0.2
LONGEST_PHONE = 100  # frames; the search is quadratic, and a longer pause gains nothing from it


def divide_evenly(utterance: AlignedUtterance) -> AlignedUtterance:
    """The utterance with each phone's states of equal length."""
    even = np.ones(utterance.durations.shape)
    return replace(utterance, durations=state_durations(even, even, utterance.durations.sum(axis=1)))


def realign(models: Models, utterance: AlignedUtterance) -> AlignedUtterance:
    """The utterance with each phone's likeliest state lengths, by their spectra and duration models."""
    spectrum, _, duration = models.leaves(utterance.answers)
    durations = divide_evenly(utterance).durations
    _segment(
        with_dynamics(utterance.cepstra.astype(np.float32)).reshape(len(utterance.cepstra), -1),
        models.spectrum.means[spectrum].astype(np.float32).reshape(*spectrum.shape, -1),
        1 / models.spectrum.deviations[spectrum].astype(np.float32).reshape(*spectrum.shape, -1),
        models.duration.means[duration],
        models.duration.deviations[duration],
        durations,
    )
    return replace(utterance, durations=durations)


@compiled_loosely
def _segment(
    features: Floats, means: Floats, scales: Floats, lengths: Floats, spreads: Floats, durations: Ints
) -> None:
    """Semi-Markov Viterbi search within each phone, overwriting its row of `durations`."""
    start = 0
    for phone in range(len(durations)):
        size = durations[phone].sum()
        frames = features[start : start + size]
        start += size
        if not STATES < size <= LONGEST_PHONE:
            continue
        best = np.full((STATES + 1, size + 1), 1e30)
        best[0, 0] = 0
        chosen = np.zeros((STATES, size + 1), np.int64)
        running = np.zeros(size + 1)
        for state in range(STATES):
            mean, scale = means[phone, state], scales[phone, state]
            constant = -2 * np.log(scale).sum()
            for t in range(size):
                distance = np.float32(0)
                for d in range(len(mean)):
                    distance += ((frames[t, d] - mean[d]) * scale[d]) ** 2
                running[t + 1] = running[t] + ACOUSTIC_WEIGHT * (distance + constant)
            for end in range(state + 1, size + 1):
                for length in range(1, end - state + 1):
                    cost = best[state, end - length] + running[end] - running[end - length]
                    cost += ((length - lengths[phone, state]) / spreads[phone, state]) ** 2
                    if cost < best[state + 1, end]:
                        best[state + 1, end], chosen[state, end] = cost, length
        for state in range(STATES - 1, -1, -1):
            durations[phone, state] = chosen[state, size]
            size -= chosen[state, size]
