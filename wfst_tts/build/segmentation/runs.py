"""Following a reader through a chapter, a window at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from wfst_tts.audio.filterbank import HOPS_A_SECOND, total_level
from wfst_tts.build.segmentation.bootstrap import Chapter, PhoneModels
from wfst_tts.build.segmentation.chain import PAUSE_DENSITY, Chain
from wfst_tts.build.segmentation.search import best_path, last_boundary, shortfalls
from wfst_tts.build.segmentation.spectrogram import SPEECH_RANGE_DB, observations
from wfst_tts.runtime.arrays import Bools, Floats, Ints

_WINDOW = 40 * HOPS_A_SECOND
_SETTLED = 30 * HOPS_A_SECOND  # the rest of a window's path may change with what follows
_WINDOW_STATES = 5000  # of the text: about five times what a window can hold
_ANCHOR_PHONES = 16  # fewer may match by chance
_LONE_ANCHOR_PHONES, _LONG_WAIT = 50, 2 * HOPS_A_SECOND
_CHANCE_SHARE = 0.25  # of a window; if the text nearby explains less, the reader may be elsewhere
_FILLER_SHARE = 0.8  # of the way from the right text's shortfall to a wrong one's


@dataclass(frozen=True)
class Run:
    """Words that were read one after another, with nothing else between them."""

    first: int
    times: Ints  # (words, 2) the frames at which each starts and ends

    @property
    def end(self) -> int:
        return self.first + len(self.times)


def follow(chapter: Chapter, models: PhoneModels) -> tuple[list[Run], Bools]:
    """The runs in order of time, and which frames hold speech of any kind."""
    chain, frames = chapter.chain, chapter.spectrogram.frames
    filler = models.right + _FILLER_SHARE * (models.wrong - models.right)
    runs: list[Run] = []
    speech = np.zeros(frames, bool)
    start = boundary = 0
    while start < frames:
        spectra = chapter.spectrogram.window(start, _WINDOW)
        costs = shortfalls(models.coefficients, observations(spectra))
        loud = total_level(spectra) > -SPEECH_RANGE_DB
        speech[start : start + _WINDOW] = loud & (costs[:, PAUSE_DENSITY] > 0)
        # A breath or a click is no departure from the text.
        costs[~loud, PAUSE_DENSITY] = np.minimum(costs[~loud, PAUSE_DENSITY], models.right)
        last = start + _WINDOW >= frames
        on_track = bool(runs) and runs[-1].times[-1, 1] == start
        found = list(_runs(chain, boundary, costs, filler, on_track))
        if _frames_of(found) < _CHANCE_SHARE * len(costs):
            elsewhere = chain.beyond(last_boundary(chain, costs, filler), -_WINDOW_STATES // 2)
            found = max(found, list(_runs(chain, elsewhere, costs, filler, False)), key=_frames_of)
        advanced = start
        for run, continues in found:
            if len(times := start + run.times[last | (run.times[:, 1] <= _SETTLED)]):
                before = runs.pop() if continues else Run(run.first, times[:0])
                runs.append(Run(before.first, np.concatenate([before.times, times])))
                boundary, advanced = runs[-1].end, int(times[-1, 1])
        if last and (advanced == start or boundary == chain.words):
            break
        start = advanced if advanced > start else start + _WINDOW // 2
    return [run for at, run in enumerate(runs) if not _is_stray(chain, runs, at)], speech


def _is_stray(chain: Chain, runs: list[Run], at: int) -> bool:
    """Whether a short run has unread text on both sides, and long silence or unwritten speech beside it.

    Among unread pages, some sentence may fit any speech by chance.
    """
    run, before, after = runs[at], runs[max(at - 1, 0) : at], runs[at + 1 : at + 2]
    read_before = run.first == (before[0].end if before else 0)
    read_after = run.end == (after[0].first if after else chain.words)
    waits = (later.times[0, 0] - earlier.times[-1, 1] for earlier, later in pairwise([*before, run, *after]))
    alone = not (read_before or read_after) and max(waits, default=0) > _LONG_WAIT
    return alone and chain.phones(run.first, run.end) < _LONE_ANCHOR_PHONES


def _frames_of(found: list[tuple[Run, bool]]) -> int:
    return sum(int(run.times[-1, 1] - run.times[0, 0]) for run, _ in found)


def _runs(
    chain: Chain, first: int, costs: Floats, filler: float, on_track: bool
) -> Iterator[tuple[Run, bool]]:
    """A window's runs of whole words from boundary `first` on, and whether each continues the last one."""
    near = chain.part(first, chain.beyond(first, _WINDOW_STATES))
    path = best_path(near, costs, filler, anywhere=not on_track)
    opening = np.searchsorted(path.state, near.state[:-1], "right")
    closing = np.searchsorted(path.state, near.state[1:], "left")
    whole = (
        (opening < closing) & (near.state[:-1] + 1 >= path.state[0]) & (near.state[1:] - 1 <= path.state[-1])
    )
    words = np.flatnonzero(whole)
    departures = np.cumsum(path.filler)[opening[words]]
    for count in np.unique(departures):
        run = words[departures == count]
        continues = on_track and not count
        if continues or near.phones(run[0], run[-1] + 1) >= _ANCHOR_PHONES:
            yield Run(first + int(run[0]), np.column_stack([opening[run], closing[run]])), continues
