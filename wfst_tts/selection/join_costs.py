"""Join costs: between the VQ codes, as the unit transducer has them, and exactly."""

from functools import cached_property
from itertools import pairwise

import numpy as np

from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.codebooks import Codebooks, code_means
from wfst_tts.selection.units import CEPSTRA, FIRST, FRAME, HALVES, LAST, LOG_F0, VOICING, Units
from wfst_tts.selection.weights import PITCH_STEP, Weights


def boundary_frames(units: Units, precisions: Floats, weights: Weights) -> Floats:
    """(units, 2, FRAME) first and last frames, scaled so that two which could meet lie about 1 apart."""
    shares = np.array([weights.join_loudness, *[1] * (CEPSTRA - 1), weights.join_pitch, weights.join_voicing])
    scale = np.sqrt(shares / shares[[0, 1, LOG_F0, VOICING]].sum() * precisions).astype(np.float32)
    frames = np.stack([units.features[:, FIRST], units.features[:, LAST]], axis=1).astype(np.float32)
    frames[..., LOG_F0] *= frames[..., VOICING] > 0
    frames *= scale
    return frames


class JoinCosts:
    """What it costs to say one unit after another: nothing if they were recorded so, or else the
    concatenation cost and the splicing cost of each.

    Speaking needs none of this, since the unit transducer holds it, so each table is made when asked for.
    """

    def __init__(self, units: Units, codebooks: Codebooks, precisions: Floats, weights: Weights) -> None:
        self.units, self.codebooks, self._precisions, self._weights = units, codebooks, precisions, weights

    @cached_property
    def frames(self) -> Floats:
        """(units, 2, FRAME) boundary frames whose Euclidean distance is a cost."""
        frames = boundary_frames(self.units, self._precisions, self._weights)
        return frames * np.float32(self._weights.concatenation)

    @cached_property
    def splicing(self) -> Floats:
        """(units, 2) what a cut at each unit's left and right costs, whatever it is joined to."""
        weights, kind = self._weights, self.units.kind
        costs = self.units.splicing.astype(np.float32) * (weights.splicing / 2)
        costs[:, 1] += np.where(kind % HALVES, weights.phone_edge_join, weights.mid_phone_join)
        costs[kind == HALVES * PAUSE_ID, 1] = costs[kind == HALVES * PAUSE_ID + 1, 0] = 0
        return costs

    @cached_property
    def _centres(self) -> Floats:
        return code_means(self.frames.reshape(-1, FRAME), self.codebooks.codes.ravel(), len(self.codebooks))

    @cached_property
    def concatenation(self) -> list[Floats]:
        """For each place, the (codes, codes) cost that is to be expected between frames of two codes."""
        frames, code, centres = self.frames.reshape(-1, FRAME), self.codebooks.codes.ravel(), self._centres
        voiced = frames[:, VOICING] > 0
        measures = np.column_stack([np.square(frames, dtype=float).sum(axis=1), voiced])
        squares, share = code_means(measures, code, len(centres)).T
        f0 = centres[:, LOG_F0] / np.maximum(share, 1e-9)  # of the voiced frames; the others' is 0
        tables = []
        for start, end in pairwise(self.codebooks.first.tolist()):
            at = slice(start, end)
            # Frames of two codes lie as far apart as the centres do, and again by the spreads around them.
            products = np.einsum("if,jf->ij", centres[at], centres[at])
            distance = np.sqrt(np.maximum(np.add.outer(squares[at], squares[at]) - 2 * products, 0))
            steps = np.outer(share[at], share[at]) * np.subtract.outer(f0[at], f0[at]) ** 2
            tables.append((distance + PITCH_STEP * steps).astype(np.float32))
        return tables

    @cached_property
    def enter_and_exit(self) -> tuple[Floats, Floats]:
        """(codes,) the costs of starting and of ending with each code: its distance from silence."""
        silent = self.frames[self.units.kind == HALVES * PAUSE_ID, 1]
        distance = np.linalg.norm(self._centres - silent.sum(axis=0) / max(len(silent), 1), axis=1)
        return self._weights.enter * distance, self._weights.exit * distance

    def ends(self, first: Ints, last: Ints) -> tuple[Floats, Floats]:
        """The costs of starting with each unit of `first`, and of ending with each of `last`."""
        (entering, leaving), codes = self.enter_and_exit, self.codebooks.codes
        return (
            entering[codes[first, 0]] + self.splicing[first, 0],
            leaving[codes[last, 1]] + self.splicing[last, 1],
        )

    def quantised(self, before: Ints, after: Ints) -> Floats:
        """(steps, m, n) the transducer's costs from (steps, m) units `before` to (steps, n) `after`."""
        (table, row), codes = self._flat_table, self.codebooks.codes
        costs = table.take(row[codes[before, 1]][:, :, None] + codes[after, 0][:, None])
        return self._with_splicing(costs, before, after)

    def exact(self, before: Ints, after: Ints) -> Floats:
        """The same from the units' own frames, in place of their codes."""
        last, first = self.frames[before, 1], self.frames[after, 0]
        costs = last @ (-2 * first).swapaxes(1, 2)
        costs += np.square(last).sum(axis=2)[:, :, None] + np.square(first).sum(axis=2)[:, None]
        np.sqrt(np.maximum(costs, 0, out=costs), out=costs)
        voiced = (last[:, :, None, VOICING] > 0) & (first[:, None, :, VOICING] > 0)
        costs += PITCH_STEP * voiced * (last[:, :, None, LOG_F0] - first[:, None, :, LOG_F0]) ** 2
        return self._with_splicing(costs, before, after)

    @cached_property
    def _flat_table(self) -> tuple[Floats, Ints]:
        """The tables end to end, and for each code i the offset at which C(i, j) lies j further on."""
        first, sizes = self.codebooks.first[:-1], np.diff(self.codebooks.first)
        widths = np.repeat(sizes, sizes)
        row = widths.cumsum() - widths - np.repeat(first, sizes)
        return np.concatenate([table.ravel() for table in self.concatenation]), row

    def _with_splicing(self, costs: Floats, before: Ints, after: Ints) -> Floats:
        costs += self.splicing[before, 1][:, :, None]
        costs += self.splicing[after, 0][:, None]
        successor = np.where(self.units.continued[before], before + 1, -1)
        costs[successor[:, :, None] == after[:, None]] = 0
        return costs
