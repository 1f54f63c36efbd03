"""The one frame grid: frame t is centred at exactly t * 5 ms, whatever the sample rate."""

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints

FRAMES_PER_SECOND = 200
FRAME_SECONDS = 1 / FRAMES_PER_SECOND
# The bands in which a frame has an aperiodicity. Those above half the sample rate count as noise.
APERIODICITY_EDGES_HZ = (0, 1000, 2000, 3000, 5000, 8000)


def frame_count(length: int, rate: int) -> int:
    """The number of frames whose centres lie within `length` samples, and never none."""
    return max(-(-length * FRAMES_PER_SECOND // rate), 1)


def frame_centres(frames: int, rate: int) -> Ints:
    """The sample nearest the centre of each frame, (frames,)."""
    return (np.arange(frames) * rate + FRAMES_PER_SECOND // 2) // FRAMES_PER_SECOND


def excerpts(samples: Floats, centres: Ints, width: int) -> Floats:
    """(len(centres), width) samples with each centre in column `width // 2`, and zeros beyond the ends."""
    if not len(centres):
        return np.zeros((0, width), samples.dtype)
    first, last = int(centres.min()), int(centres.max())
    start, stop = first - width // 2, last - width // 2 + width
    span = np.zeros(stop - start, samples.dtype)
    inside = samples[max(start, 0) : max(stop, 0)]
    span[max(-start, 0) :][: len(inside)] = inside
    return np.lib.stride_tricks.sliding_window_view(span, width)[centres - first]
