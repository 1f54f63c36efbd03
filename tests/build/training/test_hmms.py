"""Training and generation together, on a made-up speaker whose rules are known."""

from dataclasses import replace

import numpy as np
import pytest

from wfst_tts.build.training.hmms import AlignedUtterance, train_hmms
from wfst_tts.errors import CorpusError
from wfst_tts.hmm.generation import generate
from wfst_tts.hmm.outline import outline
from wfst_tts.runtime.pool import Pool

# Phone 0 is the pause, and phone 1 is unvoiced. Stress doubles a phone's length and raises its F0.
SPECTRA = np.array([[-9, 0, 0], [-5, -1, 0.5], [-3, 2, -0.5], [-4, 1, 1]])
SENTENCE = np.array([0, *[2, 1, 3, 2, 3] * 6, 0])
STRESS = np.arange(len(SENTENCE)) % 3 == 1


def answers_of(phones, stress, noise=None):
    noise = np.zeros((len(phones), 6), bool) if noise is None else noise
    return np.column_stack([phones[:, None] == np.arange(4), stress, noise])


def utterance(seed, length=24):
    rng = np.random.default_rng(seed)
    phones = np.array([0, *rng.integers(1, 4, length), 0])
    stress = rng.random(len(phones)) < 0.4
    durations = np.where(stress, 4, 2)[:, None] + rng.integers(-1, 2, (len(phones), 5))
    phone, stressed = (np.repeat(column, durations.sum(axis=1)) for column in (phones, stress))
    f0 = np.where(stressed, 130, 100) * np.exp(rng.normal(0, 0.03, len(phone))) * (phone > 1)
    return AlignedUtterance(
        answers=answers_of(phones, stress, rng.random((len(phones), 6)) < 0.5),
        durations=durations,
        cepstra=SPECTRA[phone] + rng.normal(0, 0.4, (len(phone), 3)),
        f0=f0,
        aperiodicity=np.where(phone == 2, 0.2, 0.6)[:, None] * np.ones(5),
        pause=phones == 0,
    )


@pytest.fixture(scope="module")
def models():
    return train_hmms([utterance(seed) for seed in range(40)], Pool(1))


def speak(models, phones=SENTENCE, stress=STRESS, **options):
    return generate(models, answers_of(phones, stress), phones == 0, **options)


def middles(trajectory):
    lengths = trajectory.durations.sum(axis=1)
    return np.cumsum(lengths) - lengths // 2 - 1


def test_the_speakers_rules_are_learnt(models):
    trajectory = speak(models, variance="none")
    at = middles(trajectory)
    np.testing.assert_allclose(trajectory.durations.sum(axis=1), np.where(STRESS, 20, 10), atol=1)
    np.testing.assert_allclose(trajectory.cepstra[at], SPECTRA[SENTENCE], atol=0.25)
    np.testing.assert_allclose(trajectory.f0[at], np.where(STRESS, 130, 100) * (SENTENCE > 1), rtol=0.05)
    np.testing.assert_allclose(trajectory.aperiodicity[at[SENTENCE == 2]], 0.2, atol=0.05)


def test_description_length_stops_at_the_questions_that_matter(models):
    middle_states = np.unique(models.leaves(utterance(99, 200).answers)[0][:, 2])
    assert len(middle_states) == len(SPECTRA)


@pytest.mark.parametrize("variance", ["newton", "steepest"])
def test_gv_brings_the_variance_nearer_the_speakers(models, variance):
    def error(trajectory):
        speech = np.repeat(SENTENCE > 0, trajectory.durations.sum(axis=1))
        return np.abs(trajectory.cepstra[speech].var(axis=0) - models.global_variance.means[:-1]).sum()

    trajectory = speak(models, variance=variance, iterations=6)
    assert error(trajectory) < error(speak(models, variance="none")) / 2
    assert trajectory.criterion.shape == (7, 4)
    assert trajectory.criterion[-1].sum() > trajectory.criterion[0].sum()


