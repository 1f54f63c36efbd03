"""Finding where machines match, by a subset construction that builds only the states that text reaches."""

from bisect import bisect_left
from collections.abc import Sequence
from math import inf

from wfst_tts.fst.escaping import TokenType, to_labels
from wfst_tts.fst.parsing import ARC_FIELDS, STATE_FIELDS, ConstLayout, column
from wfst_tts.text.normalization.characters import PADDING, opened

STATES_KEPT = 5_000  # beyond which they are forgotten, to keep memory flat

Subset = frozenset[tuple[int, int]]  # of (machine, state)
Prefixes = list[tuple[int, tuple[int, ...]]]


class _Machine:
    """The input side of a const FST, sorted on its input labels, read in place."""

    def __init__(self, data: bytes) -> None:
        layout, view = ConstLayout.of(data), memoryview(data)
        states, arcs = view[layout.states_at : layout.arcs_at], view[layout.arcs_at :]
        self.start = layout.start
        self.finals, self._firsts, self._counts, self._epsilons = (
            column(states, STATE_FIELDS, name) for name in ("final", "first", "arcs", "iepsilons")
        )
        self._inputs, self._targets = column(arcs, ARC_FIELDS, "ilabel"), column(arcs, ARC_FIELDS, "target")

    def targets(self, state: int, label: int) -> Sequence[int]:
        """Where the arcs that read `label` lead from `state`."""
        first = self._firsts[state]
        end = first + self._counts[state]
        first = bisect_left(self._inputs, label, first, end)
        if first == end or self._inputs[first] != label:
            return ()
        return self._targets[first : bisect_left(self._inputs, label + 1, first, end)]

    def has_epsilons(self, state: int) -> bool:
        return self._epsilons[state] > 0


class _State(dict[str, "_State | None"]):
    """A set of states, and where each character seen so far leads from it."""

    __slots__ = ("accepting", "subset")
    accepting: tuple[int, ...]
    subset: Subset


class Recognizer:
    """Runs the input sides of several machines over a text at once: a dictionary look-up a character.

    The machines come from `const_bytes`. With `backwards`, they are reversed ones, and are given the
    characters last first. With `opens_signs`, a sign such as "㎏" is also read as what it stands for.
    """

    def __init__(
        self,
        machines: Sequence[bytes],
        token_type: TokenType = "byte",
        backwards: bool = False,
        opens_signs: bool = False,
    ) -> None:
        self._machines = [_Machine(data) for data in machines]
        self._token_type: TokenType = token_type
        self._direction = -1 if backwards else 1
        self._opens_signs = opens_signs
        self._restart()

    def matches(self, characters: str) -> Prefixes:
        """The length of each prefix that is accepted, shortest first, with the machines that accept it."""
        return self.run(characters)[0]

    def run(self, characters: str) -> tuple[Prefixes, int]:
        """The same, and how many of the characters some machine could read, whether or not it accepted."""
        if len(self._states) > STATES_KEPT:
            self._restart()
        found: Prefixes = []
        state = self._start
        for length, char in enumerate(characters, 1):
            try:
                following = state[char]
            except KeyError:
                following = state[char] = self._step(state.subset, char)
            if following is None:
                return found, length - 1
            state = following
            if state.accepting:
                found.append((length, state.accepting))
        return found, len(characters)

    def _restart(self) -> None:
        self._states: dict[Subset, _State] = {}
        starts = [(n, machine.start) for n, machine in enumerate(self._machines) if machine.start >= 0]
        self._start = self._state(self._closure(starts))

    def _step(self, subset: Subset, char: str) -> _State | None:
        if char == PADDING:
            return self._state(subset)
        reached = self._after(subset, char)
        if self._opens_signs and (plain := opened(char)) != char:
            reached |= self._after(subset, plain)
        return self._state(reached) if reached else None

    def _after(self, subset: Subset, text: str) -> Subset:
        machines = self._machines
        for label in to_labels(text, self._token_type)[:: self._direction]:
            subset = self._closure(
                [(n, to) for n, state in subset for to in machines[n].targets(state, label)]
            )
        return subset

    def _state(self, subset: Subset) -> _State:
        state = self._states.get(subset)
        if state is None:
            state = _State()
            state.subset = subset
            state.accepting = tuple(sorted({n for n, at in subset if self._machines[n].finals[at] < inf}))
            self._states[subset] = state
        return state

    def _closure(self, waiting: list[tuple[int, int]]) -> Subset:
        reached = set(waiting)
        for number, state in waiting:
            if self._machines[number].has_epsilons(state):
                found = {(number, target) for target in self._machines[number].targets(state, 0)} - reached
                reached |= found
                waiting += found
        return frozenset(reached)
