"""Recorded stretches of words, found in a sentence's lattice and added to it as they were said.

A speaker's pronunciations and pauses often differ from those that text analysis offers, and a recording
can be played whole only if the target has exactly its phones.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby, pairwise
from typing import NamedTuple

import numpy as np

from wfst_tts.linguistic.lattice import Arc, Pause, Sentence, Strength, Token, Word
from wfst_tts.linguistic.pauses import PRIOR_SECONDS
from wfst_tts.selection.recorded_words import EDGE, LOST, Ending, WordIndex

# In nats for each word, taken off the lattice's weights, since recorded words will cost little to say.
STRETCH_BONUS, DOMAIN_BONUS, SENTENCE_BONUS = 1.5, 4.0, 5.0
FEWEST_PHRASED_WORDS = 4  # in a stretch of open text whose pauses are taken too

# What a cover of the sentence by takes costs, in joins. In open text, only three words in a row pay.
_UNRECORDED, _UNRECORDED_IN_DOMAIN = 0.8, 4.0
_CUT, _OTHER_NEIGHBOUR, _OTHER_PAUSE, _OTHER_PHONES, _NAT = 0.5, 0.5, 1.5, 0.2, 0.1
_MOST_TAKES = 32  # of a word that are compared, besides those of the whole sentence

_END = -1  # in place of an arc
_NO_TAKE = -1  # in place of a row
_HESITATION = Pause(PRIOR_SECONDS[Strength.WEAK], strength=Strength.WEAK)


class _Gap(NamedTuple):
    """The way from a state to the arc of the next word, or to the end."""

    arc: int
    tokens: tuple[Token, ...] = ()
    weight: float = 0.0
    punctuated: bool = False
    exact: bool = False


class _Way(NamedTuple):
    """The best way to a word's arc with one take of it, through the `gap` from the `previous` word's."""

    cost: float
    gap: _Gap
    row: int
    previous: "_Way | None" = None
    whole: bool = False  # whether it has followed one recorded sentence from its start


def with_stretches(sentence: Sentence, index: WordIndex) -> Sentence:
    """The lattice with a light path through the takes that cover it best, or through each whole take."""
    cover = _Cover(sentence, index)
    if not cover.takes:
        return sentence
    arcs, ends = list(sentence.arcs), cover.ends()
    chains: dict[tuple[int, int, tuple[Token, ...]], float] = {}
    for end in (end for end in ends if end.whole):
        ways = _in_order(end)
        said = (token for step in pairwise(ways) for token in cover.as_said(*step))
        weight = sum(way.gap.weight + arcs[way.gap.arc].weight - SENTENCE_BONUS for way in ways[:-1])
        chains[0, sentence.final, (*ways[0].gap.tokens, *said)] = weight + end.gap.weight - SENTENCE_BONUS

    ways = [] if chains else _in_order(min(ends, key=lambda end: end.cost))
    bonus = DOMAIN_BONUS if cover.in_domain else STRETCH_BONUS
    steps = [(way.row - at, way, ways[at + 1]) for at, way in enumerate(ways[:-1]) if way.row != _NO_TAKE]
    for _, run in groupby(steps, lambda step: step[0]):
        stretch = list(run)
        for _, way, following in stretch:
            arc, gap, tokens = arcs[way.gap.arc], following.gap, cover.as_said(way, following)
            inside = following.row == way.row + 1 and len(stretch) >= FEWEST_PHRASED_WORDS
            if (
                gap.arc != _END
                and (cover.in_domain or inside)
                and cover.gaps[arc.target] != [gap._replace(tokens=tokens[1:])]
            ):
                chains[arc.source, arcs[gap.arc].source, tokens] = arc.weight + gap.weight - bonus
            elif tokens[0] != arc.token:
                chains[arc.source, arc.target, tokens[:1]] = arc.weight - bonus
            else:
                arcs[way.gap.arc] = arc._replace(weight=arc.weight - bonus)
    return Sentence(_with_chains(arcs, chains) if chains else tuple(arcs), sentence.sentence_type)


class _Cover:
    """Viterbi's search for the takes that say a lattice's words with the fewest joins, by spelling alone."""

    def __init__(self, sentence: Sentence, index: WordIndex) -> None:
        self._sentence, self._index = sentence, index
        self._words = {at: arc.token for at, arc in enumerate(sentence.arcs) if isinstance(arc.token, Word)}
        self._spelling = {at: index.spellings.get(word.text, LOST) for at, word in self._words.items()}
        self._spelling[_END] = EDGE
        self.gaps = _gaps(sentence)
        self.takes: dict[int, set[int]] = defaultdict(set)  # the rows to compare for each arc
        self._find(3)
        first = (token.text for token in sentence.first_choice() if isinstance(token, Word))
        self.in_domain = bool(self.takes) and index.in_domain([index.spellings.get(t, LOST) for t in first])
        if self.in_domain:
            self._find(2)
            self._find(1)

    def _find(self, length: int) -> None:
        """Add the takes of each so many words in a row, and of all the words of a shorter sentence."""
        index, opening = self._index, {gap.arc for gap in self.gaps[0]}
        runs: list[tuple[int, ...]] = [(at,) for at in self._words]
        for _ in range(length - 1):
            runs = [(*run, gap.arc) for run in runs for gap in self._after(run[-1])]
        for run in dict.fromkeys(runs):
            spellings = [self._spelling[at] for at in run]
            if LOST in spellings or (run[-1] == _END and length > 2 and run[0] not in opening):
                continue
            if len(rows := index.places(*spellings)):
                whole = rows[index.opens[rows]] if length > 2 and run[0] in opening else rows[:0]
                for step, at in enumerate(at for at in run if at != _END):
                    self.takes[at].update((np.append(whole, rows[:_MOST_TAKES]) + step).tolist())

    def _after(self, at: int) -> list[_Gap]:
        return [_Gap(_END)] if at == _END else self.gaps[self._sentence.arcs[at].target]

    def ends(self) -> list[_Way]:
        """The best way to the end of the sentence, and one for each take of the whole of it."""
        ways: dict[int, dict[tuple[int, bool], _Way]] = defaultdict(dict)
        for before in (None, *self._words):
            arrived = [] if before is None else list(ways[before].values())
            for gap in self.gaps[0] if before is None else self._after(before):
                for way in self._onward(before, arrived, gap):
                    key = way.previous.row if way.previous and gap.arc == _END else way.row, way.whole
                    if key not in ways[gap.arc] or way.cost < ways[gap.arc][key].cost:
                        ways[gap.arc][key] = way
        return list(ways[_END].values())

    def _onward(self, before: int | None, arrived: list[_Way], gap: _Gap) -> Iterator[_Way]:
        """From the ways to the word `before`, through the gap, to each take of the next word."""
        index, words, spelling = self._index, self._index.words, self._spelling[gap.arc]
        if gap.arc == _END:
            endings = Ending.of(self._sentence.sentence_type).answered_by
            for way in arrived:
                if way.row == _NO_TAKE or words.ending[way.row] in endings:
                    yield _Way(way.cost + _NAT * gap.weight, gap, _NO_TAKE, way, way.whole)
            return
        word, last = self._words[gap.arc], EDGE if before is None else self._spelling[before]
        step = _NAT * (gap.weight + self._sentence.arcs[gap.arc].weight)
        # The cheapest way to leave the word before, with a pause after it and without.
        leaving: dict[bool, tuple[float, _Way | None]] = {True: (0.0, None)} if before is None else {}
        onward = defaultdict(list)
        for way in arrived:
            cost, paused = way.cost, gap.punctuated or gap.exact
            if way.row != _NO_TAKE:
                ending, same = words.ending[way.row], index.after[way.row] == spelling != LOST
                if same and (gap.exact or gap.punctuated == (ending == Ending.PUNCTUATION)):
                    onward[way.row + 1].append(way)
                if ending == Ending.QUESTION or not (same or self._is_free(way.gap.arc, way.row)):
                    continue
                cost += (
                    _CUT + _OTHER_NEIGHBOUR * (not same) + _OTHER_PAUSE * (words.paused[way.row] != paused)
                )
                paused = paused or bool(words.paused[way.row])
            leaving[paused] = min(leaving.get(paused, (np.inf, None)), (cost, way), key=lambda pair: pair[0])
        cost, way_ = min(leaving.values(), key=lambda pair: pair[0])
        yield _Way(
            cost + step + (_UNRECORDED_IN_DOMAIN if self.in_domain else _UNRECORDED), gap, _NO_TAKE, way_
        )
        for row in sorted(self.takes.get(gap.arc, set()) | onward.keys()):
            if (unlike := word.phones != index.phones(row)) and word.given:
                continue
            own = step + _OTHER_PHONES * unlike
            for way in onward.get(row, ()):
                yield _Way(way.cost + own, gap, row, way, way.whole)
            if before is None and index.opens[row]:
                yield _Way(own, gap, row, None, True)
            elif (same := index.before[row] == last) or self._is_free(gap.arc, row):
                for paused, (cost, way_) in leaving.items():
                    cut = (
                        _CUT
                        + _OTHER_NEIGHBOUR * (not same)
                        + _OTHER_PAUSE * (words.after_pause[row] != paused)
                    )
                    yield _Way(cost + own + cut, gap, row, way_)

    def _is_free(self, at: int, row: int) -> bool:
        """Whether a take may stand beside a new neighbour, though its own may have decided its phones."""
        word = self._words[at]
        return (self.in_domain and not word.homograph) or word.phones == self._index.phones(row)

    def as_said(self, way: _Way, following: _Way) -> tuple[Token, ...]:
        """The word in its recorded phones, and the gap after it with a pause if the speaker made one."""
        word, gap = replace(self._words[way.gap.arc], phones=self._index.phones(way.row)), following.gap
        if gap.exact or gap.arc == _END or (gap.punctuated and following.row != way.row + 1):
            return word, *gap.tokens
        if not self._index.words.paused[way.row]:
            return word, *(token for token in gap.tokens if not isinstance(token, Pause))
        asked = any(isinstance(token, Pause) for token in gap.tokens)
        return word, *(() if asked else (_HESITATION,)), *gap.tokens


def _in_order(end: _Way) -> list[_Way]:
    """The way to each word, and then to the end."""
    ways = [end]
    while previous := ways[-1].previous:
        ways.append(previous)
    return ways[::-1]


def _gaps(sentence: Sentence) -> dict[int, list[_Gap]]:
    """From each state, the lightest ways to each next word: with no pause, a weak one, or punctuation."""
    gaps: dict[int, list[_Gap]] = defaultdict(list, {sentence.final: [_Gap(_END)]})
    for at in reversed(range(len(sentence.arcs))):
        source, target, token, weight = sentence.arcs[at]
        if isinstance(token, Word):
            gaps[source].append(_Gap(at))
            continue
        pause = token if isinstance(token, Pause) else Pause(0.0)
        ways = gaps[source] + [
            _Gap(
                gap.arc,
                (token, *gap.tokens) if token else gap.tokens,
                weight + gap.weight,
                gap.punctuated or ((pause.strength or 0) > Strength.WEAK and not pause.predicted),
                gap.exact or pause.exact,
            )
            for gap in gaps[target]
        ]
        ways.sort(key=lambda gap: -gap.weight)
        gaps[source] = list({(gap.arc, gap.punctuated, bool(gap.tokens)): gap for gap in ways}.values())
    return gaps


def _with_chains(arcs: list[Arc], chains: dict[tuple[int, int, tuple[Token, ...]], float]) -> tuple[Arc, ...]:
    """The arcs and a path for each chain of tokens, whose own states are numbered just after its source."""
    links = [((arc.source, 0, 0), (arc.target, 0, 0), arc.token, arc.weight) for arc in arcs]
    for number, ((source, target, tokens), weight) in enumerate(chains.items(), 1):
        states = [(source, 0, 0), *((source, number, at) for at in range(1, len(tokens))), (target, 0, 0)]
        links += zip(states, states[1:], tokens, [weight, *[0.0] * len(tokens)], strict=False)
    numbers = {state: at for at, state in enumerate(sorted({state for link in links for state in link[:2]}))}
    renumbered = (Arc(numbers[start], numbers[end], token, cost) for start, end, token, cost in links)
    return tuple(sorted(renumbered, key=lambda arc: arc.source))
