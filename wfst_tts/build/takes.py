"""Takes: recordings conditioned, analysed and kept in a work folder, so that memory stays flat."""

import hashlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial
from pathlib import Path

import numpy as np

from wfst_tts.arrays import Floats, Samples
from wfst_tts.atomic import replacing
from wfst_tts.audio.analysis import Analysis, analyse, speaker_range
from wfst_tts.audio.conditioning import condition
from wfst_tts.audio.files import read_audio
from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.build.corpus import Problem, Recording
from wfst_tts.build.labelled import Labelled
from wfst_tts.build.pool import Pool
from wfst_tts.errors import Error, OutputError
from wfst_tts.lattice import Sentence

_HIGHEST_RATE = 48_000
_RANGE_RECORDINGS = 24


@dataclass(frozen=True)
class Script:
    """A recording, and what it should say."""

    recording: Recording
    rate: int
    sentence: Sentence
    labels: Labelled | None


@dataclass(frozen=True)
class Take:
    """A script whose audio and analysis are in the file `path`."""

    name: str
    text: str
    sentence: Sentence
    labels: Labelled | None
    path: Path
    frames: int
    length: int  # samples

    @property
    def seconds(self) -> float:
        return self.frames * FRAME_SECONDS

    def analysis(self) -> Analysis:
        with np.load(self.path) as stored:
            return Analysis(*(stored[field.name] for field in fields(Analysis)))

    def cepstra(self) -> Floats:
        with np.load(self.path) as stored:
            return stored["cepstra"]

    def samples(self) -> Samples:
        with np.load(self.path) as stored:
            return stored["samples"]


def usual_rate(scripts: Sequence[Script]) -> int:
    """The commonest sample rate, which the voice will have."""
    return min(Counter(script.rate for script in scripts).most_common(1)[0][0], _HIGHEST_RATE)


def make_takes(scripts: Sequence[Script], rate: int, work: Path, pool: Pool) -> list[Take | Problem]:
    """Analyse every recording that `work` does not already hold."""
    clips = []
    for script in scripts[:: max(1, len(scripts) // _RANGE_RECORDINGS)]:
        try:
            clips.append(condition(read_audio(script.recording.audio, rate)[0], rate) / np.float32(32768))
        except Error:
            continue  # named below
    return list(pool.map(partial(_take, rate, speaker_range(clips, rate), work), scripts, "Analysing"))


def _take(rate: int, f0_range: tuple[float, float], work: Path, script: Script) -> Take | Problem:
    recording = script.recording
    try:
        key = hashlib.sha256(recording.audio.read_bytes() + repr((rate, f0_range)).encode())
        path = work / f"{key.hexdigest()[:32]}.npz"
        if not path.exists():
            samples = condition(read_audio(recording.audio, rate)[0], rate)
            analysis = analyse(samples / np.float32(32768), rate, f0_range)
            with replacing(path) as file:
                np.savez(file, samples=samples, size=[len(analysis.f0), len(samples)], **vars(analysis))
    except OutputError:
        raise
    except (Error, OSError) as error:
        return Problem(recording.name, str(error))
    with np.load(path) as stored:
        frames, length = stored["size"].tolist()
    return Take(recording.name, recording.text, script.sentence, script.labels, path, frames, length)
