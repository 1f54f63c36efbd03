"""A voice as data: everything but its audio and its compiled unit transducer."""

from functools import cached_property

import numpy as np

from wfst_tts.errors import OptionError
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Floats, Ints, record
from wfst_tts.selection.database import SearchTables
from wfst_tts.text.packs.parts import CarriedPack

RATES = 8000, 48_000  # the lowest and the highest
MOST_PHONES = 255  # contexts are stored as bytes
_MARKS_A_BLOCK = 64
_MARKS_AT_ONCE = 4096 * _MARKS_A_BLOCK


@record
class Recordings:
    """The recordings, which lie end to end in the voice's audio."""

    rate: int
    names: list[str]
    texts: list[str]
    first: Ints  # (recordings + 1,) samples
    mark_steps: Ints  # samples from each pitch mark to the next, from sample 0

    def marks_within(self, starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
        """The pitch marks from each start up to its end, in turn, and the number of each one's span."""
        index, steps = self._mark_index, self.mark_steps
        block = np.maximum(index.searchsorted(starts) - 1, 0)
        first = block * _MARKS_A_BLOCK
        counts = np.maximum(np.minimum(index.searchsorted(ends) * _MARKS_A_BLOCK, len(steps)) - first, 0)
        before = counts.cumsum() - counts
        span = np.arange(len(starts)).repeat(counts)
        sums = np.zeros(len(span) + 1, np.int64)
        places = np.arange(len(span)) + (first - before).take(span)
        mapping.take(steps, places).cumsum(dtype=np.int64, out=sums[1:])
        marks = sums[1:] + (index[block] - sums[before]).take(span)
        within = (marks >= starts.take(span)) & (marks < ends.take(span))
        return marks[within], span[within]

    @cached_property
    def _mark_index(self) -> Ints:
        """The last mark before each block. All the marks of a large voice would take too much room."""
        sums = [np.zeros(1, np.int64)]
        for first in range(0, len(self.mark_steps), _MARKS_AT_ONCE):
            steps = mapping.stretch(self.mark_steps, first, first + _MARKS_AT_ONCE)
            blocks = steps[: len(steps) - len(steps) % _MARKS_A_BLOCK].reshape(-1, _MARKS_A_BLOCK)
            sums.append(blocks.sum(axis=1, dtype=np.int64))
        return np.concatenate(sums).cumsum()

    def holding(self, samples: Ints) -> Ints:
        """The recording that each sample of the voice's audio lies in."""
        return np.minimum(np.searchsorted(self.first, samples, side="right"), len(self.names)) - 1


@record
class Tables(SearchTables):
    recordings: Recordings
    pause_seconds: Floats  # (strengths,) how long the speaker pauses at each strength of break
    patterns: list[str]  # what some of the recordings say, from which training text is made
    carried_pack: CarriedPack | None = None  # unless its pack is a bundled one, or it has none

    def units_of(self, what: int | str) -> Ints:
        """The unit of this number, or the units of the recording of this name."""
        names = self.recordings.names
        if isinstance(what, str):
            if what not in names:
                raise OptionError(f"the voice has no recording {what!r}; its first is {names[0]!r}")
            return np.flatnonzero(self.recordings.holding(self.units.start) == names.index(what))
        if not isinstance(what, int | np.integer) or not 0 <= what < len(self.units):
            raise OptionError(
                f"the voice has no unit {what}; they are numbered from 0 to {len(self.units) - 1}"
            )
        return np.array([what])
