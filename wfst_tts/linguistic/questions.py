"""The yes/no questions that trees and the predictor ask of a context."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from wfst_tts.linguistic.contexts import MOST, PHONE_COLUMNS, Column, Inventory
from wfst_tts.runtime.arrays import Bools, Ints, record

_THRESHOLDS = (0, 1, 2, 3, 4, 6, 8, 11, 15)
_CATEGORIES = (
    Column.STRESS,
    Column.SYLLABLE_PART,
    Column.LEFT_STRESS,
    Column.RIGHT_STRESS,
    Column.PREVIOUS_SYLLABLE_STRESS,
    Column.NEXT_SYLLABLE_STRESS,
    Column.SENTENCE_TYPE,
)
_NEAR = (Column.PHONE, Column.LEFT, Column.RIGHT)
_ROWS_AT_ONCE = 4096  # the index takes eight times the room of the answers
_BROAD = 8  # phones in a class broad enough to be crossed with another


@record
class Questions:
    """Question q asks whether `yes[q]` holds for the value in column `column[q]` of a context."""

    column: Ints  # (questions,)
    yes: Bools  # (questions, values)

    @classmethod
    def about(cls, inventory: Inventory, contexts: Ints) -> "Questions":
        """Questions on phones, phone classes and positions, less those that `contexts` never tell apart."""
        values = np.arange(max(len(inventory.names), MOST + 1))
        kept: dict[tuple[int, bytes], Bools] = {}
        for column in Column:
            seen = np.unique(contexts[:, column])
            for members in _value_sets(inventory, column):
                yes = np.isin(values, members)
                if 0 < yes[seen].sum() < len(seen):
                    kept.setdefault((column, (yes[seen] ^ yes[seen[0]]).tobytes()), yes)
        return cls(np.array([column for column, _ in kept], np.uint8), np.array(list(kept.values())))

    def answers(self, contexts: Ints) -> Bools:
        """(rows, questions) answers for (rows, columns) contexts."""
        if len(contexts) > _ROWS_AT_ONCE:
            return np.concatenate([self.answers(part) for part in np.array_split(contexts, 16)])
        return self.yes.take(
            contexts.take(self.column, axis=1) + np.arange(0, self.yes.size, self.yes.shape[1])
        )


def _value_sets(inventory: Inventory, column: Column) -> Iterator[list[int]]:
    if column in PHONE_COLUMNS:
        classes = [
            [phone for phone, features in enumerate(inventory.features) if name in features]
            for name in sorted(frozenset().union(*inventory.features))
        ]
        yield from classes
        if column in _NEAR:
            yield from ([phone] for phone in range(len(inventory.names)))
            broad = [set(members) for members in classes if len(members) >= _BROAD]
            yield from (sorted(one & other) for one, other in combinations(broad, 2) if len(one & other) > 3)
    elif column in _CATEGORIES:
        yield from ([value] for value in range(MOST))
    else:
        yield from (list(range(most + 1)) for most in _THRESHOLDS)
