"""Checking a user's transducer, and telling what its labels are: bytes, code points or symbols."""

import sys
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.escaping import TokenType
from wfst_tts.fst.parsing import const_bytes
from wfst_tts.text.user_rules.symbol_spelling import Side, needs_spelling, spelt
from wfst_tts.text.user_rules.token_markup import Role, role

BRACKETED_LABELS = 0xF0000  # where Pynini and Thrax number the symbols that they make from "[name]"
_LEADS, _CONTINUATIONS = range(0xC2, 0xF5), range(0x80, 0xC0)  # of a character in UTF-8
_SIDES: tuple[Side, Side] = "input", "output"
_CLOSE_SIGMA = "cdrewrite's sigma must be closed, as in byte.BYTE.star or pynini.closure(sigma)"

_Arcs = list[tuple[int, int, int]]  # the source, label and target of each, on one side


class Checked(NamedTuple):
    """A transducer of text."""

    machine: bytes  # a const FST, sorted on its input labels
    token_type: TokenType
    role: Role


def checked(fst: pywrapfst.Fst, name: str) -> Checked:
    """The machine as a `Rewriter` takes it. Raises GrammarError if it cannot rewrite text."""
    if fst.arc_type() != "standard":
        raise GrammarError(
            f"{name}: it has {fst.arc_type()} arcs; convert it to standard (tropical) ones with "
            'pynini.arcmap(fst, map_type="to_std") or fstmap --map_type=to_std'
        )
    machine = pywrapfst.convert(fst, "vector")
    if machine.start() < 0 or machine.connect().start() < 0:
        raise GrammarError(
            f"{name}: it is empty, so it accepts nothing; look for a composition whose sides do not meet, "
            f"such as of a byte machine with a UTF-8 one. Also, {_CLOSE_SIGMA}"
        )
    sides = _sides(machine)
    tables = fst.input_symbols(), fst.output_symbols()
    machine.set_input_symbols(None).set_output_symbols(None)
    if any(map(needs_spelling, map(_labels, sides), tables)):
        machine = _over_text(machine, sides, tables, name)
        sides = _sides(machine)
    read, written = map(_labels, sides)
    if not read:
        raise GrammarError(f"{name}: it reads only the empty string, so it can never apply; {_CLOSE_SIGMA}")
    for labels in read, written:
        _check_labels(labels, name)
    if not machine.verify():
        raise GrammarError(f"{name}: it has a weight that is not a number, or is damaged; build it again")
    token_type: TokenType = "byte" if all(map(_spells_bytes, sides)) else "utf8"
    return Checked(const_bytes(machine), token_type, role(machine, read | written))


def _sides(machine: pywrapfst.Fst) -> tuple[_Arcs, _Arcs]:
    arcs = [
        (state, a.ilabel, a.olabel, a.nextstate) for state in machine.states() for a in machine.arcs(state)
    ]
    return [(s, i, t) for s, i, _, t in arcs], [(s, o, t) for s, _, o, t in arcs]


def _labels(arcs: _Arcs) -> set[int]:
    return {label for _, label, _ in arcs} - {0}


def _over_text(
    machine: pywrapfst.MutableFst,
    sides: tuple[_Arcs, _Arcs],
    tables: tuple[pywrapfst.SymbolTableView | None, pywrapfst.SymbolTableView | None],
    name: str,
) -> pywrapfst.MutableFst:
    """The machine with the symbols of one side or both spelt out, as the other side spells its text."""
    is_symbolic = [needs_spelling(_labels(arcs), table) for arcs, table in zip(sides, tables, strict=True)]
    # Only its table's other symbols show what a side is that has nothing but "<s>" and the like.
    for at, (arcs, table) in enumerate(zip(sides, tables, strict=True)):
        is_symbolic[at] |= table is not None and all(table.find(n).startswith("<") for n in _labels(arcs))
    as_bytes = all(symbolic or _spells_bytes(arcs) for symbolic, arcs in zip(is_symbolic, sides, strict=True))
    for side, arcs, table, other, symbolic in zip(
        _SIDES, sides, tables, tables[::-1], is_symbolic, strict=True
    ):
        labels = _labels(arcs)
        if table is not None and symbolic:
            machine = spelt(machine, side, labels, table, "byte" if as_bytes else "utf8", name)
        elif table is None and other is not None and labels and all(map(other.member, labels)):
            raise GrammarError(
                f"{name}: its {side} side has no symbol table, so its labels may be symbols or characters; "
                f"attach one with set_{side}_symbols() or fstcompile --keep_{side[0]}symbols"
            )
    return machine


def _check_labels(labels: set[int], name: str) -> None:
    remedy = (
        "compile it from strings, or attach its symbol tables with set_input_symbols() and "
        "set_output_symbols(), or fstcompile --keep_isymbols --keep_osymbols. For AT&T text, put them "
        "beside it as NAME.syms, or NAME.isyms and NAME.osyms"
    )
    for label in sorted(labels):
        if BRACKETED_LABELS <= label <= sys.maxunicode:
            raise GrammarError(
                f"{name}: it has a symbol in square brackets; pass its text through pynini.escape()"
            )
        if not 0 < label <= sys.maxunicode:
            raise GrammarError(f"{name}: label {label} is not a character; {remedy}")
    if labels and max(labels) < ord(" ") and not labels & set(b"\t\n\r"):
        raise GrammarError(f"{name}: its labels are not characters; {remedy}")


def _spells_bytes(arcs: _Arcs) -> bool:
    """Whether one side's arcs can be UTF-8: every lead byte is continued."""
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
