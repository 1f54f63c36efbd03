"""One pass over an excerpt, left to right: the longest match of a rule, or else a plain word."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.normalization.characters import (
    DIGIT,
    LETTER,
    LONGEST_REFERENCE,
    NUMERAL,
    PADDING,
    Tokens,
    clean_word,
    fold,
    in_digits,
    inner_marks,
    opened,
)
from wfst_tts.text.normalization.ruleset import CONTEXT_LENGTH, RuleSet
from wfst_tts.text.spans import Reading, Span, SpokenWord

LONGEST_MATCH = 600  # characters: so time is linear in the text
LONGEST_RUN = 100  # characters of a word that no rule reads; the rest is another word

# A context must also see whether it ends at the edge of a token, or inside a reference.
_MARGIN = CONTEXT_LENGTH + 2 + LONGEST_REFERENCE
_REFERENCE_OR_REST = f"(?s).{PADDING}+|(?:.(?!{PADDING}))+"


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
    """Text to read, and the text on either side, which only contexts see.

    If `right` is None the text goes on, and nothing is known of how.
    """

    text: str
    left: str = "\n"
    right: str | None = "\n"

    @classmethod
    def within(cls, text: IncomingText, start: int, end: int) -> "Excerpt":
        """Waits for the text on the right."""
        while text.length < end + _MARGIN and not text.ended:
            text.pull()
        return cls.opening(text, start, end)._replace(right=text[end : end + _MARGIN] + "\n")

    @classmethod
    def opening(cls, text: IncomingText, start: int, end: int) -> "Excerpt":
        return cls(text[start:end], "\n" * (start < _MARGIN) + text[max(start - _MARGIN, 0) : start], None)


def scan(excerpt: Excerpt, rules: RuleSet, endings: tuple[str, ...], offset: int = 0) -> Iterator[Piece]:
    """The pieces of an excerpt, whose first character is at `offset`.

    If the text goes on, they stop before the first that the rest of it could change.
    """
    text, goes_on = excerpt.left + excerpt.text + (excerpt.right or ""), excerpt.right is None
    last = len(excerpt.left) + len(excerpt.text)
    if "&" in text:
        from wfst_tts.text.normalization.references import fold_references, settled_length

        if goes_on:
            last = settled_length(text, len(excerpt.left))
        text = fold_references(text)[: last if goes_on else None]
    text = fold(text)
    tokens = Tokens(text, endings)
    shapes = tokens.shapes
    done = end = len(excerpt.left)
    shift = offset - done
    while token := tokens.first(end, last):
        start, end = token
        limit = start + LONGEST_MATCH if goes_on or start + LONGEST_MATCH < last else last
        piece = _read_by_rule(tokens, rules, start, limit, shift)
        if piece is None and shapes[start] in (LETTER, DIGIT):
            if end >= (limit := min(limit, start + LONGEST_RUN)):
                end = limit
            else:
                tokens.wants_more |= shapes[end : end + 2] in ("", "'")
            written = text[start:end].replace(PADDING, "")
            if word := clean_word(written) or written * (shapes[start] == DIGIT):
                readings = (Reading((SpokenWord(word),)),)
                marks = "" if word is written else inner_marks(written)
                piece = Piece(start + shift, end + shift, word, readings, marks=marks)
        elif not text[start].isascii() and (piece is None or _spells_numeral(piece, shapes[start])):
            tokens.wants_more |= shapes[start] == NUMERAL and end == len(text) < start + LONGEST_RUN
            end = min(end, start + LONGEST_RUN)
            piece = _read_sign(text[start:end].replace(PADDING, ""), rules, start + shift, end + shift)
        if goes_on and tokens.wants_more:
            last = start
            break
        if piece is not None:
            if start > done:
                yield from _unspoken(text[done:start], done + shift)
            yield piece
            done = end = piece.end - shift
    if done < last:
        yield from _unspoken(text[done:last], done + shift)


def read_alone(text: str, rules: RuleSet) -> tuple[SpokenWord, ...]:
    """The first choice of words for a text with nothing around it."""
    pieces = scan(Excerpt(text, " ", " "), rules, ())
    return tuple(word for piece in pieces for reading in piece.readings[:1] for word in reading.words)


def _unspoken(text: str, start: int) -> list[Piece]:
    """The pieces between two spoken ones. A reference is a piece of its own, being shorter than its span."""
    if PADDING not in text:
        return [Piece(start, start + len(text), text)]
    parts = re.finditer(_REFERENCE_OR_REST, text)
    return [Piece(start + part.start(), start + part.end(), part[0].replace(PADDING, "")) for part in parts]


def _spells_numeral(piece: Piece, shape: str) -> bool:
    """Whether a rule took a sign such as "Ⅳ", which is surely a number, for the letters that it is like."""
    return shape == NUMERAL and all(word.letter for each in piece.readings[:1] for word in each.words)


def _read_sign(sign: str, rules: RuleSet, start: int, end: int) -> Piece | None:
    """A sign that no rule reads, as the number or the characters that it stands for."""
    plain = sign and (in_digits(sign) or opened(sign))
    words = read_alone(plain, rules) if plain != sign else ()
    return Piece(start, end, plain, (Reading(words),)) if words else None


def _read_by_rule(tokens: Tokens, rules: RuleSet, start: int, limit: int, shift: int) -> Piece | None:
    matches = rules.matches(tokens, start, limit)
    if not matches:
        return None
    end, rule = matches[0]
    written = tokens.text[start:end].replace(PADDING, "")
    readings, output = rules.read(rule.name, written)
    if not readings:
        return None
    if not readings[0].words:
        return Piece(start + shift, end + shift, output, rule=rule.name)
    others = [match.rule.name for match in matches[1:]]
    rivals = tuple(name for name in others if rules.read(name, written)[0][:1] != readings[:1])
    if (ending := tokens.ending(end)) and end + len(ending) <= limit:
        readings = tuple(with_ending(reading, ending) for reading in readings)
        written += tokens.text[end : end + len(ending)]
        end += len(ending)
    period = written.endswith(".") and not rule.continues
    return Piece(start + shift, end + shift, written, readings, rule.name, rivals, period)


def with_ending(reading: Reading, ending: str) -> Reading:
    """The reading with an ending, such as "'s", on its last word."""
    if not reading.words:
        return reading
    *others, last = reading.words
    return reading._replace(
        words=(*others, last._replace(text=last.text + ending, ending=ending * bool(last.phones)))
    )
