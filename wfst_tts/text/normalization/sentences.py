"""Grouping the pieces of a text into sentences, by its punctuation and its layout."""

import re
from collections.abc import Iterable, Iterator

from wfst_tts.linguistic.lattice import SentenceType, Strength
from wfst_tts.text.normalization.punctuation import Punctuation
from wfst_tts.text.normalization.scanner import Piece
from wfst_tts.text.spans import Break, Span, SpokenSentence

BATCH = 48  # words of an unfinished sentence that are handed on together, so that none is held whole
LONGEST_QUESTION = 200  # words of a sentence that are kept to tell its type
SHORT_LINE = 40  # characters: a line this short was ended on purpose, not by wrapping

_HEADING = re.compile(r" *#+ ")
_LIST_ITEM = re.compile(r" *(?:[-*+•◦▪|]|#+) ")


def sentences(pieces: Iterable[Piece], punctuation: Punctuation) -> Iterator[SpokenSentence]:
    """Each sentence, as soon as the first word of the next has been read. A long one comes in batches."""
    parts: list[Span | Break] = []
    clauses: list[list[str]] = []
    words = written = 0
    line_start, in_heading = 0, False
    inner_type = SentenceType.STATEMENT  # what marks inside its words make the sentence
    previous: Piece | None = None
    for gap, piece in _with_gaps(pieces):
        if previous is not None:
            strength, sentence_type = punctuation.meaning(gap.text if piece else gap.text + " ")
            if previous.period and _opens_sentence(gap, piece, punctuation):
                strength = max(strength or Strength.SENTENCE, Strength.SENTENCE)
            if "\n" in gap.text:
                strength = _by_layout(strength, gap, piece, gap.start - line_start, in_heading)
            ends = piece is None or (strength is not None and strength >= Strength.SENTENCE)
            if strength == Strength.SENTENCE and piece and _is_quoted_speech(gap, piece):
                strength = Strength.COMMA
            if strength is not None:
                parts.append(Break(gap.start, gap.end, strength))
            if ends or words >= BATCH:
                if sentence_type is SentenceType.STATEMENT:
                    sentence_type = inner_type
                if sentence_type is SentenceType.QUESTION:
                    sentence_type = punctuation.question_words.sentence_type(clauses)
                yield SpokenSentence(tuple(parts), sentence_type if ends else SentenceType.UNFINISHED)
                parts, words = [], 0
            if ends:
                clauses, written, inner_type = [], 0, SentenceType.STATEMENT
        if piece is None:
            return
        if previous is None or "\n" in gap.text:
            line_start, in_heading = piece.start, bool(_HEADING.match(gap.text.rpartition("\n")[2]))
        if written < LONGEST_QUESTION:
            if not clauses or strength is not None:
                clauses.append([])
            clauses[-1].append(piece.text)
            written += 1
        if piece.marks and inner_type is SentenceType.STATEMENT:
            _, inner_type = punctuation.meaning(piece.marks)
        parts.append(piece.span())
        words += len(piece.readings[0].words)
        previous = piece


def _with_gaps(pieces: Iterable[Piece]) -> Iterator[tuple[Piece, Piece | None]]:
    """Each spoken piece with all that is unspoken before it; last, what follows them all, with None."""
    unspoken: list[Piece] = []
    end = 0
    for piece in pieces:
        if piece.readings:
            yield _joined(unspoken, end), piece
            unspoken, end = [], piece.end
        else:
            unspoken.append(piece)
    yield _joined(unspoken, end), None


def _joined(unspoken: list[Piece], start: int) -> Piece:
    if len(unspoken) == 1:
        return unspoken[0]
    return Piece(start, unspoken[-1].end if unspoken else start, "".join(piece.text for piece in unspoken))


def _opens_sentence(gap: Piece, piece: Piece | None, punctuation: Punctuation) -> bool:
    """Whether the period that an abbreviation took also ended its sentence."""
    if piece is None:
        return True
    opener = piece.text[:1].isupper() and piece.text.lower().partition("'")[0] in punctuation.openers
    return opener and not gap.text.strip("\"'()[]*_ \n") and gap.text != ""


def _is_quoted_speech(gap: Piece, piece: Piece) -> bool:
    """As in: "Really?" she asked."""
    return piece.text[:1].islower() and gap.text.rstrip().endswith(('"', "'", "»", ")"))


def _by_layout(
    strength: Strength | None, gap: Piece, piece: Piece | None, line_length: int, in_heading: bool
) -> Strength | None:
    """The break in a gap that holds the end of a line."""
    if piece is None:
        return strength
    if in_heading or gap.text.count("\n") > 1:
        return Strength.PARAGRAPH
    if _LIST_ITEM.match(gap.text.rpartition("\n")[2]):
        return Strength.SENTENCE
    if strength in (None, Strength.WEAK) and line_length < SHORT_LINE and not piece.text[:1].islower():
        return Strength.CLAUSE
    return strength
