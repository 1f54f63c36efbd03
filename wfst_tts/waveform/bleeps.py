"""The tone that takes the place of a censored word."""

from dataclasses import replace

import numpy as np

from wfst_tts.waveform.timings import Passage
from wfst_tts.waveform.waves import quantise

HERTZ = 1000
AMPLITUDE = 3000  # of 32,767
FADE_SECONDS = 0.005


def bleeped(passage: Passage, volume: float, rate: int) -> Passage:
    samples, utterance = passage.samples.copy(), passage.utterance
    edges = passage.edges[utterance.first_phones].tolist()
    for word, start, end in zip(utterance.words, edges, edges[1:], strict=False):
        if word and word.style.bleep and end > start:
            time = np.arange(end - start) / rate
            level = (
                AMPLITUDE
                * volume
                * word.style.volume
                * np.minimum(np.minimum(time, time[::-1]) / FADE_SECONDS, 1)
            )
            samples[start:end] = quantise(level * np.sin(2 * np.pi * HERTZ * time))
    return replace(passage, samples=samples)
