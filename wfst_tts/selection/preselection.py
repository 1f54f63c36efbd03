"""What preselection trees ask of a target: its context, and its predicted duration and F0."""

import numpy as np

from wfst_tts.arrays import Bools, Floats
from wfst_tts.selection.units import BODY, LOG_DURATION, LOG_F0, STEPS

_PROSODY = (LOG_DURATION, BODY.start + LOG_F0)
_THRESHOLDS = np.linspace(-2 * STEPS, 2 * STEPS, 32)
PROSODY_QUESTIONS = len(_PROSODY) * len(_THRESHOLDS)


def target_answers(context_answers: Bools, wanted: Floats) -> Bools:
    """(targets, questions) from each target's context answers and its wanted (targets, FEATURES) steps."""
    above = wanted[:, _PROSODY, None] > _THRESHOLDS
    return np.hstack([context_answers, above.reshape(len(wanted), -1)])
