"""Drawing sentences from an acceptor of text, in a time that depends on its arcs and not on its paths."""

import math
import random
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np
import pywrapfst

from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.text.domains.machines import bounded
from wfst_tts.text.graphs import Edge, final_state, merged
from wfst_tts.text.lattices.acceptors import token_graph
from wfst_tts.text.normalizer import Normalizer

_CLOSING = ".,;:!?…)”»"
_FULL_STOPS = ".!?"
_MOST_PAIRS = 400  # of neighbouring tokens at a state, that are all drawn
_MOST_NUMBERS = 1000  # that are spelt digit by digit up to one state; so many have every number word
_TRIES = 4  # for a token that the sentence does not have yet


class _Position(NamedTuple):
    """A state of the acceptor, split by what is known of the text before it."""

    state: int
    before: str  # the last token, or where there are too many, its closing punctuation
    asks_what: bool  # whether the sentence opened as a wh-question does, and so will fall


class _Link(NamedTuple):
    source: _Position
    target: _Position
    token: str  # with the punctuation that follows it
    key: Hashable  # the same for steps that say the same in the same surroundings


class DomainSentences:
    """The sentences of an acceptor, whose loops are bounded. What is drawn is the same on every run."""

    def __init__(self, fst: pywrapfst.Fst, normalizer: Normalizer) -> None:
        self._edges = merged(token_graph(bounded(fst), as_text=True, most_numbers=_MOST_NUMBERS))
        self._end, self._normalizer = final_state(self._edges), normalizer
        self._leaving: dict[int, list[Edge[str]]] = defaultdict(list)
        for edge in self._edges:
            self._leaving[edge.source].append(edge)

    def sample(self, count: int) -> list[str]:
        """Sentences by their probabilities, with repeats. Without weights, each branch is as likely."""
        is_weighted, draw = any(edge.weight for edge in self._edges), random.Random(0)
        onward, sums = {self._end: 0.0}, {}
        for state in range(self._end - 1, -1, -1):
            logs = np.array([onward[edge.target] - edge.weight for edge in self._leaving[state]])
            onward[state] = float(np.logaddexp.reduce(logs)) * is_weighted
            sums[state] = list(accumulate(map(math.exp, logs - logs.max())))
        found = []
        for _ in range(count):
            state, text = 0, ""
            while state != self._end:
                [(_, state, token, _)] = draw.choices(self._leaving[state], cum_weights=sums[state])
                text += token if _is_closing(token) else f" {token}"
            found.append(_tidy(text))
        return list(filter(None, found))

    def cover(self) -> list[str]:
        """Sentences that between them have each token in each place that it can take in a phrase.

        They have each pair of neighbouring tokens too, except where two long lists meet.
        """
        draw, steps = random.Random(0), list(self._steps())
        draw.shuffle(steps)
        leaving: dict[_Position, list[_Link]] = defaultdict(list)
        arriving: dict[_Position, list[_Link]] = defaultdict(list)
        for step in steps:
            leaving[step.source].append(step)
            arriving[step.target].append(step)
        covered: set[Hashable] = set()
        said: set[str] = set()

        def chooser(choices: dict[_Position, list[_Link]]) -> Callable[[_Position], _Link | None]:
            fresh = {place: list(each) for place, each in choices.items()}

            def choose(place: _Position) -> _Link | None:
                if place not in fresh:
                    return None
                while fresh[place] and fresh[place][-1].key in covered:
                    fresh[place].pop()
                offered = [*fresh[place][-_TRIES:][::-1], *draw.choices(choices[place], k=_TRIES)]
                step = min(offered, key=lambda s: (s.key in covered, s.token.rstrip(_CLOSING) in said))
                covered.add(step.key)
                said.add(step.token.rstrip(_CLOSING))
                return step

            return choose

        onward, backward, found = chooser(leaving), chooser(arriving), []
        for seed in sorted(steps, key=lambda step: -step.source.state):
            if seed.key not in covered:
                covered.add(seed.key)
                said.clear()
                said.add(seed.token.rstrip(_CLOSING))
                path = [seed]
                while earlier := backward(path[-1].source):
                    path.append(earlier)
                path.reverse()
                while later := onward(path[-1].target):
                    path.append(later)
                found.append(_tidy(" ".join(step.token for step in path)))
        return list(dict.fromkeys(found))

    def _steps(self) -> Iterator[_Link]:
        """The acceptor with each mark joined to the token before it, and each state split into places."""

        @cache
        def closings(state: int) -> set[tuple[str, int]]:
            marks = [edge for edge in self._leaving[state] if _is_closing(edge.label)]
            onward = {(edge.label + rest, end) for edge in marks for rest, end in closings(edge.target)}
            return onward | ({("", state)} if len(marks) < len(self._leaving[state]) or not marks else set())

        tokens: dict[int, list[tuple[str, int]]] = defaultdict(list)
        arrivals: dict[int, set[str]] = defaultdict(set)
        for source, state, label, _ in reversed(self._edges):
            for marks, end in sorted(closings(state)):  # from the end, so that `closings` never goes deep
                if not _is_closing(label):
                    tokens[source].append((label + marks, end))
                    arrivals[end].add(label + marks)
        has_questions = any("?" in edge.label for edge in self._edges)
        asks_what = cache(self._asks_what)
        waiting = [_Position(state, ".", False) for _, state in sorted(closings(0))]
        seen = set(waiting)
        for place in waiting:
            opens = place.before.rstrip(")”»").endswith(tuple(_FULL_STOPS))
            for token, end in tokens[place.state]:
                is_open = asks_what(token) if opens and has_questions else place.asks_what
                marks = token[len(token.rstrip(_CLOSING)) :]
                few = len(arrivals[end]) * len(tokens[end]) <= _MOST_PAIRS
                target = _Position(end, token if few else marks, is_open)
                yield _Link(
                    place, target, token, (place.before, token, end == self._end, is_open and "?" in token)
                )
                if target not in seen:
                    seen.add(target)
                    waiting.append(target)

    def _asks_what(self, token: str) -> bool:
        sentences = self._normalizer.sentences(f"{token.rstrip(_CLOSING)}?")
        return any(sentence.sentence_type is SentenceType.OPEN_QUESTION for sentence in sentences)


def _is_closing(token: str) -> bool:
    """Whether it is only punctuation that is written against the word before, or nothing at all."""
    return not token.strip(_CLOSING)


def _tidy(text: str) -> str:
    return re.sub("([¿¡(“«]) ", r"\1", text.lstrip(_CLOSING + " "))
