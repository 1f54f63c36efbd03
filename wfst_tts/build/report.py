"""What a build used and what it left out."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.recordings import Notes, Problem
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.build.training.cutting import Segments
from wfst_tts.build.training.screening import Screening
from wfst_tts.linguistic.contexts import Column, Inventory

_PARTICULARS = re.compile(r"""(?<!\w)'.*'|".*"|(?:\S*[/\\].*?)?\.\w{2,8}\b|\S*[\d/\\]\S*""")


@dataclass(frozen=True)
class Report:
    """`str(report)` is the whole account, a line for everything that was left out."""

    recordings: int
    minutes: float
    units: int
    recordings_left_out: tuple[Problem, ...]
    phones_left_out: tuple[Problem, ...]
    missing_phones: tuple[str, ...]
    notes: Notes = field(default_factory=Notes)

    @property
    def summary(self) -> str:
        missing = f"; never heard: {' '.join(self.missing_phones)}" if self.missing_phones else ""
        stretches = f", {len(self.notes.stretches):,} stretches of long ones" * bool(self.notes.stretches)
        return (
            f"{self.units:,} units from {self.recordings:,} recordings ({self.minutes:.1f} min); left out "
            f"{len(self.recordings_left_out):,} recordings{stretches} "
            f"and {len(self.phones_left_out):,} phones{missing}"
        )

    def __str__(self) -> str:
        lines = [self.summary, *self.notes.warnings]
        lines += listing("Recordings left out", self.recordings_left_out) + noted(self.notes)
        return "\n".join([*lines, *listing("Phones left out", self.phones_left_out), ""])


def noted(notes: Notes) -> list[str]:
    """A report's lines for all but the warnings, which go at its head."""
    doubts: dict[str, list[str]] = {}
    for doubt in notes.doubts:
        doubts.setdefault(doubt.name, []).append(doubt.reason)
    return [
        *listing("Stretches of speech left out, which were not found in the text", notes.stretches),
        *listing("Text left out, which was skipped or read otherwise", notes.unread),
        *listing(
            "Used, but worth a listen", [Problem(name, "; ".join(each)) for name, each in doubts.items()]
        ),
    ]


def listing(title: str, problems: Sequence[Problem]) -> list[str]:
    """A report's lines for one kind of problem, if there are any."""
    return ["", title, *(f"  {problem.name}: {problem.reason}" for problem in problems)] if problems else []


def by_cause(problems: Sequence[Problem]) -> list[Problem]:
    """The first problem of each kind, with a count of the rest. Kinds ignore names and numbers."""
    kinds: dict[str, list[Problem]] = {}
    for problem in problems:
        kinds.setdefault(_PARTICULARS.sub("", problem.reason), []).append(problem)
    return [
        Problem(first.name + f" and {len(rest):,} more" * bool(rest), first.reason)
        for first, *rest in sorted(kinds.values(), key=len, reverse=True)
    ]


def rejected_phones(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]],
    segments: Segments,
    screening: Screening,
    inventory: Inventory,
    rate: int,
) -> tuple[Problem, ...]:
    """Each phone whose units were left out, with its place in the original recording."""
    problems = []
    for row in np.flatnonzero(~screening.kept):
        take, alignment = aligned[segments.take[row]]
        word = alignment.words[segments.word[row]]
        start, end = np.maximum(segments.edges[row].ravel()[[0, -1]] / rate - MARGIN_SECONDS, 0) + take.origin
        phone = inventory.names[segments.contexts[row, Column.PHONE]]
        place = f' in "{word.text}"' if word and word.text else ""
        why = "is far too long or too short" if screening.by_duration[row] else "does not sound like it"
        problems.append(Problem(take.name, f"{phone}{place} at {start:.2f}-{end:.2f} s {why}"))
    return tuple(problems)
