"""Ogg Opus in memory, sample for sample at any rate."""

import io

import numpy as np
import soundfile

from wfst_tts.runtime.arrays import Samples

_RATES = (8000, 12_000, 16_000, 24_000, 48_000)
_LEAST_BIT_RATE, _MOST_BIT_RATE = 6000, 256_000  # what libsndfile's compression levels 1 and 0 stand for


def encode(samples: Samples, rate: int, bit_rate: float) -> bytes:
    """At about `bit_rate` bits a second. A rate that Opus lacks is passed off as the next one up."""
    declared = next(known for known in _RATES if known >= rate)
    level = 1 - (bit_rate * declared / rate - _LEAST_BIT_RATE) / (_MOST_BIT_RATE - _LEAST_BIT_RATE)
    file = io.BytesIO()
    with soundfile.SoundFile(file, "w", declared, 1, "OPUS", format="OGG", compression_level=level) as sound:
        for start in range(0, len(samples), declared):
            sound.write(samples[start : start + declared] / np.float32(32768))
    return file.getvalue()


def decode(data: bytes, length: int) -> Samples:
    """The `length` samples of `encode`'s result. Raises ValueError if there are not that many."""
    with soundfile.SoundFile(io.BytesIO(data)) as sound:
        if sound.frames != length or sound.channels != 1:
            raise ValueError("its audio is not as long as its tables say")
        return np.clip(np.rint(sound.read(dtype="float32") * 32768), -32768, 32767).astype(np.int16)
