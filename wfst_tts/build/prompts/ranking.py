"""Putting a text's sentences in the order of what each adds for the time that it takes to record."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

import numpy as np

from wfst_tts.build.prompts.needs import Ledger, Level, Need, needs
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, Ints

_PROMPT_OVERHEAD = 25  # what starting a recording costs a speaker, in phones
_LUCK = 0.7  # the share of a need's first occurrence that will not recur in other text


class Ranking:
    """The sentences are both what may be recorded, and a sample of what the voice will say.

    `costs` are a voice's for each phone of each sentence. A need counts for more where they are high.
    """

    def __init__(
        self,
        utterances: Sequence[Utterance],
        phones: PhoneSet,
        held: Counter[Need],
        essential: Collection[Level],
        costs: Sequence[Floats] | None = None,
    ) -> None:
        numbers: dict[Need, int] = defaultdict(lambda: len(numbers))
        spans = [np.array([(numbers[need], *span) for need, *span in needs(u, phones)]) for u in utterances]
        wanted = np.concatenate([each[:, 0] for each in spans])
        counts = np.bincount(wanted)
        demand = counts - _LUCK
        if costs is not None:
            found = np.concatenate(list(map(_mean_costs, costs, spans)))
            demand *= np.bincount(wanted, found / (found.mean() or 1)) / counts
        self.ledger = Ledger(list(numbers), demand, held, essential)
        self.needs = [np.unique(each[:, 0]) for each in spans]
        self._efforts = [len(utterance.phones) + _PROMPT_OVERHEAD for utterance in utterances]

    def best(self, allowed: Collection[int], only_lacking: bool = False) -> Iterator[int]:
        """The numbers of the allowed sentences, best first. Each counts as recorded once it is given.

        With `only_lacking`, nothing but the essential needs counts, and it ends when they are held.
        """
        ledger = self.ledger

        def loss(number: int) -> float:
            own = self.needs[number]
            gains = ledger.lacking(own) if only_lacking else ledger.worth(own)
            return -float(gains.sum()) / self._efforts[number]

        waiting = sorted((loss(number), number) for number in allowed)
        while waiting:  # a sentence's gain only falls, so only the leader's is worked out again
            number = heapq.heappop(waiting)[1]
            now = loss(number)
            if waiting and (now, number) > waiting[0]:
                heapq.heappush(waiting, (now, number))
            elif now or not only_lacking:
                ledger.held[self.needs[number]] += 1
                yield number


def _mean_costs(costs: Floats, spans: Ints) -> Floats:
    _, first, end = spans.T
    sums = np.append(0, costs.cumsum())
    return (sums[end] - sums[first]) / (end - first)
