"""Grouping the pieces of a text into sentences, by its punctuation and its layout."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain

from wfst_tts.linguistic.lattice import SentenceType, Strength
from wfst_tts.text.normalization.punctuation import Punctuation
from wfst_tts.text.normalization.scanner import Piece
from wfst_tts.text.normalization.unread_symbols import unread_symbols
from wfst_tts.text.spans import Break, Span, SpokenSentence

BATCH = 48  # words of an unfinished sentence that are handed on together, so that none is held whole
LONG_WORD = 30  # letters, from which a word counts as several
LONGEST_QUESTION = 200  # words of a sentence that are kept to tell its type
LONGEST_CLOSING = 16  # characters after a word, within which its sentence may be seen to be over
SHORT_LINE = 40  # characters: a line this short was ended on purpose, not by wrapping
MOST_UNREAD = 100  # symbols that are remembered

_PIECES_HELD = 4096  # of one gap, before they are joined
_CLOSERS = ('"', "'", "»", ")")
_HEADING = re.compile(r" *#+ ")
_LIST_ITEM = re.compile(r" *(?:[-*+•◦▪|]|#+) ")


def word_size(word: str) -> int:
    """How many ordinary words it takes as long to say."""
    return 1 if len(word) < LONG_WORD else len(word) // 5


def sentences(
    pieces: Iterable[Piece], punctuation: Punctuation, unread: dict[str, None]
) -> Iterator[SpokenSentence]:
    """Each sentence, as soon as it is surely over. A long one comes in batches.

    That is at the space after its last mark, or else at the next word. Whether a paragraph ended with it
    is known only then, so the next sentence tells that. Symbols that had no reading are added to `unread`.
    """
    parts: list[Span | Break] = []
    clauses: list[list[str]] = []
    words = written = 0
    line_start, in_heading, opens_paragraph = 0, False, False
    inner_type = SentenceType.STATEMENT  # what marks inside its words make the sentence
    previous: Piece | None = None
    unspoken: list[Piece] = []

    def take(sentence_type: SentenceType) -> SpokenSentence:
        nonlocal parts, words, clauses, written, inner_type, opens_paragraph
        if sentence_type is SentenceType.STATEMENT:
            sentence_type = inner_type
        if sentence_type is SentenceType.QUESTION:
            sentence_type = punctuation.question_words.sentence_type(clauses)
        sentence = SpokenSentence(tuple(parts), sentence_type, opens_paragraph)
        parts, words, opens_paragraph = [], 0, False
        if sentence_type is not SentenceType.UNFINISHED:
            clauses, written, inner_type = [], 0, SentenceType.STATEMENT
        return sentence

    for piece in chain(pieces, [None]):
        if piece is not None and not piece.readings:
            unspoken.append(piece)
            is_space = piece.text == " " and unspoken[0] is piece
            if parts and not is_space and (closing := _closing(unspoken, punctuation, in_heading)):
                parts.append(Break(unspoken[0].start, closing[0], Strength.SENTENCE))
                yield take(closing[1])
            elif not is_space and len(unspoken) > _PIECES_HELD:
                unspoken = [_joined(unspoken, 0)]
            continue
        gap, unspoken = _joined(unspoken, previous.end if previous else 0), []
        if gap.text != " " and len(unread) < MOST_UNREAD:
            neighbours = previous.text if previous else "", piece.text if piece else ""
            unread |= dict.fromkeys(unread_symbols(gap.text, punctuation.marks, *neighbours))
        strength = None
        if previous is not None:
            strength, sentence_type = punctuation.meaning(gap.text if piece else gap.text + " ")
            if previous.period and _opens_sentence(gap, piece, punctuation):
                strength = max(strength or Strength.SENTENCE, Strength.SENTENCE)
            if "\n" in gap.text:
                strength = _by_layout(strength, gap, piece, gap.start - line_start, in_heading)
            ends = piece is None or (strength is not None and strength >= Strength.SENTENCE)
            if strength == Strength.SENTENCE and piece and _is_quoted_speech(gap, piece):
                strength = Strength.COMMA
            if parts and strength is not None:
                parts.append(Break(gap.start, gap.end, min(strength, Strength.SENTENCE)))
            if parts and (ends or words >= BATCH):
                yield take(sentence_type if ends else SentenceType.UNFINISHED)
            opens_paragraph |= strength is Strength.PARAGRAPH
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
        words += sum(word_size(word.text) for word in piece.readings[0].words)
        previous = piece


def _closing(
    unspoken: list[Piece], punctuation: Punctuation, in_heading: bool
) -> tuple[int, SentenceType] | None:
    """Where in the last of these pieces a sentence is over, whatever follows, and the sentence's type."""
    if unspoken[-1].start - unspoken[0].start > LONGEST_CLOSING:
        return None
    gap, last = "".join([piece.text for piece in unspoken]), unspoken[-1]
    for length in range(len(gap) - len(last.text) + 1, min(len(gap), LONGEST_CLOSING) + 1):
        if (seen := gap[:length])[-1] in " \n":
            strength, sentence_type = punctuation.meaning(seen)
            marks, _, new_line = seen.rpartition("\n")
            by_layout = "\n" in seen and (in_heading or "\n" in marks or _LIST_ITEM.match(new_line))
            if by_layout or (strength and strength >= Strength.SENTENCE and _is_last(seen, sentence_type)):
                end = max(last.end - len(gap) + length, last.start)
                return (end, sentence_type) if end - unspoken[0].start <= LONGEST_CLOSING else None
    return None


def _is_last(gap: str, sentence_type: SentenceType) -> bool:
    """Whether a mark ends its sentence for certain, as those of `"Why?" she` and `so . . .` do not."""
    marks = gap.rstrip()
    if marks.endswith(_CLOSERS):
        return gap[-1] == "\n" and sentence_type is SentenceType.STATEMENT
    return gap[-1] == "\n" or marks[-2:-1] != " "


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
    return piece.text[:1].islower() and gap.text.rstrip().endswith(_CLOSERS)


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
