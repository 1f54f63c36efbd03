"""A voice with only some of its units, and only the audio that those need."""

from dataclasses import dataclass, fields, replace

import numpy as np

from wfst_tts.runtime.arrays import Bools, Ints
from wfst_tts.selection.candidates import Shortlists
from wfst_tts.selection.units import Units
from wfst_tts.voice.exclusion import only
from wfst_tts.voice.tables import Tables
from wfst_tts.waveform.joining import MARGIN_SECONDS


@dataclass(frozen=True)
class Stretches:
    """Spans of a voice's audio, in order and apart."""

    start: Ints
    end: Ints

    @classmethod
    def of(cls, tables: Tables, kept: Bools) -> "Stretches":
        """The kept units, with as much on each side as a join reads."""
        margin, first = round(MARGIN_SECONDS * tables.recordings.rate), tables.recordings.first
        start = tables.units.start[kept]
        end = np.minimum(start + tables.units.length[kept] + margin, first[-1])
        start = np.maximum(start - margin, 0)
        apart = start[1:] > end[:-1]
        return cls(start[np.append(True, apart)], end[np.append(apart, True)])

    @property
    def length(self) -> int:
        return int((self.end - self.start).sum())

    def place(self, samples: Ints) -> Ints:
        """Where each sample lies once the stretches are put end to end."""
        lengths = self.end - self.start
        at = np.maximum(np.searchsorted(self.start, samples, side="right") - 1, 0)
        return (lengths.cumsum() - lengths)[at] + np.clip(samples - self.start[at], 0, lengths[at])


def only_units(tables: Tables, kept: Bools) -> Tables:
    """The kept units with their codes. The lists that name units are left for `subset`."""
    units = Units(*(getattr(tables.units, field.name)[kept] for field in fields(Units)))
    units = replace(units, continued=units.continued & np.roll(kept, -1)[kept])
    codebooks = replace(tables.codebooks, codes=tables.codebooks.codes[kept])
    return replace(tables, units=units, codebooks=codebooks, words=tables.words.only(kept))


def subset(tables: Tables, kept: Bools) -> tuple[Tables, Stretches]:
    """A whole voice's tables, for the audio in the stretches. Every kind that had units must keep one."""
    stretches, smaller = Stretches.of(tables, kept), only_units(tables, kept)
    marks = tables.recordings.mark_steps.cumsum(dtype=np.int64)
    marks = stretches.place(marks[stretches.place(marks + 1) > stretches.place(marks)])
    recordings = replace(
        tables.recordings,
        first=stretches.place(tables.recordings.first),
        mark_steps=np.diff(marks, prepend=0).astype(np.int32),
    )
    barred, number = only(tables, kept), (kept.cumsum() - 1).astype(np.int32)

    def renumbered(lists: Shortlists) -> Shortlists:
        return replace(lists, members=number[lists.members])

    return replace(
        smaller,
        recordings=recordings,
        units=replace(smaller.units, start=stretches.place(smaller.units.start)),
        clusters=replace(tables.clusters, shortlists=renumbered(barred.clusters.shortlists)),
        preselection=renumbered(barred.preselection),
    ), stretches
