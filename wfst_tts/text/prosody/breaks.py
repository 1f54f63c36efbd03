"""Choosing the breaks of an unpunctuated stretch together, by their odds and by the phrases that they make.

A phrasing costs the negative log odds of each of its breaks, and more for each phrase of an awkward length.
"""

from collections.abc import Sequence
from itertools import accumulate, pairwise
from typing import NamedTuple

# Lengths in phones, of which a reader says 10 to 14 a second.
LONGEST_UNBROKEN = 38  # a stretch no longer than this is one phrase
SHORT_PHRASE, SHORT_SCALE = 11, 4.0  # a phrase shorter by the scale costs 1, and by twice the scale, 4
LONG_PHRASE, LONG_SCALE = 38, 5.0
LONGEST_PHRASE = 80  # none longer is tried, unless it is one word

CLOSE_CALL = 0.5  # a phrasing that costs less than this above the best is offered too


class Decision(NamedTuple):
    """Whether to pause at a gap, and what it would cost to do the opposite, if that is offered."""

    pause: bool
    opposite: float | None = None


def length_cost(phones: int) -> float:
    return (max(SHORT_PHRASE - phones, 0) / SHORT_SCALE) ** 2 + (
        max(phones - LONG_PHRASE, 0) / LONG_SCALE
    ) ** 2


def decisions(sizes: Sequence[int], log_odds: Sequence[float]) -> dict[int, Decision]:
    """The gaps that have a pause or may have one, each under the number of the word after it.

    `sizes` are the words' lengths in phones, and `log_odds[n]` is for a break between words n and n + 1.
    No two choices touch the same phrase, so their costs add up to that of any phrasing that they allow.
    """
    ends = [0, *accumulate(sizes)]
    if ends[-1] <= LONGEST_UNBROKEN:
        return {}

    def cost_of_break(start: int, gap: int, end: int) -> float:
        split = length_cost(ends[gap] - ends[start]) + length_cost(ends[end] - ends[gap])
        return split - length_cost(ends[end] - ends[start]) - log_odds[gap - 1]

    bounds = _best_bounds(ends, log_odds)
    changes = []  # the cost, the gap, and the numbers of the phrases that it changes
    for phrase, (start, end) in enumerate(pairwise(bounds)):
        changes += [(cost_of_break(start, gap, end), gap, {phrase}) for gap in range(start + 1, end)]
        if phrase:
            changes.append((-cost_of_break(bounds[phrase - 1], start, end), start, {phrase - 1, phrase}))
    decided = dict.fromkeys(bounds[1:-1], Decision(True))
    changed: set[int] = set()
    for cost, gap, phrases in sorted(change for change in changes if change[0] < CLOSE_CALL):
        if not phrases & changed:
            changed |= phrases
            decided[gap] = Decision(gap in decided, max(round(cost, 2), 0.0))
    return decided


def _best_bounds(ends: Sequence[int], log_odds: Sequence[float]) -> list[int]:
    """Where each phrase of the cheapest phrasing starts, and where the last ends."""
    best = [(0.0, 0)]  # for the words before each gap: their cost, and the start of their last phrase
    first = 0
    for end, odds in enumerate((*log_odds, 0.0), 1):
        while first < end - 1 and ends[end] - ends[first] > LONGEST_PHRASE:
            first += 1
        best.append(min((best[s][0] + length_cost(ends[end] - ends[s]) - odds, s) for s in range(first, end)))
    bounds = [len(ends) - 1]
    while bounds[-1]:
        bounds.append(best[bounds[-1]][1])
    return bounds[::-1]
