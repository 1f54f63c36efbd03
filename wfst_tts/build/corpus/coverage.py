"""Which phones and diphones some sentences hold, and which others would best fill the gaps."""

import heapq
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise, product

from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PAUSE, PhoneSet

Diphone = tuple[str, str]

_NEW_PHONE = 20  # diphones that a phone never yet heard is worth
_PROMPT_OVERHEAD = 25  # what starting a recording costs a speaker, in phones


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


def best_prompts(sentences: Sequence[Counter[Diphone]], held: Counter[Diphone]) -> Iterator[tuple[int, int]]:
    """Each sentence's number, in order of what it adds for its length, and how often that was held.

    While any has a diphone that is not held at all, only those count; then those held once, and so on.
    """
    held, left = held.copy(), set(range(len(sentences)))
    heard = {first for first, _ in held}

    def loss(number: int, times: int) -> float:
        sentence = sentences[number]
        new_phones = {first for first, _ in sentence} - heard
        gain = sum(held[pair] <= times for pair in sentence) + _NEW_PHONE * len(new_phones)
        return -gain / (sentence.total() + _PROMPT_OVERHEAD)

    while pairs := {pair for number in left for pair in sentences[number]}:
        times = min(held[pair] for pair in pairs)
        waiting = sorted((loss(number, times), number) for number in left)
        while waiting:  # a sentence's gain only falls, so only the leader's is worked out again
            number = heapq.heappop(waiting)[1]
            if not (now := loss(number, times)):
                continue
            if waiting and (now, number) > waiting[0]:
                heapq.heappush(waiting, (now, number))
                continue
            yield number, times
            left.remove(number)
            held.update(sentences[number])
            heard.update(first for first, _ in sentences[number])
