import numpy as np

from wfst_tts.selection.units import FEATURES, LOG_DURATION
from wfst_tts.waveform.modification import evened


def test_only_durations_far_from_the_wanted_are_changed_and_only_to_the_tolerance():
    target_features, found = np.zeros((2, 5, FEATURES))
    found[:, LOG_DURATION] = np.log([1.1, 0.9, 1.5, 1 / 1.5, 1.5])
    changes = evened(target_features, found, spoken=np.array([True, True, True, True, False]))
    np.testing.assert_allclose(changes.stretch, [1, 1, 1.2 / 1.5, 1.5 / 1.2, 1])
    assert (changes.stretch[:2] == 1).all() and (changes.pitch == 1).all()
