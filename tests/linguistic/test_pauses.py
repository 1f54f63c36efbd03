import numpy as np
import pytest

from wfst_tts.linguistic.lattice import Strength
from wfst_tts.linguistic.pauses import PRIOR_SECONDS, pause_lengths


def test_with_nothing_measured_the_prior_stands():
    assert pause_lengths([(Strength.WEAK, 0.02)]) == pytest.approx(list(PRIOR_SECONDS.values()))


def test_measured_strengths_follow_the_speaker_and_the_others_their_pace():
    lengths = pause_lengths([(Strength.COMMA, 0.5)] * 300 + [(Strength.WEAK, 0.2)] * 300)
    assert lengths[:2] == pytest.approx([0.2, 0.5], rel=0.03)
    assert (np.diff(lengths) >= 0).all() and lengths[-1] == pytest.approx(2 * 0.7, rel=0.05)
