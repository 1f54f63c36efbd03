"""Logistic regression on named features, as a pack stores it."""

import math
from collections.abc import Iterable, Mapping
from itertools import repeat

from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.tables import read_source, read_table, weight_of

SECTION = "prosody"
COLUMNS = ("feature", "weight")
BIAS = "bias"  # the feature that everything has
LARGEST_LOG_ODDS = 30.0


class Regression:
    """The log odds of an event are the sum of its features' weights. An unlisted feature has none."""

    def __init__(self, weights: Mapping[str, float]) -> None:
        self._weights = weights

    @classmethod
    def of(cls, pack: Pack, key: str) -> "Regression | None":
        """The model that the pack's manifest names for `key`, if it names one."""
        path = pack.file(SECTION, key)
        if path is None:
            return None
        # A table as the training script writes it is read at once; any other, row by row.
        cells = read_source(path).partition("\t".join(COLUMNS) + "\n")[2].replace("\n", "\t").split("\t")
        try:
            weights = dict(zip(cells[:-1:2], map(float, cells[1::2]), strict=True))
        except ValueError:
            weights = {}
        if not weights or not math.isfinite(sum(weights.values())):
            weights = {row.cells[0]: weight_of(row.cells[1], row) for row in read_table(path, COLUMNS)}
        return cls(weights)

    def log_odds(self, features: Iterable[str]) -> float:
        total = sum(map(self._weights.get, (BIAS, *features), repeat(0.0)))
        return min(max(total, -LARGEST_LOG_ODDS), LARGEST_LOG_ODDS)

    def probability(self, features: Iterable[str]) -> float:
        return 1 / (1 + math.exp(-self.log_odds(features)))
