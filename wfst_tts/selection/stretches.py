"""Recorded stretches of words, found in a sentence's lattice and added to it as they were said.

A speaker's pronunciations and pauses often differ from those that text analysis offers, and a recording
can be played whole only if the target has exactly its phones.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from wfst_tts.linguistic.lattice import Arc, Pause, Sentence, Strength, Token, Word
from wfst_tts.linguistic.pauses import PRIOR_SECONDS
from wfst_tts.selection.recorded_words import EDGE, LOST, Ending, WordIndex

FEWEST_WORDS = 3  # in a stretch that is not a whole sentence
FEWEST_PHRASED_WORDS = 4  # in one whose pauses are taken too
# In nats for each word, taken off the lattice's weights, since recorded words will cost little to say.
STRETCH_BONUS, SENTENCE_BONUS = 2.0, 5.0
_MOST_TAKES = 16  # of three words in a row, that are followed further
_END = -1
_HESITATION = Pause(PRIOR_SECONDS[Strength.WEAK], strength=Strength.WEAK)


class _Gap(NamedTuple):
    """The way from a state to the arc of the next word, or to the end."""

    arc: int
    tokens: tuple[Token, ...] = ()
    weight: float = 0.0
    punctuated: bool = False
    exact: bool = False


class _Step(NamedTuple):
    """A word's arc, the recorded word that it matches, and the gap after it if the match goes on."""

    arc: int
    row: int
    gap: _Gap | None


def with_stretches(sentence: Sentence, index: WordIndex) -> Sentence:
    """The lattice with a light path for each stretch of it that was recorded."""
    if not len(index.entry):
        return sentence
    matcher = _Matcher(sentence, index)
    arcs, final = list(sentence.arcs), sentence.final
    chains: dict[tuple[int, int, tuple[Token, ...]], float] = {}

    def offer(source: int, target: int, tokens: tuple[Token, ...], weight: float) -> None:
        chains[source, target, tokens] = min(weight, chains.get((source, target, tokens), weight))

    for lead, steps in matcher.stretches():
        said = [matcher.as_said(step) for step in steps]
        weights = [sentence.arcs[at].weight + (gap.weight if gap else 0) for at, _, gap in steps]
        if lead and (last := steps[-1].gap) and last.arc == _END:
            tokens = (*lead.tokens, *(token for tokens in said for token in tokens))
            offer(0, final, tokens, lead.weight + sum(weights) - SENTENCE_BONUS * (len(steps) + 1))
            continue
        # Word by word, so that a path can pass from one stretch into another that overlaps it.
        bonus = STRETCH_BONUS * (1 - 1 / len(steps))
        for (at, _, gap), tokens, weight in zip(steps, said, weights, strict=True):
            arc = sentence.arcs[at]
            inner = gap and gap.arc != _END and len(steps) >= FEWEST_PHRASED_WORDS
            if gap and inner and (tokens[1:] != gap.tokens or matcher.has_choice(arc.target)):
                offer(arc.source, arcs[gap.arc].source, tokens, weight - bonus)
            elif tokens[0] != arc.token:
                offer(arc.source, arc.target, tokens[:1], arc.weight - bonus)
            else:
                arcs[at] = arc._replace(weight=min(arcs[at].weight, arc.weight - bonus))
    return Sentence(_with_chains(arcs, chains) if chains else tuple(arcs), sentence.sentence_type)


