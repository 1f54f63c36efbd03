"""F0 by normalised cross-correlation and dynamic programming, after Talkin's RAPT (1995)."""

from collections.abc import Sequence

import numpy as np
import scipy.fft
import soxr

from wfst_tts.audio.frames import FRAMES_PER_SECOND, excerpts, frame_centres, frame_count
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.jit import compiled, compiled_loosely

TRACKING_RATE = 8000
HOP = TRACKING_RATE // FRAMES_PER_SECOND
WIDEST_RANGE = (50.0, 600.0)
# A speaker's range, as multiples of the lower and the upper quartile of F0.
RANGE_BELOW, RANGE_ABOVE = 0.6, 1.9
LOWEST_F0, HIGHEST_F0 = 40.0, 900.0
FEWEST_RANGE_FRAMES = 20

LOW_PASS_HZ = 1100.0
WINDOW_PERIODS = 1.5
SHORTEST_WINDOW = 100  # samples at the tracking rate
CANDIDATES = 8
WEAKEST_PEAK = 0.25

# Costs of the search, in units of correlation.
OCTAVE_COST = 0.05  # a frame, for each octave down: every multiple of a period correlates too
JUMP_COST = 2.5  # for each octave between neighbouring frames
SWITCH_COST = 0.6  # between voiced and unvoiced
VOICING_THRESHOLD = 0.52
QUIET_DB = 22.0  # further below the loud frames than this, voicing needs better evidence
QUIET_COST = 0.025  # for each further dB
HISS_DB = 10.0  # likewise where the tracked band lies this far below the whole signal
HISS_COST = 0.025
FLOOR_MARGIN_DB = 6.0  # likewise within this of the noise floor, which may be periodic hum
FLOOR_COST = 0.15
LEAST_DYNAMIC_RANGE_DB = 15.0  # a floor nearer the loud frames than this is speech without pauses


def speaker_range(clips: Sequence[Floats], rate: int) -> tuple[float, float]:
    """The range in Hz to search for this speaker's F0, from some of the recordings."""
    f0 = np.concatenate([np.zeros(0), *(track_pitch(clip, rate, WIDEST_RANGE) for clip in clips)])
    if np.count_nonzero(f0) < FEWEST_RANGE_FRAMES:
        return WIDEST_RANGE
    lower, upper = np.percentile(f0[f0 > 0], [25, 75])
    return max(float(lower) * RANGE_BELOW, LOWEST_F0), min(float(upper) * RANGE_ABOVE, HIGHEST_F0)


def track_pitch(samples: Floats, rate: int, f0_range: tuple[float, float]) -> Floats:
    """F0 in Hz for each frame, (T,), 0 where unvoiced."""
    low, high = f0_range
    frames = frame_count(len(samples), rate)
    narrow = band_pass(to_tracking_rate(samples, rate), TRACKING_RATE, low, LOW_PASS_HZ)
    shortest, longest = int(TRACKING_RATE / high), int(np.ceil(TRACKING_RATE / low))
    margin = 2 * longest + SHORTEST_WINDOW
    lags, peaks = _candidates(np.pad(narrow, (margin, margin + HOP)), margin, frames, shortest, longest)

    level = frame_levels(narrow, TRACKING_RATE, frames, 2 / low)
    doubt = _doubt(level, frame_levels(np.diff(samples, prepend=samples[:1]), rate, frames, 2 / low), rate)
    octaves = np.log2(lags)
    above_best = octaves - np.take_along_axis(octaves, peaks.argmax(axis=1)[:, None], axis=1)
    costs = VOICING_THRESHOLD - peaks + OCTAVE_COST * above_best + doubt[:, None]
    path = _cheapest_path(costs, octaves)
    return np.where(path < CANDIDATES, TRACKING_RATE / lags[np.arange(frames), path % CANDIDATES], 0).astype(
        np.float32
    )


def to_tracking_rate(samples: Floats, rate: int) -> Floats:
    """The band below 4 kHz, where voicing is."""
    return soxr.resample(np.asarray(samples, np.float32), rate, TRACKING_RATE, "MQ")


