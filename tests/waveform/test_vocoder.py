import numpy as np
import pytest

from wfst_tts.audio.analysis import analyse
from wfst_tts.audio.warping import cepstral_order, log_amplitudes
from wfst_tts.waveform.mlsa import mlsa_filter
from wfst_tts.waveform.vocoder import vocode


def envelope(rate, frames, scale=1.0):
    m = np.arange(1, cepstral_order(rate) + 1)
    return np.tile(np.r_[-4, scale * np.cos(0.9 * (m - 1)) * 0.75**m * 2], (frames, 1))


@pytest.mark.parametrize(("rate", "scale"), [(16000, 1), (48000, 1), (22050, 2.5)])
def test_the_filters_response_is_the_envelope(rate, scale):
    cepstra = envelope(rate, 1, scale)
    response = np.fft.rfft(mlsa_filter(np.eye(1, 8192)[0], cepstra, rate))
    expected = log_amplitudes(cepstra, np.fft.rfftfreq(8192, 1 / rate), rate)[0]
    np.testing.assert_allclose(np.log(np.abs(response)), expected, atol=0.01)


@pytest.mark.parametrize("rate", [8000, 16000, 22050])
def test_analysis_recovers_what_was_vocoded(rate):
    cepstra = envelope(rate, 200)
    f0 = np.r_[np.linspace(110, 170, 120), np.zeros(80)]
    samples = vocode(cepstra, f0, rate)
    found = analyse(samples, rate, (70, 300))
    assert samples.dtype == np.float32 and len(samples) == rate
    np.testing.assert_allclose(found.f0[5:115], f0[5:115], rtol=0.01)
    np.testing.assert_allclose(found.cepstra[5:115].mean(axis=0), cepstra[0], atol=0.1)
    np.testing.assert_allclose(found.cepstra[125:195].mean(axis=0), cepstra[0], atol=0.25)
    np.testing.assert_array_equal(vocode(cepstra, f0, rate), samples)


def test_noise_goes_to_the_aperiodic_bands():
    aperiodicity = np.tile([0.0, 0, 0, 1, 1], (100, 1))
    samples = vocode(envelope(16000, 100), np.full(100, 140.0), 16000, aperiodicity)
    found = analyse(samples, 16000, (70, 300)).aperiodicity[10:90].mean(axis=0)
    assert found[:2].max() < 0.1 and found[3:].min() > 0.6


@pytest.mark.parametrize("f0", [[], [0], [100], [0, 100, 0]])
def test_the_shortest_trajectories(f0):
    samples = vocode(envelope(16000, len(f0)), np.array(f0, float), 16000)
    assert len(samples) == 80 * len(f0) and np.isfinite(samples).all()
