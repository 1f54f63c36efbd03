"""Takes: recordings conditioned, analysed and kept in a work folder, so that memory stays flat."""

import logging
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, fields
from functools import partial
from itertools import product
from pathlib import Path

import numpy as np

from wfst_tts.audio.analysis import Analysis, analyse, speaker_range
from wfst_tts.audio.conditioning import condition
from wfst_tts.audio.files import read_audio
from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.build.corpus.labelled import Labelled
from wfst_tts.build.corpus.recordings import Problem, Recording
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.errors import Error
from wfst_tts.linguistic.lattice import Sentence, Token, Word
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, Samples
from wfst_tts.runtime.cache import Entry, content_key
from wfst_tts.runtime.pool import Pool
from wfst_tts.voice.tables import RATES

_RANGE_RECORDINGS = 24
_RANGE_SHIFTS = (0, -1, 1, -2, 2)  # semitones
_BATCH = 4
_DULL_ONE_IN = 5
_ANALYSERS = analyse.__module__, condition.__module__, read_audio.__module__

logger = logging.getLogger("wfst_tts")


@dataclass(frozen=True)
class TranscribedRecording:
    """A recording, and what it should say."""

    recording: Recording
    rate: int
    sentence: Sentence
    labels: Labelled | None

    @property
    def words(self) -> list[Word | None]:
        """Its likeliest words and pauses (None), before anything is aligned."""
        if self.labels:
            return list(self.labels.words)
        return Utterance.of(self.sentence.first_choice(), self.sentence.sentence_type).words


@dataclass(frozen=True)
class AnalysedRecording:
    """A script whose audio and analysis are in the file `path`."""

    name: str
    text: str
    sentence: Sentence
    labels: Labelled | None
    path: Path
    frames: int
    length: int  # samples
    origin: float = 0.0  # seconds into the user's file at which it starts

    @property
    def seconds(self) -> float:
        return self.frames * FRAME_SECONDS

    def analysis(self) -> Analysis:
        with np.load(self.path) as stored:
            return Analysis(*(stored[field.name] for field in fields(Analysis)))

    def cepstra(self) -> Floats:
        with np.load(self.path) as stored:
            return stored["cepstra"]

    def energy(self) -> Floats:
        with np.load(self.path) as stored:
            return stored["energy"]

    def samples(self) -> Samples:
        with np.load(self.path) as stored:
            return stored["samples"]


def usual_rate(scripts: Sequence[TranscribedRecording]) -> int:
    """The rate that the voice will have: the highest that four in five recordings reach."""
    rates = sorted(script.rate for script in scripts)
    return int(np.clip(rates[len(rates) // _DULL_ONE_IN], *RATES))


def make_takes(
    scripts: Sequence[TranscribedRecording], rate: int, work: WorkFolder, pool: Pool
) -> list[AnalysedRecording | Problem]:
    """Analyse every recording that `work` does not already hold, under whatever name."""
    entry = work.entry("analysis", _ANALYSERS, Path(__file__).read_bytes(), b"%d" % rate)
    digests = [content_key([script.recording.source()[1]]) for script in scripts]
    sources = {digest: script.recording for digest, script in zip(digests, scripts, strict=True)}
    steps = _f0_steps(sources, rate, entry)
    paths = {digest: entry.folder / _file_name(digest, steps) for digest in sources}
    sizes = {digest: _stored_size(path) for digest, path in paths.items() if entry.holds(path.name)}
    if sizes:
        logger.info("reusing the analysis of %d of %d recordings", len(sizes), len(paths))

    wanted, faults = [digest for digest in sources if digest not in sizes], {}
    tasks = (sources[digest].source() for digest in wanted)
    analysed = partial(_analysed, rate, (2 ** (steps[0] / 12), 2 ** (steps[1] / 12)))
    results = pool.map(analysed, tasks, "Analysing" if wanted else None, total=len(wanted), batch=_BATCH)
    for result, digest in zip(results, wanted, strict=True):
        if isinstance(result, str):
            faults[digest] = result
            continue
        samples, analysis = result
        sizes[digest] = len(analysis.f0), len(samples)
        with entry.writing(paths[digest].name) as file:
            np.savez(file, samples=samples, size=sizes[digest], **vars(analysis))
    return [
        Problem(s.recording.name, faults[digest], retake=True)
        if digest in faults
        else AnalysedRecording(
            s.recording.name,
            s.recording.text,
            s.sentence,
            s.labels,
            paths[digest],
            *sizes[digest],
            s.recording.origin,
        )
        for digest, s in zip(digests, scripts, strict=True)
    ]


def takes_digest(takes: Sequence[AnalysedRecording]) -> str:
    """A name for the takes' audio, its analysis, and what they should say."""
    parts = []
    for take in takes:
        arcs = [(*arc[:2], arc.weight, *_said(arc.token)) for arc in take.sentence.arcs]
        labels = take.labels and (list(map(_said, take.labels.words)), take.labels.times.tolist())
        parts.append(ascii((take.path.parts[-2:], take.sentence.sentence_type, arcs, labels)).encode())
    return content_key(parts)


def _said(token: Token | None) -> tuple[object, ...]:
    return (token.text, token.phones, token.function) if isinstance(token, Word) else ()


def _file_name(digest: str, steps: tuple[int, int]) -> str:
    return f"{digest}-{steps[0]}-{steps[1]}.npz"


def _f0_steps(sources: dict[str, Recording], rate: int, entry: Entry) -> tuple[int, int]:
    """The range to search for F0, in semitones above 1 Hz.

    New recordings move the estimate a little, so a near range that most were analysed with is kept.
    """
    clips = []
    for digest in sorted(sources)[:_RANGE_RECORDINGS]:
        with suppress(Error):  # it is named when it is analysed
            clips.append(condition(read_audio(sources[digest].audio, rate)[0], rate) / np.float32(32768))
    low, high = (round(12 * np.log2(hertz)) for hertz in speaker_range(clips, rate))
    stored = {path.name for path in entry.folder.glob("*.npz")}
    near = product(*([step + shift for shift in _RANGE_SHIFTS] for step in (low, high)))
    held = {(a, b): sum(_file_name(digest, (a, b)) in stored for digest in sources) for a, b in near}
    return max(held, key=held.__getitem__)


def _stored_size(path: Path) -> tuple[int, int]:
    """A take's frames and samples."""
    with np.load(path) as stored:
        return tuple(stored["size"].tolist())


def _analysed(
    rate: int, f0_range: tuple[float, float], source: tuple[Path, bytes]
) -> tuple[Samples, Analysis] | str:
    """A recording's samples and analysis, or the reason that it has none."""
    try:
        samples = condition(read_audio(source[0], rate, content=source[1])[0], rate)
        return samples, analyse(samples / np.float32(32768), rate, f0_range)
    except Error as error:
        return str(error)
