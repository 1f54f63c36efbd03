"""Cutting aligned recordings into half-phones, and measuring them."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from wfst_tts.audio.analysis import Analysis
from wfst_tts.audio.frames import FRAMES_PER_SECOND
from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.linguistic.contexts import PAUSE_ID, Column, Inventory, accent_probabilities
from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.units import closures, describe, frame_features, half_phone_edges

_BATCH = 40
_DEFAULT_F0 = 150.0
_SPLICE_FRAMES = 1  # the frames compared at a boundary lie this far to each side: 10 ms apart


@dataclass(frozen=True)
class Segments:
    """Every phone of the corpus. Axes of length 2 are (first half, second half), then (left, right)."""

    take: Ints  # (phones,)
    word: Ints  # (phones,) index into its alignment's words
    contexts: Ints  # (phones, columns)
    prominence: Floats  # (phones,) the probability, from the text alone, that its word is accented
    mismatch: Floats  # (phones,)
    frames: Ints  # (phones,)
    edges: Ints  # (phones, 2, 2) samples in the take
    features: Floats  # (phones, 2, FEATURES)
    change: Floats  # (phones, 2, 2, LSFs) the difference of the LSFs across each boundary

    @property
    def pause(self) -> Bools:
        return self.contexts[:, Column.PHONE] == PAUSE_ID


def cut(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]], inventory: Inventory, rate: int, pool: Pool
) -> Segments:
    """The phones of all the takes, in order."""
    tasks = ((number, take, take.analysis(), alignment) for number, (take, alignment) in enumerate(aligned))
    parts = list(pool.map(partial(_cut, inventory, rate), tasks, "Cutting", total=len(aligned), batch=_BATCH))
    return Segments(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Segments)))


def _cut(
    inventory: Inventory, rate: int, task: tuple[int, AnalysedRecording, Analysis, Alignment]
) -> Segments:
    number, take, analysis, alignment = task
    contexts, stops = inventory.contexts(alignment.words, take.sentence.sentence_type), closures(inventory)
    phone, lengths = contexts[:, Column.PHONE], alignment.durations.sum(axis=1)
    edges = half_phone_edges(lengths, phone == PAUSE_ID, stops[phone], analysis.energy)
    frames = frame_features(analysis.cepstra, analysis.f0, _DEFAULT_F0)
    before, after = (
        analysis.lsf.take(edges + shift, axis=0, mode="clip") for shift in (-_SPLICE_FRAMES, _SPLICE_FRAMES)
    )
    sizes = [len(word.phones) if word else 1 for word in alignment.words]
    return Segments(
        take=np.full(len(phone), number, np.int32),
        word=np.repeat(np.arange(len(sizes), dtype=np.int32), sizes),
        contexts=contexts,
        prominence=accent_probabilities(alignment.words),
        mismatch=alignment.mismatch,
        frames=lengths,
        edges=_on_marks(np.minimum(edges * rate // FRAMES_PER_SECOND, take.length), analysis.marks, rate),
        features=describe(frames, edges.reshape(-1, 2)).reshape(len(phone), 2, -1).astype(np.float32),
        change=after - before,
    )


def _on_marks(positions: Ints, marks: Ints, rate: int) -> Ints:
    """Each position moved to the nearest pitch mark, if that is less than a frame away."""
    if len(marks) < 2:
        return positions
    nearest = marks[np.searchsorted((marks[1:] + marks[:-1]) // 2, positions)]
    return np.where(np.abs(nearest - positions) < rate // FRAMES_PER_SECOND - 1, nearest, positions)
