"""One pass over an excerpt, left to right: the longest match of a rule, or else a plain word."""

from collections.abc import Iterator
from typing import NamedTuple

from wfst_tts.text.normalization.characters import DIGIT, LETTER, Tokens, clean_word, fold, inner_marks
from wfst_tts.text.normalization.ruleset import CONTEXT_LENGTH, RuleSet
from wfst_tts.text.spans import Reading, Span, SpokenWord


class Piece(NamedTuple):
    """A stretch of text with its readings; without any, spaces, punctuation and unspoken symbols."""

    start: int
    end: int
    text: str
    readings: tuple[Reading, ...] = ()
    rule: str = ""
    rivals: tuple[str, ...] = ()  # rules of the same rank that read it otherwise
    period: bool = False  # it took a period that may also end the sentence
    marks: str = ""  # punctuation inside the word, which may give its sentence a type

    def span(self) -> Span:
        return Span(self.start, self.end, self.readings, self.rule)


class Excerpt(NamedTuple):
    """Text to read, and the text on either side, which only contexts see."""

    text: str
    left: str = "\n"
    right: str = "\n"

    @classmethod
    def within(cls, text: str, start: int, end: int) -> "Excerpt":
        left, right = text[max(start - CONTEXT_LENGTH, 0) : start], text[end : end + CONTEXT_LENGTH]
        return cls(text[start:end], "\n" * (start < CONTEXT_LENGTH) + left, right + "\n")


def scan(excerpt: Excerpt, rules: RuleSet, endings: tuple[str, ...], offset: int = 0) -> Iterator[Piece]:
    """The pieces of an excerpt, whose first character is at `offset`."""
    tokens = Tokens(fold(excerpt.left + excerpt.text + excerpt.right), endings)
    text, done = tokens.text, len(excerpt.left)
    limit, shift = done + len(excerpt.text), offset - done
    for start, end in tokens.ranges(done, limit):
        if start < done:
            continue
        piece = _read_by_rule(tokens, rules, start, limit, shift)
        if piece is None:
            word = clean_word(text[start:end]) if tokens.shapes[start] == LETTER else ""
            if tokens.shapes[start] == DIGIT:
                word = text[start:end]
            if not word:
                continue
            readings = (Reading((SpokenWord(word),)),)
            piece = Piece(start + shift, end + shift, word, readings, marks=inner_marks(text[start:end]))
        if start > done:
            yield Piece(done + shift, start + shift, text[done:start])
        yield piece
        done = piece.end - shift
    if done < limit:
        yield Piece(done + shift, limit + shift, text[done:limit])


def _read_by_rule(tokens: Tokens, rules: RuleSet, start: int, limit: int, shift: int) -> Piece | None:
    matches = rules.matches(tokens, start, limit)
    if not matches:
        return None
    end, rule = matches[0]
    written = tokens.text[start:end]
    readings, output = rules.read(rule.name, written)
    if not readings[0].words:
        return Piece(start + shift, end + shift, output, rule=rule.name)
    others = [match.rule.name for match in matches[1:]]
    rivals = tuple(name for name in others if rules.read(name, written)[0][0] != readings[0])
    if (ending := tokens.ending(end)) and end + len(ending) <= limit:
        readings = tuple(_with_ending(reading, ending) for reading in readings)
        end += len(ending)
    period = tokens.text[end - 1] == "." and not rule.continues
    return Piece(start + shift, end + shift, tokens.text[start:end], readings, rule.name, rivals, period)


def _with_ending(reading: Reading, ending: str) -> Reading:
    if not reading.words:
        return reading
    *others, last = reading.words
    return reading._replace(words=(*others, last._replace(text=last.text + ending)))
