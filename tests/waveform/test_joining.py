import numpy as np
import pytest

from wfst_tts.waveform.joining import join

RATE = 16_000
TONE = np.sin(2 * np.pi * 200 * np.arange(RATE) / RATE)


def reader(audio):
    return lambda spans: np.concatenate([audio[start:end] for start, end in spans]).astype(np.int16)


def joined(audio, spans):
    starts, ends = np.transpose(spans)
    return next(join(reader(audio), starts, ends, [slice(0, len(spans))], RATE))


def test_spans_that_meet_are_copied_unchanged():
    audio = np.random.default_rng(0).integers(-9000, 9000, RATE)
    result = joined(audio, [(1000, 1700), (1700, 3000)])
    assert result.edges.tolist() == [0, 700, 2000]
    assert np.array_equal(result.samples[200:-200], audio[1200:2800])


@pytest.mark.parametrize("offset", range(0, 80, 9))
def test_a_join_continues_the_period_whatever_the_phase(offset):
    result = joined(8000 * TONE, [(1000, 3000), (8000 + offset, 10_000)])
    assert np.abs(result.samples[300:3500] - 8000 * TONE[1300:4500]).max() < 30


def test_sentences_are_not_joined_to_each_other_even_where_they_meet():
    audio = np.random.default_rng(0).integers(-9000, 9000, RATE)
    spans = [(1000, 1700), (5000, 6000), (6000, 7000), (3000, 3100), (9000, 9900)]
    sentences = [slice(0, 2), slice(2, 4), slice(4, 5)]
    for at, together in zip(
        sentences, join(reader(audio), *np.transpose(spans), sentences, RATE), strict=True
    ):
        alone = joined(audio, spans[at])
        assert np.array_equal(together.samples, alone.samples) and np.array_equal(together.edges, alone.edges)


def test_a_step_in_level_is_smoothed():
    result = joined(TONE * np.repeat([4000, 7000], RATE // 2), [(1000, 3000), (9000, 11_000)])
    peaks = result.samples[400:3600].reshape(-1, 80).max(axis=1)
    assert peaks[[0, -1]] == pytest.approx([4000, 7000], rel=0.01)
    assert np.diff(peaks).min() + 2 >= 0 and np.diff(peaks).max() < 700
