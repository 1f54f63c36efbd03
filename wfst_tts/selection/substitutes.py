"""What to say for a phone that a voice never recorded."""

import numpy as np

from wfst_tts.linguistic.contexts import PAUSE_ID, Inventory
from wfst_tts.linguistic.phones import VOWEL
from wfst_tts.runtime.arrays import Ints
from wfst_tts.selection.units import HALVES


def substitute_phones(inventory: Inventory, kind: Ints) -> Ints:
    """For each phone: itself if units of both its halves exist, else the most similar phone that has them."""
    counts = np.bincount(kind, minlength=HALVES * len(inventory.names)).reshape(-1, HALVES).min(axis=1)
    spoken = [phone for phone in np.flatnonzero(counts).tolist() if phone != PAUSE_ID]

    def nearest(wanted: frozenset[str]) -> int:
        def distance(phone: int) -> tuple[bool, int, int]:
            unshared = wanted ^ inventory.features[phone]
            return VOWEL in unshared, len(unshared), -counts[phone]

        return min(spoken, key=distance)

    return np.array([phone if counts[phone] else nearest(f) for phone, f in enumerate(inventory.features)])
