"""Finding where machines match, by a subset construction that builds only the states that text reaches."""

from collections.abc import Iterable, Sequence
from math import inf

import pywrapfst

from wfst_tts.fst.escaping import TokenType, to_labels

STATES_KEPT = 5_000  # beyond which they are forgotten, to keep memory flat

Subset = frozenset[tuple[int, int]]  # of (machine, state)


class _State(dict[str, "_State | None"]):
    """A set of states, and where each character seen so far leads from it."""

    __slots__ = ("accepting", "subset")
    accepting: tuple[int, ...]
    subset: Subset


class Recognizer:
    """Runs the input sides of several machines over a text at once: a dictionary look-up a character.

    With `backwards`, the machines are reversed ones, and are given the characters last first.
    """

    def __init__(
        self, machines: Sequence[pywrapfst.Fst], token_type: TokenType = "byte", backwards: bool = False
    ) -> None:
        self._machines = machines
        self._token_type: TokenType = token_type
        self._direction = -1 if backwards else 1
        self._restart()

    def matches(self, characters: str) -> list[tuple[int, tuple[int, ...]]]:
        """The length of each prefix that is accepted, shortest first, with the machines that accept it."""
        if len(self._states) > STATES_KEPT:
            self._restart()
        found = []
        state = self._start
        for length, char in enumerate(characters, 1):
            try:
                following = state[char]
            except KeyError:
                following = state[char] = self._step(state.subset, char)
            if following is None:
                break
            state = following
            if state.accepting:
                found.append((length, state.accepting))
        return found

    def _restart(self) -> None:
        self._expanded: dict[tuple[int, int], tuple[dict[int, tuple[int, ...]], bool]] = {}
        self._states: dict[Subset, _State] = {}
        starts = [(number, fst.start()) for number, fst in enumerate(self._machines) if fst.start() >= 0]
        self._start = self._state(self._closure(starts))

    def _step(self, subset: Subset, char: str) -> _State | None:
        for label in to_labels(char, self._token_type)[:: self._direction]:
            subset = self._closure(
                (member[0], target) for member in subset for target in self._expand(member)[0].get(label, ())
            )
        return self._state(subset) if subset else None

    def _state(self, subset: Subset) -> _State:
        state = self._states.get(subset)
        if state is None:
            state = _State()
            state.subset = subset
            state.accepting = tuple(sorted({member[0] for member in subset if self._expand(member)[1]}))
            self._states[subset] = state
        return state

    def _closure(self, members: Iterable[tuple[int, int]]) -> Subset:
        reached = set(members)
        waiting = list(reached)
        while waiting:
            member = waiting.pop()
            for target in self._expand(member)[0].get(0, ()):
                if (following := (member[0], target)) not in reached:
                    reached.add(following)
                    waiting.append(following)
        return frozenset(reached)

    def _expand(self, member: tuple[int, int]) -> tuple[dict[int, tuple[int, ...]], bool]:
        """A state's targets by input label, and whether it is final."""
        known = self._expanded.get(member)
        if known is None:
            fst, state = self._machines[member[0]], member[1]
            targets: dict[int, tuple[int, ...]] = {}
            for arc in fst.arcs(state):
                targets[arc.ilabel] = (*targets.get(arc.ilabel, ()), arc.nextstate)
            known = self._expanded[member] = targets, float(fst.final(state)) < inf
        return known
