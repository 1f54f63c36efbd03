"""What text analysis hands to the unit search: each sentence as a weighted lattice of pronounced words."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import IntEnum
from typing import NamedTuple


class SentenceType(IntEnum):
    """The sentence type, which decides its tune."""

    STATEMENT = 0
    QUESTION = 1  # answered by yes or no
    OPEN_QUESTION = 2  # asks who, what, where...
    EXCLAMATION = 3
    UNFINISHED = 4  # a piece of a longer sentence


class Strength(IntEnum):
    """How strongly a break parts the words on either side."""

    WEAK = 1  # a bracket, or a phrase's end with no punctuation
    COMMA = 2
    CLAUSE = 3  # a colon, semicolon, dash or ellipsis
    SENTENCE = 4
    PARAGRAPH = 5  # a blank line, or the end of a heading


class Tune(NamedTuple):
    """F0 from a phrase's last accent to its end, in semitones above the median of the words before."""

    start: float  # as the accented vowel starts
    end: float
    share: float = 1.0  # how far it replaces what the speaker's own models predict


@dataclass(frozen=True)
class Style:
    """Prosody asked for on a span, as factors on the voice's own speed, F0 and amplitude."""

    rate: float = 1.0
    pitch: float = 1.0
    volume: float = 1.0
    hertz: float | None = None  # a mean F0 to use in place of the voice's, before `pitch`
    hertz_shift: float = 0.0  # added to the mean F0, before `pitch`
    emphasis: float = 0.0  # 1 for a clear accent on each word, more for a strong one, below 0 for none
    bleep: bool = False  # a tone is heard in place of each word


class Source(NamedTuple):
    """The characters of the input that a word was read from."""

    start: int
    end: int
    written: str  # those characters without markup, and what follows them up to the next word


@dataclass(frozen=True)
class Word:
    """One pronunciation of a word. Phones carry their stress digits: ("R", "EH1", "D")."""

    text: str
    phones: tuple[str, ...]
    function: bool = False  # an article, preposition, pronoun or the like
    style: Style = Style()
    continues: bool = False  # the next token is more of the same word, as in a lattice of bare phones
    prominence: float | None = None  # the probability that it is accented, if a model has told it
    source: Source | None = field(default=None, compare=False)
    given: bool = field(default=False, compare=False)  # its phones are the user's, or a letter's name
    homograph: bool = field(default=False, compare=False)  # other phones would make it another word

    @property
    def accent_probability(self) -> float:
        """Without a model, content words are likely to be accented and function words are not."""
        return (0.15 if self.function else 0.7) if self.prominence is None else self.prominence


@dataclass(frozen=True)
class Pause:
    """Silence. An exact pause lasts `seconds` at any rate and replaces the ordinary pauses beside it.

    One that has a `strength` lasts as long as the speaker's own pauses of that strength.
    """

    seconds: float
    exact: bool = False
    strength: Strength | None = None
    tune: Tune | None = None  # of the phrase that it ends
    predicted: bool = field(default=False, compare=False)  # by a model of phrasing, and not written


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
