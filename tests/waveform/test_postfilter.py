import numpy as np
import pytest

from wfst_tts.selection.units import BODY, FEATURES
from wfst_tts.waveform.postfilter import CORRECTED_CEPSTRA, TOLERANCE, corrections


def test_a_far_unit_is_brought_to_the_tolerance_and_a_near_one_or_a_pause_is_left():
    found = np.zeros((3, FEATURES))
    found[:, BODY.start + CORRECTED_CEPSTRA - 1] = 1, TOLERANCE / 2, 1
    added = corrections(0 * found, found, np.zeros(FEATURES), np.array([True, True, False]))
    assert added[:, 1, CORRECTED_CEPSTRA - 1] == pytest.approx([TOLERANCE - 1, 0, 0])
    assert np.array_equal(added[:-1, -1], added[1:, 0])


def test_contrast_deepens_the_formants_and_leaves_the_tilt():
    target_features = np.ones((2, FEATURES))
    added = corrections(target_features, target_features, np.zeros(FEATURES), np.ones(2, bool))
    assert not added[..., :2].any() and (added[..., 2:] > 0).all()
