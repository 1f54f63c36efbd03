"""A large acceptor that stays in its file, of which only the states that a string can reach are read."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pywrapfst
from numpy.typing import NDArray

from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.fst.parsing import ARC_FIELDS, ELEMENT_FIELDS, FINAL_LABEL, STATE, STATE_FIELDS, FileLayout

_ARC, _ELEMENT, _STATE = (np.dtype([*each.items()]) for each in (ARC_FIELDS, ELEMENT_FIELDS, STATE_FIELDS))


class StoredAcceptor:
    def __init__(self, layout: FileLayout) -> None:
        self._layout, self.head = layout, layout.head
        offsets = layout.read(layout.arcs_at - layout.states_at, layout.states_at) if layout.compact else b""
        self._offsets = np.frombuffer(offsets, np.uint32)

    def paths(self, choices: Sequence[Sequence[int]]) -> pywrapfst.Fst:
        """The acceptor of its paths that read one label of each choice in turn, with their epsilon arcs."""
        count, groups = np.int64(self._layout.states), []
        reached = {self._layout.start}
        for step, labels in enumerate([*choices, [FINAL_LABEL]]):
            # Indexed from FINAL_LABEL, and its last entry stands for all higher labels.
            wanted = np.zeros(max([0, *labels]) + 3, bool)
            wanted[np.array([0, *labels]) - FINAL_LABEL] = True
            waiting, seen, reached = reached, set[int](), set()
            while waiting:
                seen |= waiting
                arcs = self._arcs(list(waiting))
                taken = wanted.take(arcs[1] - FINAL_LABEL, mode="clip").nonzero()[0]
                source, label, weight, target = (column[taken] for column in arcs)
                waiting = set(target[label == 0].tolist()) - seen
                reached.update(target[label > 0].tolist())
                # A state has a copy for each step at which it is reached.
                groups.append((source + step * count, label, weight, target + (step + (label > 0)) * count))
        source, label, weight, target = map(np.concatenate, zip(*groups, strict=True))
        arc = label != FINAL_LABEL
        states = np.array(sorted({self._layout.start, *target[arc].tolist()}))
        source, target, start = map(states.searchsorted, (source, target[arc], self._layout.start))
        final = np.full(len(states), np.inf)
        final[source[~arc]] = weight[~arc]
        return to_fst(Machine(source[arc], target, label[arc], label[arc], weight[arc], final, int(start)))

    def _arcs(self, states: list[int]) -> Sequence[NDArray[Any]]:
        """The source, label, weight and target of their arcs. A final weight is an arc with FINAL_LABEL."""
        read, size, _, compact, _, _, count, states_at, arcs_at = self._layout
        if not 0 <= min(states) <= max(states) < count:
            raise ValueError("it has arcs that lead nowhere")
        kind, numbers = _ELEMENT if compact else _ARC, np.array(states)
        if compact:
            first, end = self._offsets[numbers].astype(np.int64), self._offsets[numbers + 1]
        else:
            data = b"".join([read(STATE.size, states_at + state * STATE.size) for state in states])
            rows = np.frombuffer(data, _STATE)
            end = (first := rows["first"].astype(np.int64)) + rows["arcs"]
        if (end < first).any() or arcs_at + end.max() * kind.itemsize > size:
            raise ValueError("it has arcs that lead nowhere")
        spans = ((end - first) * kind.itemsize).tolist(), (arcs_at + first * kind.itemsize).tolist()
        arcs = np.frombuffer(b"".join(map(read, *spans)), kind)
        columns = numbers.repeat(end - first), arcs["ilabel"], arcs["weight"], arcs["target"]
        if compact:
            return columns
        none = np.full(len(states), FINAL_LABEL)
        return [np.append(*pair) for pair in zip(columns, (numbers, none, rows["final"], none), strict=True)]
