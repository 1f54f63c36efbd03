"""Growing one preselection tree and binding units to its leaves: Nishizawa and Kawai (2007), section 4.

A target's row of `units` and `p` lists its candidates and their warped degradations; other units have p = 0.
"""

import heapq

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.runtime.jit import compiled, compiled_loosely

_NEGLIGIBLE = 0.02  # a p that changes no split


def grow(answers: Bools, units: Ints, p: Floats, smallest: int) -> tuple[Ints, Ints, list[Ints]]:
    """Each node's question and children (-1 at a leaf), and each leaf's `smallest` or more targets."""
    members: list[Ints] = [np.arange(len(answers))]
    questions, children, leaves = [], [], []
    for rows in members:  # which grows as nodes are split
        asked = answers[rows]
        yes = asked.sum(axis=0)
        possible = np.flatnonzero((yes >= smallest) & (len(rows) - yes >= smallest))
        if len(possible):
            gains = interclass_variances(np.ascontiguousarray(asked[:, possible]), units[rows], p[rows])
            best = possible[gains.argmax()]
            questions.append(best)
            children.append((len(members), len(members) + 1))
            members += rows[~asked[:, best]], rows[asked[:, best]]
        else:
            questions.append(0)
            children.append((-1, -1))
            leaves.append(rows)
    return np.array(questions), np.array(children), leaves


@compiled_loosely
def interclass_variances(answers: Bools, units: Ints, p: Floats) -> Floats:
    """Equation 5 for each of the (targets, questions) `answers`, which must all divide the targets."""
    count, questions = answers.shape
    row, seen = np.full(units.max() + 1, -1), 0
    for target in range(count):
        for place in range(units.shape[1]):
            if p[target, place] > _NEGLIGIBLE and row[units[target, place]] < 0:
                row[units[target, place]], seen = seen, seen + 1
    sums, totals = np.zeros((seen, questions), np.float32), np.zeros(seen, np.float32)
    share = np.zeros(questions, np.float32)
    for target in range(count):
        yes = answers[target].astype(np.float32)
        share += yes
        for place in range(units.shape[1]):
            weight, at = p[target, place], row[units[target, place]]
            if weight > _NEGLIGIBLE:
                totals[at] += weight
                for question in range(questions):
                    sums[at, question] += weight * yes[question]
    share /= count
    squares = np.zeros(questions, np.float32)
    for at in range(seen):
        for question in range(questions):
            squares[question] += (sums[at, question] - totals[at] * share[question]) ** 2
    return squares / (count * share * (1 - share))


def bind(units: Ints, p: Floats, width: int, gamma: float) -> Ints:
    """Equation 8: up to `width` units, each the one that adds most to the sum over targets of (Σp)^(1/γ)."""
    order = np.argsort(units, axis=None, kind="stable")
    ranked = units.ravel()[order]
    first = np.append(np.flatnonzero(np.diff(ranked, prepend=-1)), len(ranked))
    return ranked[first[_greedy(first, order // units.shape[1], p.ravel()[order], width, 1 / gamma)]]


@compiled
def _greedy(first: Ints, target: Ints, p: Floats, width: int, power: float) -> Ints:
    """A unit's gain only falls as others are bound, so only the leader's needs to be worked out again."""
    covered, worth = np.zeros(target.max() + 1), np.zeros(target.max() + 1)
    waiting = [(-np.inf, unit) for unit in range(len(first) - 1)]
    bound, count = np.empty(width, np.int64), 0
    while waiting and count < width:
        unit, gain = heapq.heappop(waiting)[1], 0.0
        for at in range(first[unit], first[unit + 1]):
            gain += (covered[target[at]] + p[at]) ** power - worth[target[at]]
        if waiting and -gain > waiting[0][0]:
            heapq.heappush(waiting, (-gain, unit))
        elif gain > 0:
            bound[count], count = unit, count + 1
            for at in range(first[unit], first[unit + 1]):
                covered[target[at]] += p[at]
                worth[target[at]] = covered[target[at]] ** power
    return bound[:count]
