"""The post-filter, which moves the selected units towards the target spectrum and deepens their formants."""

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats
from wfst_tts.selection.units import BODY, CEPSTRA

TOLERANCE = 0.15  # nepers: a unit is moved until it is this close to the target spectrum
CORRECTED_CEPSTRA = 11  # finer detail is the unit's own
CONTRAST = 0.3  # the share by which the target formants' departure from the speaker's mean is deepened
_FIRST_FORMANT_CEPSTRUM = 2  # those before it are level and tilt


def corrections(target_features: Floats, unit_features: Floats, mean: Floats, spoken: Bools) -> Floats:
    """(targets, 3, CEPSTRA) to add to each half-phone's mel-cepstra at its start, middle and end.

    Both sets of features are (targets, FEATURES), and `mean` is the speaker's. Pauses are not `spoken`.
    """
    goal = target_features[:, BODY][:, :CEPSTRA]
    gap = (goal - unit_features[:, BODY][:, :CEPSTRA]) * spoken[:, None]
    gap *= 1 - TOLERANCE / np.maximum(np.sqrt(np.vecdot(gap[:, 1:], gap[:, 1:]))[:, None], TOLERANCE)
    gap[:, CORRECTED_CEPSTRA:] = 0
    added = gap[:, None].repeat(3, axis=1)
    added[1:, 0] = added[:-1, -1] = (gap[1:] + gap[:-1]) / 2
    detail = (goal - mean[:CEPSTRA]) * spoken[:, None]
    added[..., _FIRST_FORMANT_CEPSTRUM:] += CONTRAST * detail[:, None, _FIRST_FORMANT_CEPSTRUM:]
    return added
