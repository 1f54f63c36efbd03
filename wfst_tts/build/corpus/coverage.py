"""Which phones and diphones some sentences hold."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise, product

from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PAUSE, PhoneSet

Diphone = tuple[str, str]


def diphones(words: Iterable[Word | None], phones: PhoneSet) -> Counter[Diphone]:
    """Each pair of neighbouring phones, without stress. None is a pause, and there is one at each end."""
    names = [phones.split(symbol)[0] for word in words for symbol in (word.phones if word else (PAUSE,))]
    return Counter(pair for pair in pairwise([PAUSE, *names, PAUSE]) if pair != (PAUSE, PAUSE))


def missing_phones(held: Counter[Diphone], phones: PhoneSet) -> list[str]:
    return sorted(phones.features.keys() - {first for first, _ in held})


def missing_diphones(held: Counter[Diphone], phones: PhoneSet) -> list[Diphone]:
    """Of every pair, though no language uses them all."""
    names = [PAUSE, *sorted(phones.features)]
    return [pair for pair in product(names, names) if not held[pair] and pair != (PAUSE, PAUSE)]
