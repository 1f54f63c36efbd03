import numpy as np
import pytest
import scipy.linalg
import scipy.signal

from wfst_tts.audio.analysis import analyse, speaker_range
from wfst_tts.audio.frames import FRAME_SECONDS, frame_centres, frame_count
from wfst_tts.audio.lsf import predictor_to_lsf, predictors
from wfst_tts.audio.warping import log_amplitudes

FORMANTS = ((600, 110), (1400, 140), (2600, 200))
VOICED = slice(48, 152)  # frames well inside the vowel, which lasts from 0.2 s to 0.8 s


def tract(rate):
    poles = [
        np.exp((2j * sign * hertz - width) * np.pi / rate) for hertz, width in FORMANTS for sign in (1, -1)
    ]
    denominator = np.poly(poles).real
    return [denominator.sum()], denominator


def vowel(rate, start_f0, stop_f0):
    """A second with a gliding vowel in it: the samples, each frame's F0, and the times of the pulses."""
    times = np.arange(rate) / rate
    f0 = np.interp(times, [0.2, 0.8], [start_f0, stop_f0])
    cycles = np.cumsum(f0) / rate
    harmonics = np.arange(1, int(3900 / f0.max()))
    source = np.cos(2 * np.pi * np.outer(cycles, harmonics)).sum(axis=1) * np.sqrt(f0) / 4000
    source *= (times > 0.2) & (times < 0.8)
    samples = scipy.signal.lfilter(*tract(rate), source) + np.random.default_rng(0).normal(0, 1e-4, rate)
    pulses = np.interp(np.arange(cycles[-1]), cycles, times)
    return samples.astype(np.float32), f0[frame_centres(200, rate)], pulses


def test_frames_do_not_drift_where_the_hop_is_fractional():
    centres = frame_centres(frame_count(3600 * 22050, 22050), 22050)
    assert np.abs(centres - np.arange(720_000) * FRAME_SECONDS * 22050).max() < 0.501


@pytest.mark.parametrize("rate", [8000, 16000, 22050, 48000])
@pytest.mark.parametrize("glide", [(65, 95), (260, 170), (300, 420)])
def test_f0_and_voicing(rate, glide):
    samples, f0, _ = vowel(rate, *glide)
    found = analyse(samples, rate, speaker_range([samples], rate))
    assert {len(found.f0), len(found.cepstra), len(found.lsf), len(found.energy)} == {200}
    np.testing.assert_allclose(found.f0[VOICED], f0[VOICED], rtol=0.01)
    assert not found.f0[:34].any() and not found.f0[168:].any()


def test_hum_and_rumble_are_not_voice():
    samples, f0, _ = vowel(16000, 90, 130)
    turns = 2 * np.pi * np.arange(16000) / 16000
    samples += 0.1 * np.sin(17 * turns) + 0.003 * (np.sin(50 * turns) + np.sin(100 * turns))
    found = analyse(samples, 16000, (60, 250))
    np.testing.assert_allclose(found.f0[VOICED], f0[VOICED], rtol=0.01)
    assert not found.f0[:34].any() and not found.f0[168:].any()


@pytest.mark.parametrize(("rate", "polarity"), [(16000, 1), (16000, -1), (22050, 1)])
@pytest.mark.parametrize("glide", [(80, 120), (240, 180)])
def test_there_is_one_mark_at_each_pulse(rate, polarity, glide):
    samples, _, pulses = vowel(rate, *glide)
    marks = analyse(polarity * samples, rate, (60, 400)).marks / rate
    inside = pulses[(pulses > 0.25) & (pulses < 0.75)]
    nearest = np.abs(marks[:, None] - inside).argmin(axis=0)
    assert (np.diff(nearest) == 1).all()
    np.testing.assert_allclose(marks[nearest], inside, atol=0.0005)


@pytest.mark.parametrize("f0", [90, 200])
def test_the_envelope_is_the_vocal_tracts_at_any_pitch(f0):
    hertz = np.linspace(300, 2600, 100)
    found = log_amplitudes(analyse(vowel(16000, f0, f0)[0], 16000, (60, 400)).cepstra[VOICED], hertz, 16000)
    error = found - np.log(np.abs(scipy.signal.freqz(*tract(16000), hertz, fs=16000)[1]))
    assert error.std() < 0.2
    assert found.std(axis=0).max() < 0.05


def test_energy_is_relative_to_full_scale():
    tone = 0.1 * np.sin(2 * np.pi * 440 * np.arange(8000) / 16000)
    np.testing.assert_allclose(analyse(tone, 16000, (60, 500)).energy[10:90], -23.01, atol=0.05)


def test_lsfs_are_the_roots_of_the_sum_and_difference_polynomials():
    signal = scipy.signal.lfilter(*tract(8000), np.random.default_rng(0).normal(size=4000))
    lags = np.array([signal[k:] @ signal[: len(signal) - k] for k in range(15)])
    inverse = predictors(lags[None])
    np.testing.assert_allclose(inverse[0, 1:], -scipy.linalg.solve_toeplitz(lags[:-1], lags[1:]), atol=0.01)
    padded = np.append(inverse, 0)
    angles = np.angle(np.r_[np.roots(padded + padded[::-1]), np.roots(padded - padded[::-1])])
    expected = np.sort(angles[(angles > 1e-6) & (angles < np.pi - 1e-6)])
    np.testing.assert_allclose(predictor_to_lsf(inverse)[0], expected, atol=1e-3)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("length", [0, 1, 79, 4000])
def test_silence_of_any_length_is_finite_and_unvoiced(length):
    silence = np.zeros(length, np.float32)
    found = analyse(silence, 16000, speaker_range([silence], 16000))
    assert all(np.isfinite(column).all() for column in vars(found).values())
    assert not found.f0.any() and not len(found.marks)