def test_one_word_is_not_blown_up(models):
    word = np.array([0, 2, 0]), np.array([False, True, False])
    plain, varied = speak(models, *word, variance="none"), speak(models, *word)
    np.testing.assert_allclose(varied.cepstra, plain.cepstra, atol=0.25)
    np.testing.assert_allclose(varied.f0, plain.f0, rtol=0.02)


def test_given_durations_are_kept_and_stretch_multiplies(models):
    durations = np.arange(len(SENTENCE))
    trajectory = speak(models, durations=durations)
    assert trajectory.durations.sum(axis=1).tolist() == durations.tolist()
    assert trajectory.durations.min() == 0
    assert len(trajectory.f0) == len(trajectory.cepstra) == durations.sum()
    assert len(speak(models, stretch=np.full(len(SENTENCE), 2.0)).f0) == pytest.approx(
        2 * len(speak(models).f0), abs=1
    )
    durations[1:] = -1
    np.testing.assert_allclose(
        speak(models, durations=durations).durations[1:], speak(models).durations[1:], atol=1
    )


@pytest.mark.parametrize("variance", ["none", "newton"])
def test_the_outline_follows_the_trajectory_of_every_frame(models, variance):
    every = speak(models, variance=variance, iterations=0)
    answers, natural = answers_of(SENTENCE, STRESS), np.full(len(SENTENCE), -1)
    made = outline(models, answers, SENTENCE == 0, natural, [len(SENTENCE)], 2, 0.0, variance != "none")
    lines = made.frames.T
    assert np.array_equal(made.durations, every.durations)
    assert np.array_equal(lines[3], every.f0 > 0)
    assert ((lines[:2].T - every.cepstra[:, :2]).std(axis=0) < 0.2 * every.cepstra[:, :2].std(axis=0)).all()
    assert np.abs(lines[2][every.f0 > 0] - np.log(every.f0[every.f0 > 0])).mean() < 0.015


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(("phones", "frames"), [([], 5), ([0], 9), ([1], 1), ([2], 1), ([2], 2), ([2, 3], 0)])
def test_the_shortest_utterances_are_finite(models, phones, frames):
    phones = np.array(phones, int)
    trajectory = speak(models, phones, phones < 0, durations=np.full(len(phones), frames))
    assert trajectory.cepstra.shape == (frames * len(phones), 3)
    assert np.isfinite(trajectory.cepstra).all() and np.isfinite(trajectory.f0).all()


def test_octave_errors_do_not_inflate_the_gv(models):
    def mistracked(seed):
        clean = utterance(seed)
        f0 = clean.f0.copy()
        f0[np.flatnonzero(f0 > 115)[:12]] *= 2
        f0[np.flatnonzero((f0 > 0) & (f0 < 115))[-12:]] /= 2
        return replace(clean, f0=f0)

    guarded = train_hmms([mistracked(seed) for seed in range(40)], Pool(1))
    assert guarded.global_variance.means[-1] == pytest.approx(models.global_variance.means[-1], rel=0.15)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("voicing", [0, 1])
def test_one_short_utterance_with_a_skipped_state_is_enough(voicing):
    only = utterance(0, length=3)
    durations = only.durations + only.durations[:, [1]] * [1, -1, 0, 0, 0]
    trajectory = speak(train_hmms([replace(only, durations=durations, f0=only.f0 * voicing)], Pool(1)))
    assert np.abs(trajectory.cepstra).max() < 15
    assert trajectory.f0.max() <= 200 * voicing


def test_a_parallel_map_gives_the_same_models(models):
    again = train_hmms([utterance(seed) for seed in range(40)], Pool(2))
    np.testing.assert_array_equal(speak(again).cepstra, speak(models).cepstra)


def test_no_speech_is_an_error():
    with pytest.raises(CorpusError, match="no aligned speech"):
        train_hmms([], Pool(1))
