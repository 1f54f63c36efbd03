import numpy as np

from wfst_tts.selection.units import F0_KNOTS, FEATURES, LOG_DURATION
from wfst_tts.waveform.modification import DURATION_TOLERANCE, within_tolerance

SPOKEN = np.array([False, *[True] * 6, False])


def test_only_phones_far_from_their_targets_length_are_changed_and_only_to_the_tolerance():
    targets, units = np.zeros((2, 8, FEATURES))
    units[:, LOG_DURATION] = np.log([3, 1.5, 0.5, 1.7, 1.5, 0.5, 0.7, 3])
    factors, most = within_tolerance(targets, units, SPOKEN, np.zeros((8, 3))), np.exp(DURATION_TOLERANCE)
    np.testing.assert_allclose(factors.stretch, [1, 1, 1, *[most / 1.6] * 2, *[1 / most / 0.6] * 2, 1])
    assert (factors.stretch[:3] == 1).all() and (factors.pitch == 1).all()


def test_f0_is_moved_only_where_it_is_demanded_and_by_what_is_missing():
    targets, units = np.zeros((2, 8, FEATURES))
    targets[:, F0_KNOTS], units[6, F0_KNOTS] = np.log(1.44), np.log(1.2)
    demanded = np.repeat([0, 0, 0, 0, 0.5, 1, 1, 0], 3).reshape(8, 3)
    pitch = within_tolerance(targets, units, SPOKEN, demanded).pitch
    np.testing.assert_allclose(pitch[:, 1], [1, 1, 1, 1, 1.2, 1.44, 1.2, 1])
