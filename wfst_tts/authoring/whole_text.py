"""A user's rules as one transducer of whole texts, which is how kaldifst and sherpa-onnx apply a rule.

They compose all of a text's bytes with the rule and print the shortest path, so a rule must copy whatever it
does not rewrite. The machine made here does what `Rewriter` does as it runs: from each token in turn, it
rewrites the longest stretch that the rule accepts.
"""

import string
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, reduce
from typing import NamedTuple

import pynini
import pywrapfst
from pynini.lib import byte, utf8
from pynini.lib.pynutil import delete, insert

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import escape
from wfst_tts.text.normalization.characters import APOSTROPHE, DIGIT, LETTER, Tokens, fold
from wfst_tts.text.rules import one_of
from wfst_tts.text.spans import FINAL_END
from wfst_tts.text.user_rules.rewriter import Rewriter

BYTES = range(1, 256)
ASCII_LETTERS = frozenset(string.ascii_letters.encode())
# Labels beyond the bytes: where a match may start and end, and where one does.
MAY_START, MAY_END, OPEN, CLOSE = range(256, 260)
FIRST_TAG = 260  # of the labels that name a character's class
LAST_SYMBOL = 0x1FFFF  # beyond which Unicode has ideographs, and no punctuation


def whole_text(stage: Rewriter, endings: Sequence[str]) -> pynini.Fst:
    """The byte transducer that applies `stage` to any UTF-8 text. `endings` may follow a match: "'s"."""
    if stage.role:
        raise GrammarError(
            f"{stage.name}: it is a {stage.role} of markup, whose fields are put in order as it runs, so it "
            "cannot be written as a rule for whole texts; compile it to a plain .far"
        )
    rule = _over_bytes(stage)
    if any(a.olabel == ord(FINAL_END) != a.ilabel for state in rule.states() for a in rule.arcs(state)):
        raise GrammarError(
            f"{stage.name}: it gives final words, letters or phones, which a rule for whole texts has no way "
            "to mark; leave those rows out, or compile it to a plain .far"
        )
    rewrite = (byte.BYTE | _label(OPEN) + rule + _label(CLOSE)).star
    return cascade([_token_edges(tuple(endings)), _LongestMatches(rule).fst, rewrite, _spacing()])


def cascade(stages: Iterable[pynini.Fst]) -> pynini.Fst:
    """The stages as one machine, sorted on its input labels."""
    return reduce(pynini.compose, stages).arcsort("ilabel")


def _label(number: int) -> pynini.Fst:
    return pynini.accep(f"[{number}]")


def _over_bytes(stage: Rewriter) -> pynini.Fst:
    rule = pynini.Fst.from_pywrapfst(pywrapfst.convert(stage.fst, "vector"))
    if stage.token_type == "byte":
        return rule
    labels = {n for state in rule.states() for arc in rule.arcs(state) for n in (arc.ilabel, arc.olabel)}
    characters = [escape(chr(label)) for label in labels - {0} if unicodedata.category(chr(label)) != "Cs"]
    decoder = pynini.string_map(characters, input_token_type="byte", output_token_type="utf8").star
    return decoder @ rule @ pynini.invert(decoder)


def _character_classes() -> dict[str, pynini.Fst]:
    """The acceptor of each class of character. Unassigned ones count as letters, which keeps it small."""
    assigned = "".join(
        char
        for char in map(chr, range(1, LAST_SYMBOL))
        if unicodedata.category(char) not in ("Cn", "Cs", "Co")
    )
    members: dict[str, list[str]] = {}
    for char, shape in zip(assigned, Tokens(fold(assigned)).shapes, strict=True):
        if shape in (DIGIT, APOSTROPHE):
            members.setdefault(shape, []).append(char)
        elif shape != LETTER:
            kind = "$" if unicodedata.category(char) == "Sc" else "." if char in ".,:/" else "*"
            members.setdefault("%" if char in "%‰°" else kind, []).append(char)
    classes = {name: one_of(characters) for name, characters in members.items()}
    return classes | {LETTER: utf8.VALID_UTF8_CHAR - pynini.union(*classes.values()).optimize()}


