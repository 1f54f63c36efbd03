"""Synthesised speech, with the times of its words, phones and marks."""

from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wfst_tts.audio.output import write_audio
from wfst_tts.runtime.arrays import Samples


class Timing(NamedTuple):
    """A word, phone or mark, and its times in seconds from the start of the whole text."""

    text: str
    start: float
    end: float


class UnitTiming(NamedTuple):
    """A unit of the chosen path: its number, its times, its half-phone ("AE.2") and its recording."""

    unit: int
    start: float
    end: float
    name: str
    recording: str


@dataclass(frozen=True, eq=False)
class Speech:
    """Mono 16-bit audio. Its phones, with pauses as "pau", cover it from end to end."""

    samples: Samples
    sample_rate: int
    words: tuple[Timing, ...] = ()
    phones: tuple[Timing, ...] = ()
    marks: tuple[Timing, ...] = ()
    cost: float = 0.0  # of the path that the search chose
    units: tuple[UnitTiming, ...] = ()

    @property
    def duration(self) -> float:
        """Seconds."""
        return len(self.samples) / self.sample_rate

    def save(self, path: str | PathLike[str]) -> None:
        """Write WAV, FLAC, Ogg or raw samples, as the extension says."""
        write_audio([self.samples], self.sample_rate, Path(path))


def concatenate(chunks: Iterable[Speech], sample_rate: int) -> Speech:
    """The chunks of one stream as a whole."""
    parts = list(chunks)
    return Speech(
        np.concatenate([np.zeros(0, np.int16), *(part.samples for part in parts)]),
        sample_rate,
        tuple(word for part in parts for word in part.words),
        tuple(phone for part in parts for phone in part.phones),
        tuple(mark for part in parts for mark in part.marks),
        sum(part.cost for part in parts),
        tuple(unit for part in parts for unit in part.units),
    )
