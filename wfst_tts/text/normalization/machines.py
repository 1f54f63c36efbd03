"""Checking a user's transducer, and telling whether its labels are bytes or code points."""

import sys

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType
from wfst_tts.text.normalization.recognizer import const_bytes

BRACKETED_LABELS = 0xF0000  # where Pynini and Thrax number the symbols that they make from "[name]"
_LEADS, _CONTINUATIONS = range(0xC2, 0xF5), range(0x80, 0xC0)  # of a character in UTF-8


def checked(fst: pywrapfst.Fst, name: str) -> tuple[bytes, TokenType]:
    """The machine as a const FST that is sorted on its input labels, and its token type."""
    if fst.arc_type() != "standard":
        raise GrammarError(
            f"{name}: it has {fst.arc_type()} arcs; convert it to standard (tropical) ones with "
            'pynini.arcmap(fst, map_type="to_std") or fstmap --map_type=to_std'
        )
    machine = pywrapfst.convert(fst, "vector")
    if machine.start() < 0 or machine.connect().start() < 0:
        raise GrammarError(
            f"{name}: it is empty, so it accepts nothing; look for a composition whose sides do not meet, "
            "such as of a byte machine with a UTF-8 one"
        )
    arcs = [
        (state, a.ilabel, a.olabel, a.nextstate) for state in machine.states() for a in machine.arcs(state)
    ]
    sides = [(s, i, t) for s, i, _, t in arcs], [(s, o, t) for s, _, o, t in arcs]
    for side, symbols in zip(sides, (fst.input_symbols(), fst.output_symbols()), strict=True):
        _check_labels({label for _, label, _ in side} - {0}, symbols, name)
    if not machine.set_input_symbols(None).set_output_symbols(None).verify():
        raise GrammarError(f"{name}: it has a weight that is not a number, or is damaged; build it again")
    return const_bytes(machine), "byte" if all(map(_spells_bytes, sides)) else "utf8"


def _check_labels(labels: set[int], symbols: pywrapfst.SymbolTableView | None, name: str) -> None:
    remedy = "rules rewrite characters, so compile them from strings, as bytes or UTF-8"
    for label in sorted(labels):
        symbol = symbols.find(label) if symbols is not None and symbols.member(label) else ""
        if BRACKETED_LABELS <= label <= sys.maxunicode:
            raise GrammarError(
                f"{name}: it has a symbol in square brackets; pass its text through pynini.escape()"
            )
        if not 0 < label <= sys.maxunicode:
            raise GrammarError(f"{name}: label {label} is not a character; {remedy}")
        if symbol and not symbol.startswith("<") and symbol != chr(label):
            raise GrammarError(f"{name}: its symbol table makes label {label} {symbol!r}; {remedy}")
    if labels and max(labels) < ord(" ") and not labels & set(b"\t\n\r"):
        raise GrammarError(f"{name}: its labels are not characters; {remedy}")


def _spells_bytes(arcs: list[tuple[int, int, int]]) -> bool:
    """Whether one side's (source, label, target) arcs can be UTF-8: every lead byte is continued."""
    labels = {label for _, label, _ in arcs}
    if max(labels, default=0) > 0xFF or (labels.isdisjoint(_LEADS) and not labels.isdisjoint(_CONTINUATIONS)):
        return False
    continuing = {source for source, label, _ in arcs if label in _CONTINUATIONS}
    silent_sources: dict[int, list[int]] = {}
    for source, label, target in arcs:
        if not label:
            silent_sources.setdefault(target, []).append(source)
    waiting = list(continuing)
    while waiting:
        found = set(silent_sources.get(waiting.pop(), ())) - continuing
        continuing |= found
        waiting += found
    return all(target in continuing for _, label, target in arcs if label in _LEADS)
