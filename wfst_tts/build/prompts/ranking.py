"""Putting a text's sentences in the order of what each adds for the time that it takes to record."""

import heapq
from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from itertools import islice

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
        self._ledger = Ledger(list(numbers), demand, held, essential)
        self._needs = [np.unique(each[:, 0]) for each in spans]
        self._efforts = [len(utterance.phones) + _PROMPT_OVERHEAD for utterance in utterances]

    def choose(self, allowed: Collection[int], count: int | None) -> list[int]:
        """The numbers of `count` of the allowed sentences, best first; by default, few that leave no lack.

        If `count` is enough to leave no essential need lacking, none is left.
        """
        ledger, before = self._ledger, self._ledger.held.copy()
        chosen = self._without_spares(list(self._best(allowed, only_lacking=True)))
        if count is not None and count < len(chosen):
            ledger.held = before
            return list(islice(self._best(allowed), count))
        chosen += islice(self._best(set(allowed) - set(chosen)), (count or len(chosen)) - len(chosen))
        ledger.held = before
        return list(self._best(chosen))

    def _best(self, allowed: Collection[int], only_lacking: bool = False) -> Iterator[int]:
        """Greedily, by worth for the effort. With `only_lacking`, by essential needs, until all are held."""
        ledger = self._ledger

        def loss(number: int) -> tuple[float, float, int]:
            own, effort = self._needs[number], self._efforts[number]
            lacking = int(ledger.lacking(own).sum()) if only_lacking else 0
            return -lacking / effort, -float(ledger.worth(own).sum()) / effort, number

        waiting = sorted(map(loss, allowed))
        while waiting:  # a sentence's gain only falls, so only the leader's is worked out again
            lacking, _, number = now = loss(heapq.heappop(waiting)[-1])
            if only_lacking and not lacking:
                continue
            if waiting and now > waiting[0]:
                heapq.heappush(waiting, now)
            else:
                ledger.held[self._needs[number]] += 1
                yield number

    def _without_spares(self, chosen: list[int]) -> list[int]:
        """An early choice is spare if later ones hold all that it was chosen for."""
        kept = []
        for number in reversed(chosen):
            own = self._needs[number]
            self._ledger.held[own] -= 1
            if self._ledger.lacking(own).any():
                self._ledger.held[own] += 1
                kept.append(number)
        return kept


def _mean_costs(costs: Floats, spans: Ints) -> Floats:
    _, first, end = spans.T
    sums = np.append(0, costs.cumsum())
    return (sums[end] - sums[first]) / (end - first)
