"""A corpus as recordings with their texts, and what a user should be told of it."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from pathlib import Path


@dataclass(frozen=True)
class Recording:
    """One utterance, or one chapter. `text` is empty only if there are `labels`."""

    name: str
    audio: Path
    text: str
    labels: Path | None
    speaker: str = ""
    span: tuple[float, float] | None = None  # seconds, if it is only a part of `audio`
    origin: float = 0.0  # seconds into the user's file at which `audio` starts, if it was cut from one
    channel: int | None = None  # the only one that `span` takes, from 0

    def source(self) -> tuple[Path, bytes]:
        """The audio's name and content, for a worker. A file that has just gone counts as empty."""
        with suppress(OSError):
            return self.audio, self.audio.read_bytes()
        return self.audio, b""


@dataclass(frozen=True)
class Problem:
    """Why a recording or a row was left out, or is in doubt."""

    name: str
    reason: str
    retake: bool = field(default=False, compare=False)  # whether recording it again is the remedy


@dataclass(frozen=True)
class Notes:
    """What is worth knowing of a corpus, other than the recordings that are left out whole."""

    warnings: tuple[str, ...] = ()
    stretches: tuple[Problem, ...] = ()  # of speech in long recordings, which are left out
    unread: tuple[Problem, ...] = ()  # passages of their texts
    doubts: tuple[Problem, ...] = ()  # of recordings that are used

    def __add__(self, other: "Notes") -> "Notes":
        return Notes(*(getattr(self, each.name) + getattr(other, each.name) for each in fields(self)))


@dataclass(frozen=True)
class Corpus:
    """What a folder holds that a voice can be built from, and what was left out."""

    recordings: list[Recording]
    problems: list[Problem]
    notes: Notes = field(default_factory=Notes)


def clock(seconds: float) -> str:
    """As an audio editor shows it: 3:07.5, or 1:03:07.5."""
    minutes, tenths = divmod(round(10 * seconds), 600)
    return (f"{minutes // 60}:{minutes % 60:02}" if minutes >= 60 else f"{minutes}") + f":{tenths / 10:04.1f}"


def some_of(names: Sequence[str], shown: int = 3) -> str:
    rest = len(names) - shown
    return ", ".join(names[:shown]) + f" and {rest:,} more" * (rest > 0)
