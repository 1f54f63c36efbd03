"""Everything that a build measures in a recording, on one grid of frames."""

from dataclasses import dataclass

import numpy as np

from wfst_tts.audio.aperiodicity import band_aperiodicity
from wfst_tts.audio.cepstrum import fft_size, mel_cepstra, smooth_spectra
from wfst_tts.audio.frames import frame_centres
from wfst_tts.audio.lsf import line_spectral_frequencies
from wfst_tts.audio.pitch import band_pass, frame_levels, speaker_range, track_pitch
from wfst_tts.audio.pitchmarks import pitch_marks
from wfst_tts.runtime.arrays import Floats, Ints

__all__ = ["Analysis", "analyse", "speaker_range"]

ENERGY_SECONDS = 0.025
RUMBLE_BELOW = 0.7  # of the lowest F0
BLOCK_FRAMES = 256  # spectra are held a block at a time, so they stay in cache however long the recording


@dataclass(frozen=True)
class Analysis:
    """The features of one recording. All but `marks` are float32, with a row for each 5 ms frame."""

    f0: Floats  # (T,) Hz, 0 where unvoiced
    cepstra: Floats  # (T, order + 1) mel-cepstra of the log amplitude, c0 first
    lsf: Floats  # (T, 14) radians
    energy: Floats  # (T,) mean square in dB re full scale, at least -100
    aperiodicity: Floats  # (T, 5) the share of noise in each band, 1 where unvoiced
    marks: Ints  # (M,) int32 sample positions, one for each voiced period


def analyse(samples: Floats, rate: int, f0_range: tuple[float, float]) -> Analysis:
    """Analyse mono samples in [-1, 1], with the speaker's `f0_range` from `speaker_range`."""
    samples = np.asarray(samples if len(samples) else [0], np.float32)
    samples = band_pass(samples, rate, RUMBLE_BELOW * f0_range[0], np.inf)
    f0 = track_pitch(samples, rate, f0_range)
    centres = frame_centres(len(f0), rate)
    size = fft_size(rate, f0_range[0])
    cepstra, lsf, aperiodicity = [], [], []
    for start in range(0, len(f0), BLOCK_FRAMES):
        block = slice(start, start + BLOCK_FRAMES)
        spectra = smooth_spectra(samples, rate, centres[block], f0[block], size)
        cepstra.append(mel_cepstra(spectra, rate, f0[block]))
        lsf.append(line_spectral_frequencies(spectra, rate))
        aperiodicity.append(band_aperiodicity(samples, rate, centres[block], f0[block], spectra))
    return Analysis(
        f0=f0,
        cepstra=np.concatenate(cepstra),
        lsf=np.concatenate(lsf),
        energy=frame_levels(samples, rate, len(f0), ENERGY_SECONDS),
        aperiodicity=np.concatenate(aperiodicity),
        marks=pitch_marks(samples, rate, f0),
    )
