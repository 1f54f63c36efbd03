"""The bundled voice, and the corpus that it is rebuilt from."""

import string

import numpy as np
import pytest

from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.voice import bundled


def test_the_corpus_is_an_ordinary_one_and_all_of_it_is_in_the_voice(voice):
    corpus = read_corpus(bundled.CORPUS)
    assert not corpus.problems
    assert {each.name: each.text for each in corpus.recordings} == bundled.prompts() == voice.recordings


def test_letters_and_digits_are_recorded_whole_and_at_one_level(voice):
    levels = []
    for character in string.ascii_lowercase + string.digits:
        speech = voice.say(character)
        assert len({unit.recording for unit in speech.units}) == 1, character
        window = np.ones(speech.sample_rate // 10)
        levels.append(10 * np.log10(np.convolve(speech.samples.astype(float) ** 2, window).max()))
    assert np.ptp(levels) < 6


@pytest.mark.parametrize("text", ["?", "@", "Backspace", "OK", "no", "Hi there!"])
def test_marks_keys_and_answers_are_recorded_whole(voice, text):
    assert len({unit.recording for unit in voice.say(text).units}) == 1
