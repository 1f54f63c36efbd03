import numpy as np
import pytest
import scipy.signal

from wfst_tts.audio.warping import log_amplitudes
from wfst_tts.waveform.equalising import equalise

RATE = 16_000
NOISE = np.random.default_rng(0).normal(0, 1000, 4 * RATE).astype(np.float32)


def test_no_correction_changes_nothing():
    assert equalise(NOISE, np.array([0, len(NOISE)]), np.zeros((2, 16)), RATE) == pytest.approx(
        NOISE, abs=0.01
    )


def test_the_envelope_changes_where_asked_and_the_level_does_not():
    change, half = np.array([0, 0.3, -0.4, 0.2]), len(NOISE) // 2
    filtered = equalise(NOISE, np.array([half, half + 1]), np.array([0 * change, change]), RATE)
    assert filtered[: half - 500] == pytest.approx(NOISE[: half - 500], abs=0.01)
    (hertz, before), (_, after) = (
        scipy.signal.welch(x[half:], RATE, detrend=False) for x in (NOISE, filtered)
    )
    assert (np.log(after / before) / 2 - log_amplitudes(change[None], hertz, RATE)).std() < 0.02
    assert filtered[half:].std() == pytest.approx(NOISE[half:].std(), rel=0.02)
