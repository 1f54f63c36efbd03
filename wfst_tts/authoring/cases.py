"""Testing a grammar against tables of written and spoken forms."""

import difflib
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError, SpeechWarning, TextError, reraising
from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.normalization.scanner import Piece
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import FINAL_STARTS, Reading, SpokenWord
from wfst_tts.text.tables import Row, read_table

ALTERNATIVE = " | "  # parts the right answers of a case
_NOT_COMPARED = re.compile(r'[\s.,;:!?"-]+')


class Outcome(NamedTuple):
    """What the grammar made of a case: the words or phones that were compared."""

    row: Row
    wanted: list[str]
    got: list[str]
    right: bool
    ties: list[str]

    def report(self) -> str:
        """The case's place and text, then what is amiss. Words that differ are in brackets."""
        lines = [f"{self.row.path}:{self.row.line}: {self.row.cells[0]}"]
        if not self.right:
            wanted, got = _marked(self.wanted, self.got)
            lines += f"wanted: {wanted}", f"got:    {got}"
        return "\n  ".join([*lines, *(f"tie:    {tie}" for tie in self.ties)])


def run_cases(
    normalizer: Normalizer, path: Path, front_end: Callable[[], FrontEnd] | None = None
) -> Iterator[Outcome]:
    """The outcome of each row. Its third cell says what its spoken form is, as in a table of rules.

    With none, capitals and punctuation are not compared. `front_end` gives the phones of the same grammar.
    """
    rows = read_table(path, ("written", "spoken", "as"), optional=1)
    if not rows:
        raise GrammarError(f"{path}: it has no cases; write each as: written <tab> spoken")
    analysis = cache(front_end or (lambda: FrontEnd(normalizer.pack)))
    for row in rows:
        written, spoken, kind = row.cells[0], row.cells[1], row.cells[2].lower()
        if kind not in ("", "text", *FINAL_STARTS):
            raise row.error(f"{kind!r} should be one of: text, {', '.join(FINAL_STARTS)}")
        with warnings.catch_warnings(action="ignore", category=SpeechWarning):  # the case says what is silent
            words = normalizer.first_choice(written)
        if kind == "phones" or any(word.phones for word in words):
            phones = _phones_of(analysis(), row)  # which finds any phone that the pack lacks
        if kind == "phones":
            answers = [_wanted_phones(analysis(), row)]
            got = (
                phones
                if any(map(analysis().pronouncer.table.stress, answers[0]))
                else _bare(analysis(), phones)
            )
        elif kind in FINAL_STARTS:
            readings = (normalizer.finished(FINAL_STARTS[kind] + each) for each in spoken.split(ALTERNATIVE))
            answers, got = [_exactly(reading) for reading in readings], _exactly(words)
        else:
            answers = [words_of(each) for each in spoken.split(ALTERNATIVE)]
            got = words_of(" ".join(word.text for word in words))
        yield Outcome(row, answers[0], got, got in answers, list(ties(normalizer.pieces(written), written)))


def _exactly(words: Sequence[SpokenWord]) -> list[str]:
    return [word.text.capitalize() if word.letter else word.text.lower() for word in words]


def _phones_of(front_end: FrontEnd, row: Row) -> list[str]:
    with reraising(TextError, row.error):
        tokens = [
            token for sentence in front_end.sentences(row.cells[0]) for token in sentence.first_choice()
        ]
    return [phone for token in tokens if isinstance(token, Word) for phone in token.phones]


def _wanted_phones(front_end: FrontEnd, row: Row) -> list[str]:
    """As `phonemize` prints them: the bars between words, and the pauses, are not compared."""
    words = [word.strip() for word in row.cells[1].split("|")]
    with reraising(ValueError, row.error):
        return [p for word in words if word not in ("", PAUSE) for p in front_end.pronouncer.parse(word)]


def _bare(front_end: FrontEnd, phones: list[str]) -> list[str]:
    return [front_end.phones.split(phone)[0] for phone in phones]


def words_of(spoken: str) -> list[str]:
    """The words that a case compares."""
    return _NOT_COMPARED.sub(" ", spoken.lower().replace("’", "'")).split()


def ties(pieces: Iterable[Piece], text: str) -> Iterator[str]:
    """A description of each place in `text` where nothing but chance picks the first choice."""
    for piece in pieces:
        if piece.rivals:
            rules = " and ".join((piece.rule, *piece.rivals))
            yield f"the rules {rules} read {_token(piece, text)!r} differently at the same rank"
        tied = [reading for reading in piece.readings if reading.weight == 0]
        if len(tied) > 1:
            yield f"{piece.rule} reads {_token(piece, text)!r} as {_listed(tied)} at the same weight"


def _token(piece: Piece, text: str) -> str:
    """What was written for a piece, out to the edges of its words. A rule file may have only added to it."""
    written = text[piece.start : piece.end]
    before = re.split(r"\W" if written.strip() else r"\s", text[: piece.start].rstrip(" " * (not written)))[
        -1
    ]
    after = re.split(r"\W", text[piece.end :])[0]
    return (
        before * (not written or written[0].isalnum()) + written + after * written[-1:].isalnum()
    ) or after


def _listed(readings: list[Reading]) -> str:
    return " and as ".join(repr(str(reading)) for reading in readings)


def _marked(wanted: list[str], got: list[str]) -> tuple[str, str]:
    sides: tuple[list[str], list[str]] = [], []
    for tag, *edges in difflib.SequenceMatcher(None, wanted, got).get_opcodes():
        for side, words in zip(sides, (wanted[edges[0] : edges[1]], got[edges[2] : edges[3]]), strict=True):
            side.append(" ".join(words) if tag == "equal" else f"[{' '.join(words)}]")
    return " ".join(sides[0]), " ".join(sides[1])
