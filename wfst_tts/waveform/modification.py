"""What to change in the selected units: each half-phone's length, F0 and volume."""

from collections.abc import Sequence

import numpy as np

from wfst_tts.linguistic.lattice import Style
from wfst_tts.options import LIMITS, Options
from wfst_tts.runtime.arrays import Bools, Floats, record
from wfst_tts.selection.units import BODY, FIRST, HALVES, LAST, LOG_DURATION, LOG_F0

DURATION_TOLERANCE = np.log(1.2)
_PARTS = np.array([part.start for part in (FIRST, BODY, LAST)])
_MOST_CORRECTION = np.log(1.4)  # a larger gap is more often a mistracked F0 than a wrong one
_MOST_STRETCH = np.log(1.6)


@record
class Modification:
    """Factors for each half-phone. F0's are at its start, middle and end."""

    stretch: Floats  # (targets,)
    pitch: Floats  # (targets, 3)
    volume: Floats  # (targets,)

    def __mul__(self, other: "Modification") -> "Modification":
        return Modification(
            self.stretch * other.stretch, self.pitch * other.pitch, self.volume * other.volume
        )


def asked_for(styles: Sequence[Style], options: Options, mean_f0: float) -> Modification:
    """The factors that the options and each phone's style call for."""
    asked = np.array(
        [(s.rate, s.pitch * ((s.hertz or mean_f0) + s.hertz_shift) / mean_f0, s.volume) for s in styles]
    )
    asked = np.repeat(asked * (options.rate, options.pitch, options.volume), HALVES, axis=0)[1:-1]
    rate, pitch, volume = (
        np.clip(asked[:, at], *LIMITS[name]) for at, name in enumerate(("rate", "pitch", "volume"))
    )
    return Modification(1 / rate, np.repeat(pitch[:, None], 3, axis=1), volume)


def evened(target_features: Floats, unit_features: Floats, spoken: Bools) -> Modification:
    """The factors that bring the `spoken` units' durations within a tolerance of their targets'."""
    gap = (target_features - unit_features)[:, LOG_DURATION] * spoken
    excess = gap - np.clip(gap, -DURATION_TOLERANCE, DURATION_TOLERANCE)
    return Modification(
        np.exp(np.clip(excess, -_MOST_STRETCH, _MOST_STRETCH)), np.ones((len(gap), 3)), np.ones(len(gap))
    )


def towards(target_features: Floats, unit_features: Floats) -> Modification:
    """The factors that take units to their targets' F0 and durations, given (targets, FEATURES) of each."""
    gap = target_features - unit_features
    return Modification(
        np.exp(np.clip(gap[:, LOG_DURATION], -_MOST_STRETCH, _MOST_STRETCH)),
        np.exp(np.clip(gap[:, _PARTS + LOG_F0], -_MOST_CORRECTION, _MOST_CORRECTION)),
        np.ones(len(gap)),
    )
