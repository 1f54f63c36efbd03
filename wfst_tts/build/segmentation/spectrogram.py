"""A long recording's spectrogram, kept on disk and read a window at a time."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import scipy.fft

from wfst_tts.audio.files import mono, open_audio
from wfst_tts.audio.filterbank import BANDS, mel_spectra, total_level
from wfst_tts.build.alignment.mixtures import moments
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.atomic import replacing

SPEECH_RANGE_DB = 25  # below the loud frames
_CEPSTRA = 13
_FLOOR_DB = 55  # below the loud frames, so that digital silence is like any other pause


@dataclass(frozen=True)
class Spectrogram:
    path: Path
    frames: int

    @classmethod
    def write(cls, audio: Path, path: Path) -> "Spectrogram":
        frames = 0
        with open_audio(audio) as stream, replacing(path) as file:
            for spectra in mel_spectra(map(mono, stream.blocks), stream.rate):
                file.write(spectra.astype(np.float16).tobytes())
                frames += len(spectra)
        return cls(path, frames)

    def window(self, start: int, frames: int) -> Floats:
        """(frames, BANDS) decibels above the window's own loud frames, so that the level may drift."""
        count = min(frames, self.frames - start) * BANDS
        stored = np.fromfile(self.path, np.float16, count, offset=2 * start * BANDS)
        spectra = stored.reshape(-1, BANDS).astype(np.float32)
        spectra -= np.percentile(total_level(spectra), 95)
        return 10 * np.log10(10 ** (spectra / 10) + np.float32(10 ** (-_FLOOR_DB / 10) / BANDS))


def observations(spectra: Floats) -> Floats:
    """The moments of a window's cepstra, less their mean in speech, and of their two derivatives."""
    cepstra = scipy.fft.dct(spectra, norm="ortho")[:, :_CEPSTRA]
    if (speech := total_level(spectra) > -SPEECH_RANGE_DB).any():
        cepstra[:, 1:] -= cepstra[speech, 1:].mean(axis=0)
    padded = np.pad(cepstra, ((1, 1), (0, 0)), mode="edge")
    after, before = padded[2:], padded[:-2]
    return moments(np.hstack([cepstra, after - before, after + before - 2 * cepstra]))
