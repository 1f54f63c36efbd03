"""Change pitch and timing by time-domain pitch-synchronous overlap-add (Moulines and Charpentier, 1990).

The output is planned as grains, each a source position put at a target position. Between two grains the
first fades out and the second fades in. Where both are shifted alike, that is a plain copy, and is made
as one.
"""

from itertools import pairwise
from random import Random

import numpy as np

from wfst_tts.arrays import Floats, Ints
from wfst_tts.audio.frames import FRAMES_PER_SECOND

LONGEST_PERIOD_SECONDS = 0.025
BREAK_RATIO = 1.7  # an interval this much longer than both its neighbours is a break in voicing
UNVOICED_HOP_SECONDS = 0.005
# Noise is copied until it has drifted from the time map by a random amount in this range, and then
# spliced to a random place near the right one. Splices at a regular lag would buzz.
DRIFT_SECONDS = (0.003, 0.009)
SCATTER_SECONDS = 0.002
UNLIMITED = 1 << 30

# Target position, source position, and how far the grain may reach before and after them.
Grain = tuple[int, int, int, int]


def psola(
    samples: Floats,
    marks: Ints,
    rate: int,
    source_times: Floats | Ints,
    target_times: Floats | Ints,
    pitch: Floats,
) -> Floats:
    """Exactly `target_times[-1]` float32 samples.

    `marks` (M,) are the sorted pitch marks of voiced speech. `source_times` and `target_times` (K,) are
    the corners of a piecewise-linear time map in samples, from 0 to each end. `pitch` (T,) is the positive
    factor on F0 in each 5 ms frame of the source. What is left alone is copied sample for sample; after a
    change within the same voiced stretch, the copy is up to half a period early or late.
    """
    length = round(float(target_times[-1]))
    if not length or not len(samples):
        return np.zeros(length, np.float32)
    marks = marks[(np.diff(marks, prepend=0) > 0) & (marks < len(samples))].astype(np.int64)
    mapped = np.interp(marks, source_times, target_times)
    factors = pitch.take(np.rint(marks * FRAMES_PER_SECOND / rate).astype(np.int64), mode="clip")
    hops = np.arange(0, length, round(UNVOICED_HOP_SECONDS * rate))
    shifts = np.rint(np.interp(hops, target_times, source_times) - hops).astype(np.int64).tolist()

    random = Random(0)
    grains: list[Grain] = [(0, 0, UNLIMITED, UNLIMITED)]
    for run in _voiced_runs(marks, rate):
        voiced = _voiced_grains(marks[run].tolist(), mapped[run].tolist(), factors[run].tolist())
        voiced = [grain for grain in voiced if grains[-1][0] < grain[0] < length]
        if voiced:
            grains += _unvoiced_grains(grains[-1], voiced[0], shifts, rate, random) + voiced
    end = (length, len(samples), UNLIMITED, UNLIMITED)
    grains += [*_unvoiced_grains(grains[-1], end, shifts, rate, random), end]
    return _overlap_add(np.asarray(samples, np.float32), np.array(grains))


def _voiced_runs(marks: Ints, rate: int) -> list[slice]:
    """The stretches of two or more marks that are a period apart."""
    gaps = np.diff(marks)
    periodic = gaps <= LONGEST_PERIOD_SECONDS * rate
    periods = np.concatenate([[0], gaps * periodic, [0]])
    neighbour = np.maximum(periods[:-2], periods[2:])
    periodic &= (gaps <= BREAK_RATIO * neighbour) | (neighbour == 0)
    edges = np.flatnonzero(np.diff(periodic, prepend=False, append=False)).reshape(-1, 2)
    return [slice(first, last + 1) for first, last in edges.tolist()]


