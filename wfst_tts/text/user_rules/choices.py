"""Carrying the other wordings that a user's grammar offers through to the readings of the final pieces."""

from collections.abc import Callable, Iterable, Iterator, Sequence

from wfst_tts.text.normalization.outputs import ranked
from wfst_tts.text.normalization.scanner import Piece
from wfst_tts.text.spans import Reading
from wfst_tts.text.user_rules.rewriter import Rewordings, Rewriting

PAUSING_MARKS = frozenset(",;:.!?—")


def with_choices(
    pieces: list[Piece], rewriting: Rewriting, read: Callable[[str], Iterable[Piece]], name: str
) -> Iterator[Piece]:
    """The pieces of `rewriting.text`, those under each choice joined into one that has every wording.

    `read` gives the pieces of another wording, and `name` is the grammar's.
    """
    done = 0
    for first, last, choices in _covered(pieces, rewriting.choices):
        covered = pieces[first:last]
        start, end = min(covered[0].start, choices[0].start), max(covered[-1].end, choices[-1].end)
        readings = _joined(covered)
        for wording, weight in _wordings(rewriting.text, start, end, choices):
            readings += (Reading(words, weight + own) for words, own in _joined(list(read(wording))))
        yield from pieces[done:first]
        text = "".join(piece.text for piece in covered)
        yield Piece(
            covered[0].start, covered[-1].end, text, ranked(readings), name, period=covered[-1].period
        )
        done = last
    yield from pieces[done:]


def _covered(
    pieces: Sequence[Piece], choices: Iterable[Rewordings]
) -> list[tuple[int, int, list[Rewordings]]]:
    """Runs of pieces, from one spoken piece to another, each with the choices that touch it."""
    spoken = [number for number, piece in enumerate(pieces) if piece.readings]
    runs: list[tuple[int, int, list[Rewordings]]] = []
    for choice in choices if spoken else ():
        touched = [n for n in spoken if pieces[n].start < choice.end and pieces[n].end > choice.start]
        # Where the first choice says nothing, the word before it carries the others.
        touched = touched or [max((n for n in spoken if pieces[n].end <= choice.start), default=spoken[0])]
        if runs and touched[0] < runs[-1][1]:
            first, last, earlier = runs.pop()
            runs.append((first, max(last, touched[-1] + 1), [*earlier, choice]))
        else:
            runs.append((touched[0], touched[-1] + 1, [choice]))
    return runs


def _wordings(text: str, start: int, end: int, choices: Iterable[Rewordings]) -> Iterator[tuple[str, float]]:
    """`text[start:end]` with one choice at a time made otherwise."""
    for choice in choices:
        for other, weight in choice.others:
            yield text[start : choice.start] + other + text[choice.end : end], weight


def _joined(pieces: Sequence[Piece]) -> list[Reading]:
    """The lightest readings of several pieces in a row. Punctuation between them becomes a pause."""
    readings, pause = [Reading(())], False
    for piece in pieces:
        if not piece.readings:
            pause |= not PAUSING_MARKS.isdisjoint(piece.text)
            continue
        if pause:
            readings = [_paused(reading) for reading in readings]
        longer = [Reading(a.words + b.words, a.weight + b.weight) for a in readings for b in piece.readings]
        readings, pause = list(ranked(longer)), False
    return readings


def _paused(reading: Reading) -> Reading:
    last = [word._replace(pause=True) for word in reading.words[-1:]]
    return reading._replace(words=(*reading.words[:-1], *last))
