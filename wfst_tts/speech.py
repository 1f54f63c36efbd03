"""Synthesised speech, with the times of its words, phones and marks."""

import io
from collections.abc import Iterable
from dataclasses import dataclass
from os import PathLike
from pathlib import Path
from typing import Any, BinaryIO, NamedTuple, Self

import numpy as np

from wfst_tts.audio.encoding import resampled
from wfst_tts.audio.formats import telephone_rate
from wfst_tts.audio.output import write_audio, write_whole
from wfst_tts.runtime.arrays import Samples

_MOST_NOTEBOOK_WAV_BYTES = 2_000_000  # longer speech is embedded as MP3, to keep the notebook small


class _Annotated:
    """A named tuple with attributes that are no part of the tuple, and that `_replace` keeps."""

    def _replace(self, /, **fields: Any) -> Self:
        changed = super()._replace(**fields)  # type: ignore[misc]
        vars(changed).update(vars(self))
        return changed


class _Times(NamedTuple):
    text: str
    start: float
    end: float


class Timing(_Annotated, _Times):
    """A word, phone or mark, and its times in seconds from the start of the whole text.

    A word also says where it came from, in attributes that are no part of the tuple: it was read from
    `text[char_start:char_end]`. `written` is that stretch without markup, with what follows it up to the
    next word; of several words from one stretch, the first has it.
    """

    char_start: int | None = None
    char_end: int | None = None
    written: str | None = None


class _UnitTimes(NamedTuple):
    unit: int
    start: float
    end: float
    name: str
    recording: str


class UnitTiming(_Annotated, _UnitTimes):
    """A unit of the chosen path: its number, its times, its half-phone ("AE.2") and its recording.

    Its costs are no part of the tuple. `join_cost` is that of the join before it, and is 0 where the unit
    before was recorded next to it. A sentence's first unit has the costs of starting and of ending.
    """

    target_cost: float = 0.0
    join_cost: float = 0.0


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

    def save(self, path: str | PathLike[str] | BinaryIO, format: str | None = None) -> None:
        """Write to a path, or to a binary file object, which need not be seekable and is left open.

        `format` is wav, flac, mp3, opus, ogg or raw; or ulaw, alaw or sln, which are written at 8 kHz. By
        default it follows the extension, and is WAV for a file object whose name has none of these.
        """
        format = format and format.lower()
        name = Path(path) if isinstance(path, str | PathLike) else str(getattr(path, "name", ""))
        rate = telephone_rate(format, name) or self.sample_rate
        samples = resampled(self.samples, self.sample_rate, rate)
        if isinstance(path, str | PathLike):
            write_audio([samples], rate, Path(path), format)
        else:
            write_whole(samples, rate, path, format)

    def _repr_html_(self) -> str:
        """A player, which notebooks show."""
        from base64 import b64encode

        short = self.samples.nbytes <= _MOST_NOTEBOOK_WAV_BYTES
        self.save(file := io.BytesIO(), "wav" if short else "mp3")
        source = f"data:audio/{'wav' if short else 'mpeg'};base64,{b64encode(file.getvalue()).decode()}"
        return f'<audio controls src="{source}"></audio>'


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
