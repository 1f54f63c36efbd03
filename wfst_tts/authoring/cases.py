"""Testing a grammar against tables of written and spoken forms."""

import difflib
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import GrammarError
from wfst_tts.text.normalization.scanner import Piece
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import Reading
from wfst_tts.text.tables import Row, read_table

ALTERNATIVE = " | "  # parts the right answers of a case
_NOT_COMPARED = re.compile(r'[\s.,;:!?"-]+')


class Outcome(NamedTuple):
    """What the grammar made of a case."""

    row: Row
    spoken: str
    right: bool
    ties: list[str]

    def report(self) -> str:
        """The case's place and text, then what is amiss. Words that differ are in brackets."""
        written, wanted = self.row.cells
        lines = [f"{self.row.path}:{self.row.line}: {written}"]
        if not self.right:
            wanted, got = _marked(words_of(wanted.split(ALTERNATIVE)[0]), words_of(self.spoken))
            lines += f"wanted: {wanted}", f"got:    {got}"
        return "\n  ".join([*lines, *(f"tie:    {tie}" for tie in self.ties)])


def run_cases(normalizer: Normalizer, path: Path) -> Iterator[Outcome]:
    """The outcome of each row. Capitals and punctuation in its spoken forms are not compared."""
    rows = read_table(path, ("written", "spoken"))
    if not rows:
        raise GrammarError(f"{path}: it has no cases; write each as: written <tab> spoken")
    for row in rows:
        written, wanted = row.cells
        spoken = normalizer.normalize(written)
        right = words_of(spoken) in map(words_of, wanted.split(ALTERNATIVE))
        yield Outcome(row, spoken, right, list(ties(normalizer.pieces(written))))


def words_of(spoken: str) -> list[str]:
    """The words that a case compares."""
    return _NOT_COMPARED.sub(" ", spoken.lower().replace("’", "'")).split()


def ties(pieces: Iterable[Piece]) -> Iterator[str]:
    """A description of each place where nothing but chance picks the first choice."""
    for piece in pieces:
        if piece.rivals:
            rules = " and ".join((piece.rule, *piece.rivals))
            yield f"the rules {rules} read {piece.text!r} differently at the same rank"
        tied = [reading for reading in piece.readings if reading.weight == 0]
        if len(tied) > 1:
            yield f"{piece.rule} reads {piece.text!r} as {_listed(tied)} at the same weight"


def _listed(readings: list[Reading]) -> str:
    return " and as ".join(repr(str(reading)) for reading in readings)


def _marked(wanted: list[str], got: list[str]) -> tuple[str, str]:
    sides: tuple[list[str], list[str]] = [], []
    for tag, *edges in difflib.SequenceMatcher(None, wanted, got).get_opcodes():
        for side, words in zip(sides, (wanted[edges[0] : edges[1]], got[edges[2] : edges[3]]), strict=True):
            side.append(" ".join(words) if tag == "equal" else f"[{' '.join(words)}]")
    return " ".join(sides[0]), " ".join(sides[1])