@cache
def _token_edges(endings: tuple[str, ...]) -> pynini.Fst:
    """Marks where a match may start and end: at the edges of tokens, but not inside a number."""
    classes = _character_classes()
    tags = {name: _label(number) for number, name in enumerate(classes, FIRST_TAG)}
    start, end, any_tag = _label(MAY_START), _label(MAY_END), pynini.union(*tags.values())
    anything = (byte.BYTE | start | end | any_tag).star.optimize()
    marks = (start | end).star

    def tagged(names: str) -> pynini.Fst:
        return reduce(pynini.concat, (marks + tags[n] + byte.BYTE.plus + tags[n] + marks for n in names))

    def unmarked(mark: pynini.Fst, *places: tuple[str, str]) -> Iterator[pynini.Fst]:
        return (
            pynini.cdrewrite(delete(mark), tagged(left), tagged(right), anything) for left, right in places
        )

    # Every character is first marked on both sides, and tagged so that the contexts are small.
    characters = (insert(start + tags[n]) + classes[n] + insert(tags[n] + end) for n in classes)
    stages = [
        *unmarked(start | end, ("a", "a"), ("0", "0"), ("a", "'a"), ("a'", "a")),
        *unmarked(start, ("$", "0"), ("0.", "0")),
        *unmarked(end, ("0", "%"), ("0", ".0")),
        pynini.cdrewrite(delete(any_tag), "", "", anything),
    ]
    if endings:
        forms = {form.replace("'", mark) for e in endings for form in (e, e.upper()) for mark in "'’"}
        stages.append(pynini.cdrewrite(insert(end), byte.BYTE, one_of(forms) + end, anything))
    edges = pynini.union(*characters).star
    for stage in stages:
        edges = (edges @ stage).optimize()
    return edges


def _spacing() -> pynini.Fst:
    """Takes out the brackets of the matches, leaving a space where two words would join: "R&D"."""
    brackets = _label(OPEN) | _label(CLOSE)
    anything = (byte.BYTE | brackets).star.optimize()
    alphanumeric = byte.ALNUM | one_of(filter(str.isalpha, map(chr, range(0xC0, 0x500))))
    parted = pynini.cdrewrite(insert(" "), alphanumeric, brackets.plus + alphanumeric, anything)
    return (parted @ (byte.BYTE | delete(brackets)).star).optimize()


class _RuleState(NamedTuple):
    """States of the acceptor of what the rule reads."""

    match: int | None  # that of the match being read
    passed: frozenset[int]  # those of the earlier or longer matches that were passed over, and so must fail
    # No edge falls between two letters. Knowing that here saves following a match from every letter.
    in_word: bool = False
    word_ended: bool = False


class _LongestMatches:
    """`fst` reads a text with its token edges marked, and brackets its leftmost longest matches."""

    def __init__(self, rule: pynini.Fst) -> None:
        domain = pynini.determinize(pynini.arcmap(rule, map_type="rmweight").project("input").rmepsilon())
        domain.minimize()
        zero = pynini.Weight.zero("tropical")
        self._finals = {state for state in domain.states() if domain.final(state) != zero}
        self._steps = [
            {arc.ilabel: arc.nextstate for arc in domain.arcs(state) if arc.ilabel != ord("\n")}
            for state in domain.states()
        ]
        self._start = len(self._steps)  # a state of its own, since no match starts with a space
        self._steps.append({n: to for n, to in self._steps[domain.start()].items() if n != ord(" ")})
        self.fst = pynini.Fst()
        self._states: dict[_RuleState, int] = {}
        self._waiting: list[_RuleState] = []
        self._copying = cache(self._copying_state)
        self.fst.set_start(self._state(_RuleState(None, frozenset())))
        while self._waiting:
            self._expand(self._waiting.pop())

    def _expand(self, place: _RuleState) -> None:
        source, (match, passed, in_word, word_ended) = self._states[place], place
        at_edge = place._replace(in_word=False, word_ended=in_word or word_ended)
        arcs = []
        if match is None:
            labels = frozenset(label for state in passed for label in self._steps[state])
            self.fst.set_final(source).add_arc(source, pynini.Arc(0, 0, 0, self._copying(labels)))
            arcs.append((MAY_START, OPEN, at_edge._replace(match=self._start)))
            arcs.append((MAY_START, 0, at_edge._replace(passed=passed | {self._start})))
        else:
            labels = frozenset(self._steps[match])
            arcs.append((MAY_START, 0, at_edge))
        if self._finals.isdisjoint(passed):
            arcs.append((MAY_END, 0, at_edge))
            if match is not None and match in self._finals:
                arcs.append((MAY_END, CLOSE, at_edge._replace(match=None, passed=passed | {match})))
        for label in labels - ASCII_LETTERS if word_ended else labels:
            alive = frozenset(self._steps[state][label] for state in passed if label in self._steps[state])
            further = None if match is None else self._steps[match][label]
            arcs.append((label, label, _RuleState(further, alive, in_word=label in ASCII_LETTERS)))
        for read, written, target in arcs:
            self.fst.add_arc(source, pynini.Arc(read, written, 0, self._state(target)))

    def _state(self, place: _RuleState) -> int:
        if place not in self._states:
            self._states[place] = self.fst.add_state()
            self._waiting.append(place)
        return self._states[place]

    def _copying_state(self, others: frozenset[int]) -> int:
        """A state that copies any byte but these. Sharing it saves some 250 arcs at each state of a table."""
        state = self.fst.add_state()
        for label in BYTES:
            if label not in others:
                self.fst.add_arc(state, pynini.Arc(label, label, 0, self.fst.start()))
        return state
