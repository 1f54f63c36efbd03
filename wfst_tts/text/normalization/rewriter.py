"""Applying a user's text-to-text transducer: what it changed, and what else it offered."""

import difflib
import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import inf
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType, from_labels
from wfst_tts.text.normalization.characters import Tokens, fold
from wfst_tts.text.normalization.outputs import MAX_READINGS, WEIGHT_DIGITS, Output, output_lattice
from wfst_tts.text.normalization.recognizer import Recognizer

_WORD_OR_MARK = re.compile(r"\w+|\W")
_SPACE = ord(" ")


class Edit(NamedTuple):
    """A stretch of the new text, and the stretch of the old that it replaces."""

    start: int
    end: int
    old_start: int
    old_end: int


class Choice(NamedTuple):
    """A stretch of the new text, and the others that could stand there, with their extra weights."""

    start: int
    end: int
    others: list[Output]


@dataclass
class Rewriting:
    """The lightest new text for an old one."""

    text: str = ""
    edits: list[Edit] = field(default_factory=list)
    choices: list[Choice] = field(default_factory=list)

    def origin(self, start: int, end: int) -> tuple[int, int]:
        """The stretch of the old text that `text[start:end]` came from."""
        return self._origin(start)[0], self._origin(end - 1)[1]

    def _origin(self, at: int) -> tuple[int, int]:
        before = bisect_right(self.edits, at, key=lambda edit: edit.start)
        edit = self.edits[before - 1] if before else Edit(0, 0, 0, 0)
        if at < edit.end:
            return edit.old_start, edit.old_end
        return at - edit.end + edit.old_end, at - edit.end + edit.old_end + 1


class Rewriter:
    """Rewrites the longest stretch that its transducer accepts, from each token of a line in turn.

    So a `cdrewrite` rule takes a whole line at once, and a bare `string_map` takes the phrases that it lists.
    """

    def __init__(self, name: str, machine: bytes, token_type: TokenType) -> None:
        """`machine` is a const FST, sorted on its input labels."""
        self.name = name
        self.fst = pywrapfst.Fst.read_from_string(machine)
        self.token_type: TokenType = token_type
        self._recognizer = Recognizer([machine], token_type)

    def rewrite(self, old: str, endings: tuple[str, ...] = ()) -> Rewriting:
        """`old` rewritten. A match may end inside a word only before one of the `endings`."""
        new, done = Rewriting(), 0
        for start, end in self._matches(old, endings):
            written = old[start:end]
            new.text += old[done:start]
            begins = len(new.text)
            # "R&D" must not become "RandD".
            new.text += " " * (old[start - 1 : start].isalnum() and not written[0].isalnum())
            for (best, _), *others in self._segments(written):
                if others:
                    new.choices.append(Choice(len(new.text), len(new.text) + len(best), others))
                new.text += best
            new.text += " " * (
                old[end : end + 1].isalnum() and not written[-1].isalnum() and new.text[-1:].isalnum()
            )
            new.edits += _edits(written, new.text[begins:], start, begins)
            done = end
        new.text += old[done:]
        return new

    def _matches(self, text: str, endings: tuple[str, ...]) -> Iterator[tuple[int, int]]:
        tokens, done = Tokens(fold(text), endings), 0
        for start, _ in tokens.ranges(0, len(text)):
            if start >= done:
                found = self._recognizer.matches(text[start:].partition("\n")[0])
                ends = [start + length for length, _ in found if tokens.may_end(start + length)]
                if ends:
                    yield start, (done := ends[-1])

    def _segments(self, written: str) -> Iterator[list[Output]]:
        """The wordings, lightest first, of each part of the output. Parts end where all wordings meet."""
        lattice = output_lattice(written, self.fst, self.token_type)
        if lattice.properties(pywrapfst.CYCLIC, True):
            raise GrammarError(
                f"{self.name}: it is cyclic, with endless readings of {written[:40]!r}; "
                "bound what it inserts, as in pynini.closure(fst, 0, 2)"
            )
        if not lattice.properties(pywrapfst.STRING, True):
            lattice = pywrapfst.determinize(lattice).minimize()
        for paths in _cut_paths(lattice.topsort()):
            try:
                options = [(from_labels(labels, self.token_type), weight) for weight, labels in paths]
            except ValueError:
                raise GrammarError(
                    f"{self.name}: what it writes for {written[:40]!r} is not text; build all of it with "
                    'one token_type, "byte" or "utf8"'
                ) from None
            # Of tied wordings, the user most likely meant the one that changes something.
            options.sort(key=lambda option: (round(option[1], WEIGHT_DIGITS), option[0] in written))
            yield [(text, round(weight - options[0][1], WEIGHT_DIGITS)) for text, weight in options]


def _cut_paths(lattice: pywrapfst.Fst) -> Iterator[list[tuple[float, tuple[int, ...]]]]:
    """The lightest paths from each cut of a sorted lattice to the next: a state that every path visits."""
    end = lattice.num_states()
    arriving: dict[int, list[tuple[float, tuple[int, ...]]]] = {0: [(0.0, ())]}
    for state in range(end):
        paths = sorted(arriving.pop(state))[:MAX_READINGS]
        if not arriving and all(labels[-1:] == (_SPACE,) for _, labels in paths):
            yield paths
            paths = [(0.0, ())]
        for arc in lattice.arcs(state):
            step = float(arc.weight)
            longer = [(weight + step, (*labels, arc.olabel)) for weight, labels in paths]
            arriving.setdefault(arc.nextstate, []).extend(longer)
        if (final := float(lattice.final(state))) < inf:
            arriving.setdefault(end, []).extend((weight + final, labels) for weight, labels in paths)
    yield sorted(arriving.get(end, [(0.0, ())]))[:MAX_READINGS]


def _edits(old: str, new: str, old_at: int, new_at: int) -> Iterator[Edit]:
    """Where the words of `new` differ from those of `old`."""
    if old == new:
        return
    olds, news = list(_WORD_OR_MARK.finditer(old)), list(_WORD_OR_MARK.finditer(new))
    old_edges = [old_at + match.start() for match in olds] + [old_at + len(old)]
    new_edges = [new_at + match.start() for match in news] + [new_at + len(new)]
    matcher = difflib.SequenceMatcher(" ".__eq__, [m[0] for m in olds], [m[0] for m in news], autojunk=False)
    for tag, old_first, old_last, first, last in matcher.get_opcodes():
        if tag != "equal":
            yield Edit(new_edges[first], new_edges[last], old_edges[old_first], old_edges[old_last])
