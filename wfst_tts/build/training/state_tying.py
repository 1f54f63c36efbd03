"""Decision trees that tie HMM states, stopped by minimum description length (Shinoda and Watanabe, 1997).

One likelihood serves spectrum, F0 and duration. An item's features come in streams, and each stream is
present in only some of its frames: the multi-space distribution of Tokuda et al. (1999). Where a stream
is always present, that is a plain Gaussian.
"""

from dataclasses import dataclass

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled

# A node's estimate leans on its parent's as on this many items, so no leaf is ever without one.
PARENT_ITEMS = 2.0


@dataclass(frozen=True)
class Moments:
    """Sufficient statistics of some items, each one state of one spoken phone."""

    frames: Ints  # (items,)
    counts: Ints  # (items, streams) the frames in which each stream is present
    means: Floats  # (items, streams, D)
    deviations: Floats  # (items, streams, D)


@dataclass(frozen=True)
class TyingTask:
    """All that is needed to grow one tree."""

    answers: Ints  # (items, bytes) from np.packbits, in little bit order
    moments: Moments
    variance_floor: Floats  # (streams, D)
    default_mean: Floats  # (streams, D) for a stream that no item has
    penalty: float  # 1 is the description length itself, and more gives a smaller tree
    fewest_items: int  # in a leaf


@dataclass(frozen=True)
class Tree:
    """A tree as `join_trees` takes it, with its leaves' distributions."""

    question: Ints  # (nodes,)
    children: Ints  # (nodes, 2)
    presence: Floats  # (leaves, streams) the share of frames that have each stream
    means: Floats  # (leaves, streams, D)
    deviations: Floats  # (leaves, streams, D)
    leaf_of_item: Ints  # (items,)


def grow_tree(task: TyingTask) -> Tree:
    """Split every node whose best question gains more likelihood than its new parameters cost to describe."""
    moments, floor = task.moments, task.variance_floor.astype(np.float64)
    streams, width = floor.shape
    frames = int(moments.frames.sum())
    items = np.flatnonzero(moments.frames)
    parameters = 2 * streams * width + int((moments.counts < moments.frames[:, None]).any(axis=0).sum())
    threshold = task.penalty * parameters / 2 * np.log(max(frames, 2))
    prior_frames = PARENT_ITEMS * max(frames / max(len(items), 1), 1)

    questions: list[int] = []
    children: list[list[int]] = []
    leaves: list[tuple[Floats, Floats, Floats]] = []
    leaf_of_item = np.zeros(len(moments.frames), np.int32)
    table = _tabulate(task, items)
    root = _estimate(table[-1], (np.zeros(streams), task.default_mean, floor), 1e-6, floor)
    pending = [(items, table, root, [0], 0)]
    while pending:
        items, table, estimate, siblings, side = pending.pop()
        gains = _gains(table, floor, task.fewest_items)
        best = int(gains.argmax())
        siblings[side] = len(questions)
        questions.append(best)
        children.append([-1, -1])
        if gains[best] <= threshold:
            leaf_of_item[items] = len(leaves)
            leaves.append(estimate)
            continue
        yes = (task.answers[items, best // 8] >> best % 8 & 1).astype(bool)
        halves = items[~yes], items[yes]
        small = int(len(halves[1]) < len(halves[0]))
        # Only the smaller half is counted. It is also grown first, so few tables wait at a time.
        counted = _tabulate(task, halves[small])
        for half, sums in (1 - small, table - counted), (small, counted):
            own = _estimate(sums[-1], estimate, prior_frames, floor)
            pending.append((halves[half], sums, own, children[-1], half))
    presence, means, variances = (np.array(column) for column in zip(*leaves, strict=True))
    links = np.array(children, np.int32).reshape(-1, 2)
    return Tree(np.array(questions, np.int32), links, presence, means, np.sqrt(variances), leaf_of_item)


def _tabulate(task: TyingTask, items: Ints) -> Floats:
    """A row for each question, summed over the items that answer yes, and a last row summed over all.

    A row is: items, frames, each stream's count, then the sums, then the sums of squares.
    """
    moments = task.moments
    streams, width = task.variance_floor.shape
    table = np.zeros((8 * task.answers.shape[1] + 1, 2 + streams * (1 + 2 * width)))
    for part in np.array_split(items, len(items) // 4096 + 1):
        means, deviations = (
            moments.means[part].astype(np.float64),
            moments.deviations[part].astype(np.float64),
        )
        counts = moments.counts[part].astype(np.float64)
        sums = np.stack([means, means**2 + deviations**2], axis=1) * counts[:, None, :, None]
        flat = sums.reshape(len(part), 2 * streams * width)
        rows = np.column_stack([np.ones(len(part)), moments.frames[part], counts, flat])
        _add_rows(table, task.answers[part], rows)
    return table


def _estimate(
    row: Floats, parent: tuple[Floats, Floats, Floats], prior_frames: float, floor: Floats
) -> tuple[Floats, Floats, Floats]:
    """Presence, mean and variance from a row of sums, drawn a little towards the parent's."""
    counts = row[2 : 2 + len(floor), None]
    sums, squares = row[2 + len(floor) :].reshape(2, *floor.shape)
    _, parent_mean, parent_variance = parent
    mean = (sums + prior_frames * parent_mean) / (counts + prior_frames)
    scatter = squares - 2 * mean * sums + counts * mean**2
    variance = (scatter + prior_frames * parent_variance) / (counts + prior_frames)
    return counts[:, 0] / max(row[1], 1), mean, np.maximum(variance, floor)


@compiled
def _add_rows(table: Floats, answers: Ints, rows: Floats) -> None:
    for item in range(len(rows)):
        row = rows[item]
        for question in range(len(table)):
            if question == len(table) - 1 or answers[item, question >> 3] >> (question & 7) & 1:
                sums = table[question]
                for k in range(len(row)):
                    sums[k] += row[k]


@compiled
def _gains(table: Floats, floor: Floats, fewest_items: int) -> Floats:
    """The log likelihood that each question gains, or 0 if it leaves too few items on one side."""
    total = table[-1]
    whole = _log_likelihood(total, floor)
    gains = np.zeros(len(table))
    for question in range(len(table) - 1):
        yes = table[question]
        if fewest_items <= yes[0] <= total[0] - fewest_items:
            gains[question] = _log_likelihood(yes, floor) + _log_likelihood(total - yes, floor) - whole
    return gains


@compiled
def _log_likelihood(row: Floats, floor: Floats) -> float:
    """Of the frames summed in `row` under their own distribution, without the terms that no split changes."""
    streams, width = floor.shape
    frames, result = row[1], 0.0
    for stream in range(streams):
        count = row[2 + stream]
        if count == 0:
            continue
        if count < frames:
            result += count * np.log(count / frames) + (frames - count) * np.log(1 - count / frames)
        for d in range(width):
            at = 2 + streams + stream * width + d
            spread = row[at + streams * width] / count - (row[at] / count) ** 2
            variance = max(spread, floor[stream, d])
            result -= count / 2 * (np.log(variance) + spread / variance)
    return result
