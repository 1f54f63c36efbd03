import numpy as np
import pyloudnorm
import pytest
import soxr

from wfst_tts import SpeechWarning
from wfst_tts.audio.loudness import CEILING, at_loudness


def levelled(samples, rate, lufs):
    return np.concatenate([samples[:0], *at_loudness(np.array_split(samples, 3), rate, lufs)])


def meter(samples, rate):
    """At the standard's own rate, and of whole blocks, of which there is at least one."""
    exact = soxr.resample(samples / 32768, rate, 48_000)
    whole = np.pad(exact, (0, 19_200))[: max(len(exact) // 4800 * 4800, 19_200)]
    return pyloudnorm.Meter(48_000, "DeMan").integrated_loudness(whole)


def test_the_standards_own_tone_has_its_stated_loudness():
    """BS.1770 gives -3.01 for a full-scale tone of 997 Hz."""
    tone = (500 * np.sin(2 * np.pi * 997 * np.arange(96_000) / 48_000)).astype(np.int16)
    assert levelled(tone, 48_000, -23.01).max() / 32768 == pytest.approx(0.1, rel=0.005)


@pytest.mark.parametrize("rate", [8000, 22_050])
@pytest.mark.parametrize("lufs", [-40, -23, -18])
@pytest.mark.parametrize(
    "text", ["2", "11", "Press one for sales. Or hold, and we will answer shortly. " * 2]
)
def test_an_independent_meter_agrees_and_nothing_clips(voice, text, lufs, rate):
    speech = voice.say(text, sample_rate=rate).samples
    samples = levelled(speech, rate, lufs)
    assert len(samples) == len(speech) and np.abs(samples / 32768).max() <= CEILING + 1e-4
    assert meter(samples, rate) == pytest.approx(lufs, abs=0.2)


def test_a_word_shorter_than_a_gating_block_is_measured_as_one_block(voice):
    word = voice.say("2", rate=4).samples[: voice.sample_rate // 5]
    assert meter(levelled(word, voice.sample_rate, -24), voice.sample_rate) == pytest.approx(-24, abs=0.2)


def test_pauses_and_quiet_stretches_are_gated_out_and_one_gain_applies():
    noise = np.convolve(np.random.default_rng(0).normal(0, 1000, 8 * 16_000), [1, 2, 1], "same")
    samples = (noise * np.repeat([1, 1, 0, 0, 0.05, 0.05, 1, 0], 16_000)).astype(np.int16)
    changed = levelled(samples, 16_000, -30)
    assert meter(changed, 16_000) == pytest.approx(-30, abs=0.2)
    assert np.abs(changed - samples * changed.std() / samples.std()).max() < 1


@pytest.mark.parametrize("length", [0, 10, 9000])
def test_silence_stays_as_it_is(length):
    assert levelled(np.zeros(length, np.int16), 8000, -20).tolist() == [0] * length


def test_a_loudness_that_cannot_be_reached_is_warned_of():
    clicks = np.where(np.arange(8000) % 400, 0, 9000).astype(np.int16)
    with pytest.warns(SpeechWarning, match="reaches only"):
        assert levelled(clicks, 8000, -10).max() <= CEILING * 32768 + 1