def _voiced_grains(marks: list[int], mapped: list[float], factors: list[float]) -> list[Grain]:
    """Step through one run by the wanted period, taking the period that the time map puts nearest."""
    last = len(marks) - 1
    i, time = 0, mapped[0]
    grains = []
    while i < last:
        period = marks[i + 1] - marks[i]
        grains.append((int(time + 0.5), marks[i], marks[i] - marks[i - 1] if i else period, period))
        time += max(period / factors[i], 1)
        while i < last and 2 * time > mapped[i] + mapped[i + 1]:
            i += 1
    grains.append((int(time + 0.5), marks[i], marks[i] - marks[i - 1], UNLIMITED))
    grains[0] = (*grains[0][:2], UNLIMITED, grains[0][3])
    return grains


def _unvoiced_grains(
    before: Grain, after: Grain, shifts: list[int], rate: int, random: Random
) -> list[Grain]:
    """The splices between two grains. `shifts` is the time map's source less target at each hop."""
    hop = round(UNVOICED_HOP_SECONDS * rate)
    grains = []
    placed, shift = before[0], before[1] - before[0]
    tolerance = random.uniform(*DRIFT_SECONDS) * rate
    first = (before[0] + hop // 2) // hop + 1
    stop = (after[0] - hop // 2 - 1) // hop + 1
    for k in range(first, stop):
        wanted, time = shifts[k], k * hop
        steady = wanted == shifts[k - 1]
        # Near the end, a drifting copy would run into what follows.
        if wanted != shift and (steady or abs(wanted - shift) > tolerance or time + shift + hop > after[1]):
            if time - hop > placed:
                grains.append((time - hop, time - hop + shift, UNLIMITED, UNLIMITED))
            scatter = 0 if steady else round(random.uniform(-1, 1) * SCATTER_SECONDS * rate)
            placed, shift = time, wanted + scatter
            grains.append((time, time + shift, UNLIMITED, UNLIMITED))
            tolerance = random.uniform(*DRIFT_SECONDS) * rate
    if after[0] - hop > placed:
        grains.append((after[0] - hop, after[0] - hop + shift, UNLIMITED, UNLIMITED))
    return grains


def _overlap_add(samples: Floats, grains: Ints) -> Floats:
    """Render (grains, 4), whose targets rise from 0 to the output's length."""
    targets, sources, before, after = grains.T
    gaps, shifts = np.diff(targets), sources - targets
    # A fade is no longer than the source's own period, or a lowered voice would keep its old pulses.
    falls, rises = np.minimum(gaps, after[:-1]), np.minimum(gaps, before[1:])
    copied = (shifts[:-1] == shifts[1:]) & (falls == gaps) & (rises == gaps)
    copied &= (sources[:-1] >= 0) & (sources[1:] <= len(samples))

    lengths = gaps[~copied]
    starts = np.cumsum(lengths) - lengths

    def spread(values: np.ndarray, dtype: type) -> np.ndarray:
        return np.repeat(values[~copied].astype(dtype), lengths)

    elapsed = np.arange(lengths.sum()) - np.repeat(starts, lengths)
    ramp = elapsed.astype(np.float32)
    fading = _half_hann(ramp * spread(1 / falls, np.float32))
    fading *= samples.take(elapsed + spread(sources[:-1], np.int64), mode="clip")
    rising = _half_hann((spread(gaps, np.float32) - ramp) * spread(1 / rises, np.float32))
    rising *= samples.take(elapsed + spread(sources[1:] - gaps, np.int64), mode="clip")
    fading += rising

    pieces, used = [], 0
    edges = [0, *(np.flatnonzero(copied[1:] != copied[:-1]) + 1).tolist(), len(gaps)]
    for first, last in pairwise(edges):
        size = targets[last] - targets[first]
        if copied[first]:
            pieces.append(samples[sources[first] : sources[last]])
        else:
            pieces.append(fading[used : used + size])
            used += size
    return np.concatenate(pieces)


def _half_hann(distance: Floats) -> Floats:
    """From 1 at distance 0 to 0 at distance 1 and beyond, in place."""
    np.minimum(distance, 1, out=distance)
    distance *= np.float32(np.pi / 2)
    return np.square(np.cos(distance, out=distance), out=distance)
