"""What a build used and what it left out."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.layouts import Problem
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.build.training.cutting import Segments
from wfst_tts.build.training.screening import Screening
from wfst_tts.linguistic.contexts import Column, Inventory


@dataclass(frozen=True)
class Report:
    """`str(report)` is the whole account, a line for everything that was left out."""

    recordings: int
    minutes: float
    units: int
    recordings_left_out: tuple[Problem, ...]
    phones_left_out: tuple[Problem, ...]
    missing_phones: tuple[str, ...]

    @property
    def summary(self) -> str:
        missing = f"; never heard: {' '.join(self.missing_phones)}" if self.missing_phones else ""
        return (
            f"{self.units:,} units from {self.recordings:,} recordings ({self.minutes:.1f} min); left out "
            f"{len(self.recordings_left_out):,} recordings and {len(self.phones_left_out):,} phones{missing}"
        )

    def __str__(self) -> str:
        recordings = listing("Recordings left out", self.recordings_left_out)
        return "\n".join([self.summary, *recordings, *listing("Phones left out", self.phones_left_out), ""])


def listing(title: str, problems: Sequence[Problem]) -> list[str]:
    """A report's lines for one kind of problem, if there are any."""
    return ["", title, *(f"  {problem.name}: {problem.reason}" for problem in problems)] if problems else []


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
        start, end = np.maximum(segments.edges[row].ravel()[[0, -1]] / rate - MARGIN_SECONDS, 0)
        phone = inventory.names[segments.contexts[row, Column.PHONE]]
        place = f' in "{word.text}"' if word and word.text else ""
        why = "is far too long or too short" if screening.by_duration[row] else "does not sound like it"
        problems.append(Problem(take.name, f"{phone}{place} at {start:.2f}-{end:.2f} s {why}"))
    return tuple(problems)