def band_pass(samples: Floats, rate: int, low: float, high: float) -> Floats:
    """Zero-phase filter: steep below `low`, against rumble, and gentle above `high`."""
    size = scipy.fft.next_fast_len(len(samples) + rate // 10, real=True)
    hertz = np.arange(size // 2 + 1, dtype=np.float32) * np.float32(rate / size)
    rise = np.square(np.square(np.square(hertz / low)))
    gain = rise / (1 + rise) / np.sqrt(1 + np.square(np.square(hertz / high)))
    return scipy.fft.irfft(scipy.fft.rfft(samples, size) * gain.astype(np.float32), size)[: len(samples)]


def frame_levels(samples: Floats, rate: int, frames: int, seconds: float) -> Floats:
    """Mean square in dB under a Hann window `seconds` long, (frames,), and at least -100."""
    window = np.hanning(2 * round(seconds * rate / 2) + 1).astype(np.float32)
    power = excerpts(samples * samples, frame_centres(frames, rate), len(window)) @ (window / window.sum())
    return 10 * np.log10(np.maximum(power, 1e-10))


def _doubt(level: Floats, slope_level: Floats, rate: int) -> Floats:
    """Extra cost of calling each frame voiced, from the levels of the tracked band and of the slope."""
    floor, loud = np.percentile(level, [3, 95])
    # Scaled so that the slope of a tone at the tracked band's edge has the tone's own level.
    hiss = slope_level + 20 * np.log10(rate / (2 * np.pi * LOW_PASS_HZ)) - level
    doubt = QUIET_COST * np.maximum(loud - QUIET_DB - level, 0) + HISS_COST * np.maximum(hiss - HISS_DB, 0)
    if loud - floor > LEAST_DYNAMIC_RANGE_DB:
        doubt += FLOOR_COST * np.maximum(floor + FLOOR_MARGIN_DB - level, 0)
    return doubt


@compiled_loosely
def _candidates(
    signal: Floats, start: int, frames: int, shortest: int, longest: int
) -> tuple[Floats, Floats]:
    """Lags and heights of the best correlation peaks, each (frames, CANDIDATES); unused heights are -9.

    The two windows lie symmetrically about the frame's centre, so F0 is not late at long lags.
    """
    lags = np.full((frames, CANDIDATES), float(longest))
    peaks = np.full((frames, CANDIDATES), -9.0)
    energy = np.zeros(len(signal) + 1)
    energy[1:] = np.cumsum(signal.astype(np.float64) ** 2)
    curve = np.zeros(longest + 2)
    for t in range(frames):
        for lag in range(shortest - 1, longest + 2):
            width = max(int(WINDOW_PERIODS * lag), SHORTEST_WINDOW)
            a = start + t * HOP - (width + lag) // 2
            b = a + lag
            early, late = signal[a : a + width], signal[b : b + width]
            product = np.float32(0)
            for i in range(width):
                product += early[i] * late[i]
            scale = (energy[a + width] - energy[a]) * (energy[b + width] - energy[b])
            curve[lag] = product / np.sqrt(scale + 1e-14)
        for lag in range(shortest, longest + 1):
            before, here, after = curve[lag - 1], curve[lag], curve[lag + 1]
            if here > WEAKEST_PEAK and here > before and here >= after:
                shift = 0.5 * (before - after) / (before - 2 * here + after)
                height = min(here - 0.25 * (before - after) * shift, 1.0)
                worst = np.argmin(peaks[t] - OCTAVE_COST * np.log2(lags[t]))
                if height - OCTAVE_COST * np.log2(lag / lags[t, worst]) > peaks[t, worst]:
                    lags[t, worst], peaks[t, worst] = lag + shift, height
    return lags, peaks


@compiled
def _cheapest_path(costs: Floats, octaves: Floats) -> np.ndarray:
    """Viterbi search: the candidate chosen in each frame, or CANDIDATES for unvoiced, which costs 0."""
    frames, unvoiced = costs.shape
    back = np.zeros((frames, unvoiced + 1), np.int64)
    total = np.zeros(unvoiced + 1)
    total[:unvoiced] = costs[0]
    for t in range(1, frames):
        previous = total.copy()
        for j in range(unvoiced + 1):
            total[j] = np.inf
            for i in range(unvoiced + 1):
                if i < unvoiced and j < unvoiced:
                    step = JUMP_COST * abs(octaves[t, j] - octaves[t - 1, i])
                else:
                    step = 0.0 if i == j else SWITCH_COST
                if previous[i] + step < total[j]:
                    total[j], back[t, j] = previous[i] + step, i
        total[:unvoiced] += costs[t]
    path = np.zeros(frames, np.int64)
    path[-1] = np.argmin(total)
    for t in range(frames - 1, 0, -1):
        path[t - 1] = back[t, path[t]]
    return path
