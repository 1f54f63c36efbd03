"""Pitch marks: one a period, where the excitation's energy is centred, which is near glottal closure.

Picking peaks makes marks hop between rival peaks. Instead an oscillator runs at the tracked F0, and its
phase is locked to the speech (compare Stylianou, 2001, on removing linear phase mismatches). Two signals
steer it. The squared prediction residual pulses at closure whatever the recording's polarity, but is
ragged in breathy and nasal sounds. The fundamental is smooth, and its offset from closure is measured
over the whole recording.
"""

import numpy as np
import scipy.fft

from wfst_tts.audio.frames import excerpts, frame_centres
from wfst_tts.audio.lsf import predictors
from wfst_tts.audio.pitch import HOP, TRACKING_RATE, to_tracking_rate
from wfst_tts.runtime.arrays import Floats, Ints

PREDICTOR_ORDER = 10
PREDICTOR_WINDOW = 200  # samples at the tracking rate
STEPS_PER_PERIOD = 8
FUNDAMENTAL_PERIODS = 3  # the widths of the Hann windows that measure each phase
RESIDUAL_PERIODS = 6
RESIDUAL_WEIGHT = 0.5
LARGEST_CORRECTION = 0.3  # of the oscillator's speed


def pitch_marks(samples: Floats, rate: int, f0: Floats) -> Ints:
    """Rising sample positions (M,), in the frames where `f0` (T,) is voiced."""
    edges = np.flatnonzero(np.diff(f0 > 0, prepend=False, append=False)).reshape(-1, 2)
    if not len(edges):
        return np.zeros(0, np.int32)
    speech = to_tracking_rate(samples, rate)
    speech = np.pad(speech, (0, max((len(f0) + 1) * HOP - len(speech), 0)))
    excitation = _residual(speech, len(f0)) ** 2
    runs = [_demodulate(speech, excitation, f0, start, stop) for start, stop in edges]
    offset = np.angle(sum(np.vdot(fundamental, pulses) for _, fundamental, pulses in runs))
    marks = np.concatenate(
        [
            _whole_turns(times, fundamental * np.exp(1j * offset) + RESIDUAL_WEIGHT * pulses)
            for times, fundamental, pulses in runs
        ]
    )
    positions = np.unique(np.rint(marks * rate / TRACKING_RATE).astype(np.int32))
    return positions[positions < len(samples)]


def _residual(speech: Floats, frames: int) -> Floats:
    """What linear prediction leaves of each frame's own samples, end to end."""
    centres = frame_centres(frames + 1, TRACKING_RATE)
    windowed = excerpts(speech, centres, PREDICTOR_WINDOW) * np.hanning(PREDICTOR_WINDOW)
    power = np.abs(scipy.fft.rfft(windowed, 256)) ** 2
    filters = predictors(scipy.fft.irfft(power)[:, : PREDICTOR_ORDER + 1])
    rows = excerpts(speech, centres - PREDICTOR_ORDER // 2, HOP + PREDICTOR_ORDER)
    pasts = np.lib.stride_tricks.sliding_window_view(rows, PREDICTOR_ORDER + 1, axis=1)
    return np.einsum("tnk,tk->tn", pasts, filters[:, ::-1]).ravel()[HOP // 2 :]


def _demodulate(
    speech: Floats, excitation: Floats, f0: Floats, start: int, stop: int
) -> tuple[Floats, np.ndarray, np.ndarray]:
    """Over a run of voiced frames, the times of the oscillator's steps, and two phasors at each.

    Their angles are the leads of the fundamental and of the excitation over the oscillator. Their lengths,
    at most 1, are how much of each signal turns with it.
    """
    at = np.arange(max(start * HOP - HOP // 2, 0), stop * HOP - HOP // 2)
    turns = np.cumsum(np.interp(at, np.arange(start, stop) * HOP, f0[start:stop])) / TRACKING_RATE
    steps = np.rint(turns * STEPS_PER_PERIOD).astype(np.int64)
    carrier = np.exp(-2j * np.pi * turns)

    def summed(values: np.ndarray, periods: int) -> np.ndarray:
        half = periods * STEPS_PER_PERIOD // 2
        binned = np.bincount(steps, values.real) + 1j * np.bincount(steps, values.imag)
        return np.convolve(binned, np.hanning(2 * half + 1))[half:-half]

    wave, energy = speech[at], excitation[at]
    scale = summed(wave**2, FUNDAMENTAL_PERIODS).real * summed(np.ones(len(at)), FUNDAMENTAL_PERIODS).real
    fundamental = summed(wave * carrier, FUNDAMENTAL_PERIODS) / np.sqrt(scale / 2 + 1e-20)
    pulses = summed(energy * carrier, RESIDUAL_PERIODS) / (summed(energy, RESIDUAL_PERIODS).real + 1e-20)
    return np.interp(np.arange(len(pulses)) / STEPS_PER_PERIOD, turns, at), fundamental, pulses


def _whole_turns(times: Floats, lead: np.ndarray) -> Floats:
    """When the oscillator's phase plus the angle of `lead` passes each whole turn."""
    change = np.diff(np.unwrap(np.angle(lead))) / (2 * np.pi) * STEPS_PER_PERIOD
    # Where the phasor passes close to zero its angle leaps. Spread the leap, so that no period is absurd.
    excess = change - np.clip(change, -LARGEST_CORRECTION, LARGEST_CORRECTION)
    if excess.any():
        window = np.hanning(FUNDAMENTAL_PERIODS * STEPS_PER_PERIOD + 1)
        half = len(window) // 2
        change += np.convolve(excess, window / window.sum())[half:-half] - excess
    turns = np.angle(lead[0]) / (2 * np.pi) + np.append(0, np.cumsum(1 + change)) / STEPS_PER_PERIOD
    turns = np.maximum.accumulate(turns)
    return np.interp(np.arange(np.ceil(turns[0]), turns[-1]), turns, times)
