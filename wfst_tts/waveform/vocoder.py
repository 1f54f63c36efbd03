"""Speech from mel-cepstra and F0: pulses and noise, mixed band by band, through the MLSA filter."""

import numpy as np

from wfst_tts.audio.frames import APERIODICITY_EDGES_HZ, FRAMES_PER_SECOND
from wfst_tts.runtime.arrays import Floats
from wfst_tts.waveform.mlsa import mlsa_filter

TYPICAL_APERIODICITY = (0.2, 0.45, 0.55, 0.7, 0.9)
# Measured aperiodicity also counts the movement of F0 and formants, which synthesis supplies anyway.
NOISE_EXPONENT = 4.0
SMOOTHING_FRAMES = 5
PULSE_HALF_WIDTH = 12  # samples of windowed sinc, which place a pulse between samples
NOISE_SEED = 0


def vocode(cepstra: Floats, f0: Floats, rate: int, aperiodicity: Floats | None = None) -> Floats:
    """Float32 samples, 5 ms for each frame, at the level that the analysis measured.

    `cepstra` (T, order + 1) must come from speech at this `rate`. `f0` (T,) is in Hz, 0 where unvoiced.
    `aperiodicity` (T, bands) is that of a typical voice if none is given.
    """
    if not len(f0):
        return np.zeros(0, np.float32)
    if aperiodicity is None:
        aperiodicity = np.tile(TYPICAL_APERIODICITY, (len(f0), 1))
    return mlsa_filter(mixed_excitation(f0, aperiodicity, rate), cepstra, rate).astype(np.float32)


def mixed_excitation(f0: Floats, aperiodicity: Floats, rate: int) -> Floats:
    """A signal with a flat spectrum and unit power, harmonic or noisy in each band as the frames say."""
    length = round(len(f0) * rate / FRAMES_PER_SECOND)
    noise = np.random.default_rng(NOISE_SEED).standard_normal(length)
    voiced = f0 > 0
    if not voiced.any():
        return noise
    frames, at = np.arange(len(f0)), np.arange(length) * FRAMES_PER_SECOND / rate
    pulses = _pulse_train(np.interp(at, frames[voiced], f0[voiced]) / rate)

    size = -(-length // 4096) * 4096
    hertz = np.fft.rfftfreq(size, 1 / rate)
    edges = np.array(APERIODICITY_EDGES_HZ)
    centres = (edges[:-1] + edges[1:]) / 2
    spectra = np.fft.rfft([pulses, noise], size)
    window = np.hanning(SMOOTHING_FRAMES + 2)[1:-1]
    excitation = np.zeros(length)
    for band, measured in zip(np.eye(len(centres)), aperiodicity.T, strict=True):
        held = np.pad(np.interp(frames, frames[voiced], measured[voiced]), len(window) // 2, mode="edge")
        smooth = np.convolve(held, window / window.sum(), "valid").clip(0, 1)
        share = np.interp(at, frames, np.where(voiced, smooth**NOISE_EXPONENT, 1))
        harmonic, noisy = np.fft.irfft(spectra * np.interp(hertz, centres, band), size)[:, :length]
        excitation += np.sqrt(1 - share) * harmonic + np.sqrt(share) * noisy
    return excitation


def _pulse_train(frequency: Floats) -> Floats:
    """Band-limited pulses of unit power and no mean, at `frequency` (samples,) in cycles a sample."""
    cycles = np.cumsum(frequency)
    times = np.interp(np.arange(1, cycles[-1]), cycles, np.arange(len(cycles)))
    whole = times.astype(np.int64)
    around = whole[:, None] + np.arange(1 - PULSE_HALF_WIDTH, PULSE_HALF_WIDTH + 1)
    offsets = around - times[:, None]
    shapes = np.sinc(offsets) * np.cos(np.pi / 2 * offsets / PULSE_HALF_WIDTH) ** 2
    train = np.bincount(around.ravel() + PULSE_HALF_WIDTH, shapes.ravel(), len(cycles) + PULSE_HALF_WIDTH)
    return (train[PULSE_HALF_WIDTH:][: len(cycles)] - frequency) / np.sqrt(frequency)
