"""What a recording engineer would look for in a file: its level, noise, clipping and silences."""

import hashlib
from dataclasses import dataclass

import numpy as np

from wfst_tts.audio.conditioning import LEVELS_A_SECOND, levels, loud_level
from wfst_tts.runtime.arrays import Floats

_SOUNDING = 1 / 20  # of the loud level
_FULL_SCALE = 0.999


@dataclass(frozen=True)
class Inspection:
    seconds: float
    sounding: float  # seconds
    silence: float  # seconds of the longest
    level: float  # decibels, of the louder vowels
    floor: float  # decibels, of the quietest moments
    clipped: float  # the share of samples at full scale
    digest: str


def inspect(samples: Floats, rate: int) -> Inspection:
    """Raises CorpusError if the recording is silent."""
    heard = levels(
        np.pad(samples - samples.mean(), (0, max(rate // LEVELS_A_SECOND - len(samples), 0))), rate
    )
    level = loud_level(heard)
    sounding = np.flatnonzero(heard > _SOUNDING * level)
    size = np.abs(samples)
    return Inspection(
        seconds=len(samples) / rate,
        sounding=len(sounding) / LEVELS_A_SECOND,
        silence=float(np.diff(sounding, prepend=0, append=len(heard)).max()) / LEVELS_A_SECOND,
        level=20 * float(np.log10(level)),
        floor=20 * float(np.log10(np.percentile(heard, 2) + 1e-9)),
        clipped=float((size >= _FULL_SCALE * max(size.max(), 1)).mean()),
        digest=hashlib.sha256(samples.tobytes()).hexdigest(),
    )