class _Matcher:
    def __init__(self, sentence: Sentence, index: WordIndex) -> None:
        self._arcs, self._index = sentence.arcs, index
        self._endings = Ending.of(sentence.sentence_type).answered_by
        self._words = {at: arc.token for at, arc in enumerate(self._arcs) if isinstance(arc.token, Word)}
        self._spelling = {at: index.spellings.get(word.text, LOST) for at, word in self._words.items()}
        self._spelling[_END] = EDGE
        self._gaps = _gaps(sentence)
        self._longest: dict[tuple[int, int], tuple[tuple[int, int, float], tuple[_Step, ...]]] = {}

    def has_choice(self, state: int) -> bool:
        return any(gap.tokens for gap in self._gaps[state]) and len(self._gaps[state]) > 1

    def stretches(self) -> Iterator[tuple[_Gap | None, tuple[_Step, ...]]]:
        """Each longest match, with the gap before it if it starts both the sentence and a recorded one."""
        leads = {gap.arc: gap for gap in self._gaps[0]}
        passed: set[tuple[int, int]] = set()
        for at, row in self._seeds(leads):
            if (at, row) in passed or not (steps := self._followed(at, row)[1]):
                continue
            passed.update((step.arc, step.row) for step in steps)
            lead = leads.get(at) if self._index.opens[row] else None
            # A word at a loose end has another neighbour, for which it may have been said otherwise.
            steps = steps[not lead and not self._sounds_alike(at, row) :]
            if steps and not steps[-1].gap and not self._sounds_alike(steps[-1].arc, steps[-1].row):
                steps = (*steps[:-2], *(step._replace(gap=None) for step in steps[-2:-1]))
            if len(steps) >= FEWEST_WORDS or (lead and steps and steps[-1].gap):
                yield lead, steps

    def as_said(self, step: _Step) -> tuple[Token, ...]:
        """The word in its recorded phones, and the gap after it with a pause only if the speaker made one."""
        word, gap = replace(self._words[step.arc], phones=self._index.phones(step.row)), step.gap
        if not gap or gap.exact or gap.arc == _END:
            return word, *(gap.tokens if gap else ())
        if not self._index.words.paused[step.row]:
            return word, *(token for token in gap.tokens if not isinstance(token, Pause))
        asked = any(isinstance(token, Pause) for token in gap.tokens)
        return word, *(() if asked else (_HESITATION,)), *gap.tokens

    def _seeds(self, leads: dict[int, _Gap]) -> Iterator[tuple[int, int]]:
        """Arcs and rows from which the next three words match, or all those of a shorter sentence."""
        spelling, index = self._spelling, self._index
        for at in self._words:
            triples = {
                (spelling[at], spelling[gap.arc], spelling[onward.arc])
                for gap in self._gaps[self._arcs[at].target]
                for onward in ([gap] if gap.arc == _END else self._gaps[self._arcs[gap.arc].target])
                if at in leads or onward.arc != _END
            }
            for triple in sorted(triples):
                if LOST not in triple and len(rows := index.places(*triple)):
                    # Any take may be the one that is the whole sentence.
                    whole = rows[index.opens[rows]].tolist() if at in leads else []
                    yield from ((at, row) for row in (*whole, *rows[:_MOST_TAKES].tolist()))

    def _followed(self, at: int, row: int) -> tuple[tuple[int, int, float], tuple[_Step, ...]]:
        """The match from here on that is longest, then most alike, then lightest, and those three merits."""
        if (at, row) in self._longest:
            return self._longest[at, row]
        alike, arc, index = self._sounds_alike(at, row), self._arcs[at], self._index
        if self._words[at].given and not alike:
            return (0, 0, 0.0), ()
        ending, best = int(index.words.ending[row]), ((1, int(alike), -arc.weight), (_Step(at, row, None),))
        for gap in self._gaps[arc.target]:
            rest: tuple[_Step, ...] = ()
            if gap.arc == _END and ending in self._endings:
                length, likeness, lightness = 1, 0, 0.0
            elif (
                gap.arc != _END
                and index.after[row] == self._spelling[gap.arc] != LOST
                and (gap.exact or gap.punctuated == (ending == Ending.PUNCTUATION))
            ):
                (length, likeness, lightness), rest = self._followed(gap.arc, row + 1)
            else:
                continue
            merits = length + 1, likeness + alike, lightness - gap.weight - arc.weight
            if length and merits > best[0]:
                best = merits, (_Step(at, row, gap), *rest)  # type: ignore[assignment]
        self._longest[at, row] = best
        return best

    def _sounds_alike(self, at: int, row: int) -> bool:
        return self._words[at].phones == self._index.phones(row)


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
    renumbered = (Arc(numbers[source], numbers[target], *rest) for source, target, *rest in links)
    return tuple(sorted(renumbered, key=lambda arc: arc.source))
