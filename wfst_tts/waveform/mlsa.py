"""The mel log spectrum approximation (MLSA) filter: Imai (1983), Fukada et al. (1992).

Its response is exp(sum of c[m] z̃^-m), where z̃^-1 is the warping all-pass. The sum is rewritten as a gain
and a filter F with no instantaneous path, and exp(F) is realised as its Padé approximant P(F) / P(-F).
"""

from math import comb, perm

import numpy as np

from wfst_tts.audio.frames import FRAMES_PER_SECOND
from wfst_tts.audio.warping import warping_alpha
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.jit import compiled_loosely

PADE_ORDER = 8
PADE = np.array([comb(PADE_ORDER, k) / perm(2 * PADE_ORDER, k) for k in range(1, PADE_ORDER + 1)])
# Up to this |F| the approximant is stable and accurate. Beyond it, exp(F / n) is applied n times.
PADE_REACH = 7.0
REACH_GRID = 256


def mlsa_filter(excitation: Floats, cepstra: Floats, rate: int) -> Floats:
    """Filter the samples by mel-cepstra (T, order + 1), interpolated from frame to frame."""
    alpha = warping_alpha(rate)
    taps = cepstra.astype(np.float64)
    for m in range(taps.shape[1] - 2, -1, -1):
        taps[:, m] -= alpha * taps[:, m + 1]
    frames_per_sample = FRAMES_PER_SECOND / rate
    log_gain = np.interp(np.arange(len(excitation)) * frames_per_sample, np.arange(len(taps)), taps[:, 0])

    reach = np.abs(np.fft.rfft(cepstra, REACH_GRID) - taps[:, :1]).max()
    passes = int(reach / PADE_REACH) + 1
    samples: Floats = excitation.astype(np.float64)
    for _ in range(passes):
        samples = _exponential(samples, taps[:, 1:] / passes, alpha, frames_per_sample)
    return samples * np.exp(log_gain)


@compiled_loosely
def _exponential(samples: Floats, taps: Floats, alpha: float, frames_per_sample: float) -> Floats:
    """exp(F), as a chain of copies of F whose outputs are fed both back and forward."""
    frames, order = taps.shape
    result = np.empty_like(samples)
    delays = np.zeros((order + 1, PADE_ORDER))  # for each tap, of each copy
    inputs = np.zeros(PADE_ORDER)  # what each copy was given one sample ago
    outputs, earlier = np.zeros(PADE_ORDER), np.zeros(PADE_ORDER)
    for n in range(len(samples)):
        frame = min(int(n * frames_per_sample), frames - 1)
        following, part = min(frame + 1, frames - 1), n * frames_per_sample - frame
        for k in range(PADE_ORDER):
            earlier[k] = delays[0, k]
            delays[0, k] = (1 - alpha * alpha) * inputs[k] + alpha * delays[0, k]
            outputs[k] = 0.0
        for m in range(order):
            tap = taps[frame, m] + part * (taps[following, m] - taps[frame, m])
            for k in range(PADE_ORDER):
                now, old = delays[m, k], delays[m + 1, k]
                outputs[k] += tap * now
                delays[m + 1, k] = earlier[k] + alpha * (old - now)
                earlier[k] = old
        fed_back, fed_forward = samples[n], 0.0
        for k in range(PADE_ORDER):
            fed_back += PADE[k] * outputs[k] * (1 - 2 * (k % 2))
            fed_forward += PADE[k] * outputs[k]
        inputs[0] = fed_back
        for k in range(1, PADE_ORDER):
            inputs[k] = outputs[k - 1]
        result[n] = fed_back + fed_forward
    return result
