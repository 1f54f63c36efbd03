"""Joining a corpus's sentences into chapters, with the faults that readers of audiobooks make."""

import random
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import soundfile

from wfst_tts.audio.conditioning import LEVELS_A_SECOND, levels, loud_level
from wfst_tts.audio.files import audio_info, read_audio
from wfst_tts.build.corpus.recordings import Recording

OPENING, ENDING = 4, 1  # sentences of a chapter that are read but not written
SKIPPED, ADDED = 0.015, 0.01  # the shares of the others that are only written, and only read
PAUSES = 0.05, 1.2  # seconds between sentences
LOOSE_SECONDS = 1.5  # by which a subtitle may be early or late


@dataclass(frozen=True)
class Line:
    """A sentence of a chapter, and the times of its speech. One that was skipped takes no time."""

    text: str
    start: float
    end: float
    written: bool


def join(
    recordings: Sequence[Recording], chapters: int, folder: Path, subtitles: bool, seed: int = 0
) -> dict[str, list[Line]]:
    """Write each chapter's audio and text into `folder`, and return what it truly holds."""
    folder.mkdir(parents=True, exist_ok=True)
    draw, truth = random.Random(seed), {}
    for number, part in enumerate(np.array_split(np.arange(len(recordings)), chapters), 1):
        path = folder / f"chapter{number}.flac"
        truth[path.stem] = lines = list(_read_aloud([recordings[at] for at in part], path, draw))
        written = [line for line in lines if line.written]
        if subtitles:
            cues = (_cue(at, line, draw) for at, line in enumerate(written, 1))
            path.with_suffix(".srt").write_text("\n".join(cues), "utf-8")
        else:
            path.with_suffix(".txt").write_text(textwrap.fill(" ".join(w.text for w in written), 72), "utf-8")
    return truth


def _read_aloud(recordings: Sequence[Recording], path: Path, draw: random.Random) -> Iterator[Line]:
    rate, now = audio_info(recordings[0].audio).rate, 0.0
    with soundfile.SoundFile(path, "w", rate, 1, "PCM_16") as file:
        for at, recording in enumerate(recordings):
            scripted, chance = OPENING <= at < len(recordings) - ENDING, draw.random()
            if scripted and chance < SKIPPED:
                yield Line(recording.text, now, now, True)
                continue
            samples = read_audio(recording.audio, rate)[0]
            heard = levels(samples - samples.mean(), rate)
            start, end = (np.flatnonzero(heard > loud_level(heard) / 25)[[0, -1]] + [0, 1]) / LEVELS_A_SECOND
            # Half of a pause is taken from each side: the recording's own silence, then digital silence.
            before, after = np.exp([draw.uniform(*np.log(PAUSES)) for _ in range(2)]) / 2
            first, last = round((start - before) * rate), round((end + after) * rate)
            kept = np.pad(samples[max(first, 0) : last], (max(-first, 0), max(last - len(samples), 0)))
            file.write(kept)
            yield Line(
                recording.text, now + before, now + before + end - start, scripted and chance < 1 - ADDED
            )
            now += len(kept) / rate


def _cue(number: int, line: Line, draw: random.Random) -> str:
    shift = draw.uniform(-LOOSE_SECONDS, LOOSE_SECONDS)
    stamps = [
        f"{int(time // 3600):02}:{int(time // 60 % 60):02}:{int(time % 60):02},{int(time % 1 * 1000):03}"
        for time in (max(line.start + shift, 0), max(line.end + shift, 0))
    ]
    return f"{number}\n{' --> '.join(stamps)}\n{textwrap.fill(line.text, 42)}\n"
