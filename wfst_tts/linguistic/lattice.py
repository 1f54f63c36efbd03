"""What text analysis hands to the unit search: each sentence as a weighted lattice of pronounced words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from typing import NamedTuple


class SentenceType(IntEnum):
    """The sentence type, which decides its tune."""

    STATEMENT = 0
    QUESTION = 1  # answered by yes or no
    OPEN_QUESTION = 2  # asks who, what, where...
    EXCLAMATION = 3
    UNFINISHED = 4  # a piece of a longer sentence


@dataclass(frozen=True)
class Style:
    """Prosody asked for on a span, as factors on the voice's own speed, F0 and amplitude."""

    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    hertz: float | None = None  # a mean F0 to use in place of the voice's, before `pitch`
    hertz_shift: float = 0.0  # added to the mean F0, before `pitch`


@dataclass(frozen=True)
class Word:
    """One pronunciation of a word. Phones carry their stress digits: ("R", "EH1", "D")."""

    text: str
    phones: tuple[str, ...]
    function: bool = False  # an article, preposition, pronoun or the like
    style: Style = Style()
    continues: bool = False  # the next token is more of the same word, as in a lattice of bare phones


@dataclass(frozen=True)
class Pause:
    """Silence. An exact pause lasts `seconds` at any rate and replaces the ordinary pauses beside it."""

    seconds: float
    exact: bool = False


@dataclass(frozen=True)
class Mark:
    """A named point to report in the timings. It changes no sample."""

    name: str


Token = Word | Pause | Mark


class Arc(NamedTuple):
    """A step through a lattice. A token of None says nothing; the weight is a negative log probability."""

    source: int
    target: int
    token: Token | None
    weight: float = 0.0


@dataclass(frozen=True)
class Sentence:
    """The ways to say one sentence, the pause that follows it included.

    Arcs are sorted by source and lead to higher states; every state lies on a path from 0 to `final`.
    """

    arcs: tuple[Arc, ...]
    sentence_type: SentenceType = SentenceType.STATEMENT

    @classmethod
    def of(cls, tokens: Sequence[Token], sentence_type: SentenceType = SentenceType.STATEMENT) -> "Sentence":
        """The sentence with just one way to say it."""
        return cls(tuple(Arc(state, state + 1, token) for state, token in enumerate(tokens)), sentence_type)

    @property
    def final(self) -> int:
        return max((arc.target for arc in self.arcs), default=0)

    def first_choice(self) -> list[Token]:
        """The tokens on the lightest path; of equal paths, the one with the earlier arcs."""
        best: dict[int, tuple[float, Arc | None]] = {0: (0.0, None)}
        for arc in self.arcs:
            weight = best[arc.source][0] + arc.weight
            if weight < best.get(arc.target, (math.inf, None))[0]:
                best[arc.target] = weight, arc
        tokens = []
        last = best[self.final][1]
        while last is not None:
            if last.token is not None:
                tokens.append(last.token)
            last = best[last.source][1]
        return tokens[::-1]
