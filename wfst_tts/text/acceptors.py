"""A user's acceptor, checked and turned into a graph of the space-separated tokens that it spells."""

import math
import sys
from collections.abc import Iterator
from pathlib import Path

import pywrapfst

from wfst_tts.errors import TextError
from wfst_tts.fst.parsing import parse_fst
from wfst_tts.text.graphs import Edge, trimmed
from wfst_tts.text.normalization.machines import BRACKETED_LABELS

MAX_ARCS = 200_000  # in the machine, and again in the spellings of its tokens
_SPACE_SYMBOLS = (" ", "<space>", "<SPACE>")
_FST_MAGIC = (2125659606).to_bytes(4, "little")

_Step = tuple[str, float, int]  # what an arc spells, its weight and its target


def read_acceptor(path: str | Path) -> pywrapfst.Fst:
    """The machine in an OpenFst binary file."""
    try:
        data = Path(path).read_bytes()
    except OSError as error:
        raise TextError(f"{path}: cannot be read: {error.strerror}") from error
    if not data.startswith(_FST_MAGIC):
        raise TextError(f"{path}: not a binary FST; write it with Fst.write(), or compile it with fstcompile")
    try:
        return parse_fst(data)
    except ValueError as error:
        raise TextError(
            f"{path}: the FST is damaged or of an unknown type ({error}); write it again"
        ) from error


def token_symbols(fst: pywrapfst.Fst) -> pywrapfst.SymbolTableView | None:
    """The machine's symbol table if each label is a whole token, or None if labels are characters."""
    symbols = _symbols(fst)
    return None if symbols is None or any(map(symbols.member, _SPACE_SYMBOLS)) else symbols


def token_graph(fst: pywrapfst.Fst) -> list[Edge[str]]:
    """One edge for each token, with the acceptor's weights. An empty token says nothing."""
    machine = _checked(fst)
    symbols = _symbols(fst)
    steps = [
        [(_spelling(arc.ilabel, symbols), float(arc.weight), arc.nextstate) for arc in machine.arcs(state)]
        for state in machine.states()
    ]
    end = len(steps)
    for state in machine.states():
        steps[state].append((" ", float(machine.final(state)), end))
    steps = [[step for step in leaving if step[1] < math.inf] for leaving in steps]
    if token_symbols(fst) is None:
        edges = [edge._replace(label=_decoded(edge.label)) for edge in _spelt_tokens(steps)]
    else:
        edges = [
            Edge(state, target, token.strip(), weight)
            for state, leaving in enumerate(steps)
            for token, weight, target in leaving
        ]
    edges = trimmed(edges, end)
    if not any(edge.label for edge in edges):
        raise TextError("the acceptor accepts no words; give it a path of finite weight that spells some")
    return edges


def _symbols(fst: pywrapfst.Fst) -> pywrapfst.SymbolTableView | None:
    symbols = fst.input_symbols()
    return fst.output_symbols() if symbols is None else symbols


def _checked(fst: pywrapfst.Fst) -> pywrapfst.MutableFst:
    """A copy in topological order, without dead ends or epsilons."""
    if fst.arc_type() != "standard":
        raise TextError(
            f"the acceptor has {fst.arc_type()} arcs; convert it to standard (tropical) ones with "
            'pynini.arcmap(fst, map_type="to_std") or fstmap --map_type=to_std'
        )
    machine = pywrapfst.convert(fst, "vector").connect()
    if machine.num_states() == 0:
        raise TextError(
            "the acceptor is empty; give it a start state and a path to a final state "
            "(composing a byte machine with a UTF-8 one leaves none)"
        )
    if not machine.properties(pywrapfst.ACCEPTOR, True):
        raise TextError('the machine is a transducer; choose the side to speak with fst.project("output")')
    if machine.properties(pywrapfst.CYCLIC, True):
        raise TextError("the acceptor is cyclic; bound its repetitions, as in pynini.closure(fst, 1, 3)")
    if sum(map(machine.num_arcs, machine.states())) > MAX_ARCS:
        raise TextError(f"the acceptor has over {MAX_ARCS:,} arcs; optimize() or prune() it")
    if not machine.set_input_symbols(None).set_output_symbols(None).verify():
        raise TextError("the acceptor has a negative label or a weight that is not a number; remove it")
    return machine.rmepsilon().topsort()


def _spelling(label: int, symbols: pywrapfst.SymbolTableView | None) -> str:
    if symbols is not None:
        if not symbols.member(label):
            raise TextError(f"label {label} is not in the acceptor's symbol table; attach the right table")
        return " " if symbols.find(label) in _SPACE_SYMBOLS else symbols.find(label)
    if BRACKETED_LABELS <= label <= sys.maxunicode:
        raise TextError("the acceptor has a symbol in square brackets; pass its text through pynini.escape()")
    if label > sys.maxunicode or 0xD800 <= label <= 0xDFFF or (label < 32 and chr(label) not in "\t\n\r"):
        raise TextError(
            f"label {label} is not a character; attach the acceptor's table of words or phones with "
            "set_input_symbols() or fstcompile --keep_isymbols"
        )
    return chr(label)


def _spelt_tokens(steps: list[list[_Step]]) -> Iterator[Edge[str]]:
    """Every path from one space to the next."""
    starts, budget = {0}, MAX_ARCS
    for start in range(len(steps)):
        paths = [("", 0.0, start)] if start in starts else []
        for token, weight, state in paths:
            budget -= len(steps[state])
            if budget < 0:
                raise TextError(
                    f"the acceptor's words take over {MAX_ARCS:,} arcs to spell out; "
                    "offer fewer, or put spaces between the parts that vary"
                )
            for character, step_weight, target in steps[state]:
                if character in " \t\n\r":
                    starts.add(target)
                    yield Edge(start, target, token, weight + step_weight)
                else:
                    paths.append((token + character, weight + step_weight, target))


def _decoded(token: str) -> str:
    """Labels that make valid UTF-8 are bytes; any others are code points already."""
    try:
        return token.encode("latin-1").decode("utf-8")
    except UnicodeError:
        return token
