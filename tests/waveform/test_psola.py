import numpy as np
import pytest
import scipy.signal

from wfst_tts.audio.pitch import track_pitch
from wfst_tts.waveform.psola import psola

RATE, PERIOD, LENGTH = 16000, 128, 16000
MARKS = np.arange(4000, 12000, PERIOD)
WHOLE = np.array([0, LENGTH])
ONES = np.ones(200)


@pytest.fixture(scope="module")
def speech():
    """Noise, a vowel at 125 Hz, noise."""
    source = np.random.default_rng(0).normal(0, 0.01, LENGTH)
    source[4000:12000] = 0
    source[MARKS] = 0.2
    return scipy.signal.lfilter([1], [1, -1.8, 0.88], source).astype(np.float32)


def test_no_change_returns_the_input(speech):
    np.testing.assert_array_equal(psola(speech, MARKS, RATE, WHOLE, WHOLE, ONES), speech)


@pytest.mark.parametrize(("factor", "stretch"), [(0.5, 1), (0.9, 1), (1.3, 1), (1, 0.6), (1, 2), (1.2, 1.5)])
def test_pitch_and_timing_change_independently(speech, factor, stretch):
    result = psola(speech, MARKS, RATE, WHOLE, WHOLE * stretch, ONES * factor)
    f0 = track_pitch(result, RATE, (50, 300))
    assert result.dtype == np.float32 and len(result) == LENGTH * stretch
    np.testing.assert_allclose(f0[int(60 * stretch) : int(140 * stretch)], 125 * factor, rtol=0.01)


def test_a_local_change_leaves_the_rest_alone(speech):
    pitch = ONES.copy()
    pitch[90:100] = 1.05
    result = psola(speech, MARKS, RATE, WHOLE, WHOLE, pitch)
    np.testing.assert_array_equal(result[:7000], speech[:7000])
    np.testing.assert_array_equal(result[12400:], speech[12400:])
    assert not np.array_equal(result[7200:8000], speech[7200:8000])
    assert any(np.array_equal(result[8400:11500], speech[8400 + k : 11500 + k]) for k in range(-64, 65))


def test_what_follows_a_lengthened_part_is_only_delayed(speech):
    result = psola(speech, MARKS, RATE, np.array([0, 2000, LENGTH]), np.array([0, 2777, LENGTH + 777]), ONES)
    np.testing.assert_array_equal(result[3000 + 777 :], speech[3000:])


@pytest.mark.parametrize("stretch", [1.5, 2, 4])
def test_stretched_noise_keeps_its_level_and_does_not_buzz(stretch):
    noise = np.random.default_rng(1).normal(0, 0.1, LENGTH).astype(np.float32)
    result = psola(noise, MARKS[:0], RATE, WHOLE, WHOLE * stretch, ONES)
    correlation = scipy.signal.correlate(result, result)[len(result) - 1 :]
    assert result.std() == pytest.approx(0.1, rel=0.15)
    assert correlation[20:400].max() < 0.15 * correlation[0]


def test_any_map_gives_the_promised_length_and_no_overshoot(speech):
    rng = np.random.default_rng(2)
    for _ in range(200):
        length, target = rng.integers(0, 3000, 2)
        marks = np.sort(rng.integers(0, length + 1, rng.integers(0, 40)))
        times = [np.r_[0, np.sort(rng.integers(0, end + 1, 4)), end] for end in (length, target)]
        result = psola(speech[:length], marks, RATE, *times, rng.uniform(0.4, 2.5, length // 80 + 1))
        assert len(result) == target
        assert np.abs(result).max(initial=0) <= 1.001 * np.abs(speech).max()
