"""Back-off n-gram models: interpolated modified Kneser-Ney (Chen and Goodman, 1998), then pruned."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_tts.runtime.arrays import Bools, Floats, Ints

START, END = 0, 1  # tokens; the caller's own are numbered from 2


@dataclass(frozen=True)
class Model:
    """One row an n-gram, shorter ones first. Row 0 is the empty n-gram, and row 1 is START."""

    order: Ints
    prefix: Ints  # the row without the last token
    suffix: Ints  # the row without the first token
    token: Ints  # the last
    count: Ints
    probability: Floats  # of the last token, given the prefix

    def back_off(self, kept: Bools) -> Floats:
        """For each row as a context, the factor that makes it sum to one when only `kept` rows remain."""
        rows = kept & (self.order > 1)
        own = np.bincount(self.prefix[rows], self.probability[rows], len(kept))
        lower = np.bincount(self.prefix[rows], self.probability[self.suffix[rows]], len(kept))
        return np.maximum(1 - own, 1e-9) / np.maximum(1 - lower, 1e-9)

    def pruned(self, least_gain: float) -> Bools:
        """The rows that add this much log likelihood to the training data, and the rows that they rest on."""
        factor = self.back_off(np.ones(len(self.order), bool))
        gain = self.count * np.log(self.probability / (factor[self.prefix] * self.probability[self.suffix]))
        kept = (gain >= least_gain) | (self.order <= 1)
        for order in range(self.order.max(), 1, -1):
            rows = kept & (self.order == order)
            kept[self.prefix[rows]] = kept[self.suffix[rows]] = True
        return kept

    def states(self, kept: Bools) -> tuple[Ints, Ints]:
        """The rows that are contexts, and for each row the number of the longest context that it ends in."""
        contexts = np.unique(self.prefix[kept])
        state = np.full(len(kept), -1)
        state[contexts] = np.arange(len(contexts))
        for order in range(1, self.order.max() + 1):
            rows = (self.order == order) & (state < 0)
            state[rows] = state[self.suffix[rows]]
        return contexts, state


def estimate(sequences: Sequence[Sequence[int]], longest: int) -> Model:
    tokens = np.array([token for sequence in sequences for token in (START, *sequence, END)])
    place = np.concatenate([np.arange(len(sequence) + 2) for sequence in sequences])
    vocabulary = tokens.max() + 1
    columns = [np.zeros((6, 1), np.int64)]
    ending = np.zeros(len(tokens), np.int64)  # the row of the last order's n-gram that ends at each token
    rows = 1
    for n in range(1, longest + 1):
        at = np.flatnonzero(place >= n - 1)
        _, first, inverse, seen = np.unique(
            ending[at - 1] * vocabulary + tokens[at],
            return_index=True,
            return_inverse=True,
            return_counts=True,
        )
        one = at[first]
        initial = place[one] == n - 1
        columns.append(
            np.stack([np.full(len(one), n), ending[one - 1], ending[one], tokens[one], seen, initial])
        )
        ending[at] = rows + inverse
        rows += len(one)
    order, prefix, suffix, token, count, initial = np.concatenate(columns, axis=1)

    adjusted = np.where((order == longest) | (initial == 1), count, np.bincount(suffix, minlength=rows))
    adjusted[1] = 1  # START is never predicted
    probability = np.full(rows, 1 / vocabulary)
    for n in range(1, longest + 1):
        at = np.flatnonzero(order == n)
        discount = _discounts(adjusted[at])
        total = np.bincount(prefix[at], adjusted[at])[prefix[at]]
        freed = np.bincount(prefix[at], discount)[prefix[at]]
        probability[at] = (adjusted[at] - discount + freed * probability[suffix[at]]) / total
    return Model(order, prefix, suffix, token, count, probability)


def _discounts(counts: Ints) -> Floats:
    """What to take from each count: one amount for ones, one for twos and one for the rest."""
    n = np.maximum(np.bincount(np.minimum(counts, 5), minlength=6), 1)
    k = np.arange(1, 4)
    amounts = k - (k + 1) * n[1] / (n[1] + 2 * n[2]) * n[k + 1] / n[k]
    return np.clip(amounts, 0.1 * k, 0.98 * k)[np.minimum(counts, 3) - 1]
