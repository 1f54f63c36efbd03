"""Applying a user's text-to-text transducer: what it changed, and what else it offered."""

import difflib
import re
from bisect import bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from math import inf
from string import digits
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType, from_labels, text_acceptor
from wfst_tts.text.normalization.characters import Tokens, fold
from wfst_tts.text.normalization.outputs import MAX_READINGS, WEIGHT_DIGITS, Output, output_lattice
from wfst_tts.text.normalization.recognizer import Recognizer
from wfst_tts.text.user_rules.number_bounds import Number, numbers, overlap, reads_a_part
from wfst_tts.text.user_rules.token_markup import Role

SHORTEST_STAND_IN = 4  # digits, so that it is not taken for a number that a rule writes

_WORD_OR_MARK = re.compile(r"\w+|\W")
_SPACE = ord(" ")


class Edit(NamedTuple):
    """A stretch of the new text, and the stretch of the old that it replaces."""

    start: int
    end: int
    old_start: int
    old_end: int


class Rewordings(NamedTuple):
    """A stretch of the new text, and the others that could stand there, with their extra weights."""

    start: int
    end: int
    others: list[Output]


@dataclass
class Rewriting:
    """The lightest new text for an old one."""

    text: str = ""
    edits: list[Edit] = field(default_factory=list)
    choices: list[Rewordings] = field(default_factory=list)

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
    Neither reads a part of a number as if it stood alone.
    """

    def __init__(self, name: str, machine: bytes, token_type: TokenType, role: Role = "") -> None:
        """`machine` is a const FST, sorted on its input labels."""
        self.name = name
        self.fst = pywrapfst.Fst.read_from_string(machine)
        self.token_type: TokenType = token_type
        self.role: Role = role
        self.recognizer = Recognizer([machine], token_type)

    def rewrite(self, old: str, endings: tuple[str, ...] = (), phrases: Sequence[range] = ()) -> Rewriting:
        """`old` rewritten. A match may end inside a word only before one of the `endings`.

        `phrases` are the stretches of `old` that the pack would read as one, such as "747 kg".
        """
        new, done = Rewriting(), 0
        tokens = Tokens(fold(old), endings)
        found = list(numbers(tokens.text, phrases))
        for start, end in self._matches(old, tokens, found):
            written = old[start:end]
            new.text += old[done:start]
            begins = len(new.text)
            # "R&D" must not become "RandD".
            new.text += " " * (old[start - 1 : start].isalnum() and not written[0].isalnum())
            for (best, _), *others in self._sparing(old, range(start, end), found):
                if others:
                    new.choices.append(Rewordings(len(new.text), len(new.text) + len(best), others))
                new.text += best
            new.text += " " * (
                old[end : end + 1].isalnum() and not written[-1].isalnum() and new.text[-1:].isalnum()
            )
            new.edits += _edits(written, new.text[begins:], start, begins)
            done = end
        new.text += old[done:]
        return new

    def lightest(self, written: str) -> str:
        """What the lightest path writes for all of `written`."""
        lattice = pywrapfst.compose(text_acceptor(written, self.token_type), self.fst)
        path = pywrapfst.shortestpath(lattice).topsort()
        return self._text([arc.olabel for state in path.states() for arc in path.arcs(state)], written)

    def _matches(self, text: str, tokens: Tokens, found: Sequence[Number]) -> Iterator[tuple[int, int]]:
        done = 0
        for start, _ in tokens.ranges(0, len(text)):
            if start >= done:
                for length, _ in reversed(self.recognizer.matches(text[start:].partition("\n")[0])):
                    match = range(start, start + length)
                    if tokens.may_end(match.stop) and not any(self._splits(text, match, n) for n in found):
                        yield start, (done := match.stop)
                        break

    def _splits(self, text: str, match: range, number: Number) -> bool:
        """Whether a match takes some of a number's figures and leaves some of the number."""
        if not (shared := overlap(match, number.figures)):
            return False
        written = text[match.start : match.stop]
        whole = number.signed if any(map(str.isalpha, written)) else number.phrase
        if overlap(match, whole) == whole:
            return False
        # Figures that are only copied are a context: "Pl. 5" may become "platform 5" in "Pl. 5.1".
        figures = text[shared.start : match.stop]
        return match.start >= whole.start or not self.lightest(written).endswith(figures)

    def _sparing(self, text: str, match: range, found: Sequence[Number]) -> list[list[Output]]:
        """The segments of a match, with the numbers left as they are of which it would read only a part.

        Other figures stand in for such a number, so that the rule's contexts still see one there.
        """
        written, hidden = text[match.start : match.stop], {}
        for number in reversed(found):
            if overlap(match, number.figures) != number.figures or not reads_a_part(
                text, number, self._changes
            ):
                continue
            start, end = number.figures.start - match.start, number.figures.stop - match.start
            for digit in digits:
                stand_in = digit * max(end - start, SHORTEST_STAND_IN)
                while stand_in in written:
                    stand_in += digit
                masked = written[:start] + stand_in + written[end:]
                if self.lightest(masked).count(stand_in) == 1 and not self._changes(stand_in):
                    written, hidden[stand_in] = masked, written[start:end]
                    break
        segments = list(self._segments(written))
        if not hidden:
            return segments
        stand_ins = re.compile("|".join(sorted(hidden, key=len, reverse=True)))
        return [[(stand_ins.sub(lambda m: hidden[m[0]], w), weight) for w, weight in s] for s in segments]

    def _changes(self, written: str) -> list[str]:
        """The other wordings that the rule has for `written` when it stands alone."""
        for alone in f" {written} ", written:
            if any(length == len(alone) for length, _ in self.recognizer.matches(alone)):
                parts = list(self._segments(alone))
                best = [options[0][0] for options in parts]
                wordings = (
                    "".join((*best[:at], text, *best[at + 1 :])).strip()
                    for at, options in enumerate(parts)
                    for text, _ in options
                )
                return [wording for wording in wordings if wording != written]
        return []

    def _lattice(self, written: str) -> pywrapfst.MutableFst:
        return output_lattice(written, self.fst, self.token_type)

    def _text(self, labels: Sequence[int], written: str) -> str:
        try:
            return from_labels(labels, self.token_type)
        except ValueError:
            raise GrammarError(
                f"{self.name}: what it writes for {written[:40]!r} is not text; build all of it with "
                'one token_type, "byte" or "utf8"'
            ) from None

    def _segments(self, written: str) -> Iterator[list[Output]]:
        """The wordings, lightest first, of each part of the output. Parts end where all wordings meet."""
        lattice = self._lattice(written)
        if lattice.properties(pywrapfst.CYCLIC, True):
            raise GrammarError(
                f"{self.name}: it is cyclic, with endless readings of {written[:40]!r}; "
                "bound what it inserts, as in pynini.closure(fst, 0, 2)"
            )
        if not lattice.properties(pywrapfst.STRING, True):
            lattice = pywrapfst.determinize(lattice).minimize()
        for paths in _cut_paths(lattice.topsort()):
            options = [(self._text(labels, written), weight) for weight, labels in paths]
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
