"""Change pitch and timing by time-domain pitch-synchronous overlap-add (Moulines and Charpentier, 1990).

The output is planned as grains, each a source position put at a target position. Between two grains the
first fades out and the second fades in. Where both are shifted alike, that is a plain copy, and is made
as one.
"""

from functools import lru_cache
from itertools import pairwise
from random import Random
from typing import NamedTuple

import numpy as np

from wfst_tts.audio.frames import FRAMES_PER_SECOND
from wfst_tts.runtime.arrays import Floats, Ints

LONGEST_PERIOD_SECONDS = 0.025
# A grain is centred this part of a period after its mark, to hold the ringing that follows closure.
GRAIN_DELAY = 0.2
DELAY_PERIODS = 16  # measured at the start, so that what follows cannot change the output before it
BREAK_RATIO = 1.7  # an interval this much longer than both its neighbours is a break in voicing
UNVOICED_HOP_SECONDS = 0.005
# Noise is copied until it has drifted from the time map by a random amount in this range, and then
# spliced to a random place near the right one. Splices at a regular lag would buzz.
DRIFT_SECONDS = (0.003, 0.009)
SCATTER_SECONDS = 0.002
NEGLIGIBLE_SAMPLES = 1e-6
UNLIMITED = 1 << 30

# Target position, source position, and how far the grain may reach before and after them.
Grain = tuple[int, int, int, int]


class _Periods(NamedTuple):
    """For each pitch mark. Lists, as they are read one item at a time."""

    marks: list[int]
    mapped: list[float]  # where the time map puts it
    factors: list[float]
    next_change: list[int]  # the first mark, from this one on, whose period is changed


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
    factor on F0 in each 5 ms frame of the source, and its last holds to the end. What is left alone is copied
    sample for sample; after a change within the same voiced stretch, the copy is up to half a period early
    or late.
    """
    length = round(float(target_times[-1]))
    if not length or not len(samples):
        return np.zeros(length, np.float32)
    marks = _grain_centres(marks, rate, len(samples))
    mapped = np.interp(marks, source_times, target_times)
    factors = pitch.take(np.rint(marks * FRAMES_PER_SECOND / rate).astype(np.int64), mode="clip")
    hop = round(UNVOICED_HOP_SECONDS * rate)
    hops = np.arange(0, length, hop)
    shifts = np.rint(np.interp(hops, target_times, source_times) - hops).astype(np.int64).tolist()
    moved = mapped - marks
    changed = (factors[:-1] != 1) | (np.abs(moved[1:] - moved[:-1]) > NEGLIGIBLE_SAMPLES)
    next_change = np.concatenate([changed.nonzero()[0], [len(marks)]])
    ahead = next_change[next_change.searchsorted(np.arange(len(marks)))]
    periods = _Periods(marks.tolist(), mapped.tolist(), factors.tolist(), ahead.tolist())

    random = Random(0)
    grains: list[Grain] = [(0, 0, UNLIMITED, UNLIMITED)]
    for first, last in _voiced_runs(marks, rate):
        voiced = _voiced_grains(periods, first, last, grains[-1][0], length)
        if voiced:
            grains += _unvoiced_grains(grains[-1], voiced[0], shifts, rate, random) + voiced
    end = (length, len(samples), UNLIMITED, UNLIMITED)
    grains += [*_unvoiced_grains(grains[-1], end, shifts, rate, random), end]
    return _overlap_add(np.asarray(samples, np.float32), grains)


def _grain_centres(marks: Ints, rate: int, length: int) -> Ints:
    """The marks, all delayed alike, without those that repeat or lie outside the samples."""
    gaps = marks[1:] - marks[:-1]
    periods = gaps[gaps <= LONGEST_PERIOD_SECONDS * rate][:DELAY_PERIODS].tolist()
    centres = marks.astype(np.int64) + round(GRAIN_DELAY * sum(periods) / max(len(periods), 1))
    kept = (centres > 0) & (centres < length)
    kept[1:] &= gaps > 0
    return centres[kept]


def _voiced_runs(marks: Ints, rate: int) -> list[list[int]]:
    """The first and last mark of each stretch of marks that are a period apart."""
    gaps = marks[1:] - marks[:-1]
    periodic = gaps <= LONGEST_PERIOD_SECONDS * rate
    periods = np.concatenate([[0], gaps * periodic, [0]])
    neighbour = np.maximum(periods[:-2], periods[2:])
    periodic &= (gaps <= BREAK_RATIO * neighbour) | (neighbour == 0)
    within = np.concatenate([[False], periodic, [False]])
    return (within[1:] != within[:-1]).nonzero()[0].reshape(-1, 2).tolist()


def _voiced_grains(periods: _Periods, first: int, last: int, earliest: int, length: int) -> list[Grain]:
    """Step through one run by the wanted period, taking the period that the time map puts nearest."""
    marks, mapped, factors, next_change = periods
    i, time = first, mapped[first]
    grains = []
    before = UNLIMITED
    while i < last:
        period = marks[i + 1] - marks[i]
        unchanged = next_change[i] > i and i < last - 1
        if earliest < (target := int(time + 0.5)) < length:
            grains.append((target, marks[i], before, UNLIMITED if unchanged else period))
            earliest = target
        if unchanged:
            following = min(next_change[i], last - 1)
            i, time, before = following, time + marks[following] - marks[i], UNLIMITED
            continue
        time += period / factors[i] if period > factors[i] else 1
        while i < last and 2 * time > mapped[i] + mapped[i + 1]:
            i += 1
        before = marks[i] - marks[i - 1] if i > first else period
    if earliest < (target := int(time + 0.5)) < length:
        grains.append((target, marks[last], before, UNLIMITED))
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
    untouched = shifts[first:stop].count(shift) == stop - first
    for k in () if untouched else range(first, stop):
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


def _overlap_add(samples: Floats, grains: list[Grain]) -> Floats:
    """Render the grains, whose targets rise from 0 to the output's length."""
    output, done = np.zeros(grains[-1][0], np.float32), 0
    for (start, source, _, after), (end, following, before, _) in pairwise(grains):
        # A fade is no longer than the source's own period, or a lowered voice would keep its old pulses.
        gap = end - start
        if following - source == gap and after >= gap <= before:
            continue
        if done < start:
            output[done:start] = _stretch(samples, source - (start - done), source)
        falling, rising, done = min(gap, after), min(gap, before), end
        output[start : start + falling] = _stretch(samples, source, source + falling) * _fall(falling)[:-1]
        output[end - rising : end] += _stretch(samples, following - rising, following) * _fall(rising)[:0:-1]
    output[done:] = _stretch(samples, grains[-1][1] - (len(output) - done), grains[-1][1])
    return output


def _stretch(samples: Floats, start: int, end: int) -> Floats:
    """A drifting copy may overhang the source's ends, where there is silence."""
    if start >= 0 and end <= len(samples):
        return samples[start:end]
    places = np.arange(start, end)
    return samples.take(places, mode="clip") * ((places >= 0) & (places < len(samples)))


@lru_cache(1024)
def _fall(length: int) -> Floats:
    """(length + 1,) half a Hann window, from 1 to 0."""
    return np.square(np.cos(np.arange(length + 1, dtype=np.float32) * (np.pi / 2 / max(length, 1))))
