"""ITU-T G.711: a sample as a sign, a segment of three bits, and one of the segment's 16 equal steps."""

import numpy as np

from wfst_tts.runtime.arrays import Samples


def ulaw(samples: Samples) -> bytes:
    biased = np.minimum(np.abs(samples.astype(np.int32)) + 132, 32767)
    segment = np.frexp(biased)[1] - 8
    return (((samples < 0) << 7 | segment << 4 | biased >> (segment + 3) & 15) ^ 0xFF).astype("u1").tobytes()


def alaw(samples: Samples) -> bytes:
    size = np.where(samples < 0, ~samples, samples) >> 4
    segment = np.maximum(np.frexp(size)[1] - 4, 0)
    step = size >> np.maximum(segment - 1, 0) & 15
    return (((samples >= 0) << 7 | segment << 4 | step) ^ 0x55).astype("u1").tobytes()


LAWS = {"ulaw": ulaw, "alaw": alaw}
