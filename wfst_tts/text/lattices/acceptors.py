"""A user's acceptor, checked and turned into a graph of the space-separated tokens that it spells."""

import math
import random
import sys
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path

import pywrapfst

from wfst_tts.errors import TextError, reraising, warn
from wfst_tts.fst.att import parse_machine
from wfst_tts.fst.symbols import EPSILONS, SILENCE, SPACES, UNKNOWN, is_structure, non_words
from wfst_tts.text.graphs import Edge, trimmed
from wfst_tts.text.user_rules.machines import BRACKETED_LABELS

MAX_ARCS = 200_000  # in the machine, and again in the spellings of its tokens
STANDARD_INPUT = "-"

_Step = tuple[str, float, int]  # what an arc spells, its weight and its target; or the same of a path


def read_acceptor(path: str | Path) -> pywrapfst.Fst:
    """The machine in a binary or AT&T text file, or on standard input if `path` is "-"."""
    data, file = piped_or_stored(path)
    with reraising(ValueError, TextError, file or "standard input"):
        return parse_machine(data, file, expect_acceptor=True)


def piped_or_stored(path: str | Path) -> tuple[bytes, Path | None]:
    """A file's bytes and its path, or for "-" those of standard input and None."""
    file = None if str(path) == STANDARD_INPUT else Path(path)
    name = file or "standard input"
    if file is None and (sys.stdin is None or sys.stdin.isatty()):
        raise TextError(f"{name}: nothing is piped to it; pipe something in, or give a file's name")
    with reraising(OSError, TextError, f"{name}: cannot be read"):
        return sys.stdin.buffer.read() if file is None else file.read_bytes(), file


def token_symbols(fst: pywrapfst.Fst) -> pywrapfst.SymbolTableView | None:
    """The machine's symbol table if each label is a whole token, or None if labels are characters."""
    symbols = _symbols(fst)
    return None if symbols is None or any(map(symbols.member, SPACES)) else symbols


def token_graph(
    fst: pywrapfst.Fst, as_text: bool = False, most_numbers: int | None = None
) -> list[Edge[str]]:
    """One edge for each token, with the acceptor's weights. An empty token says nothing.

    With `as_text`, a recogniser's symbols become the text that they stand for. Where more than
    `most_numbers` strings of digits lead to one state, only a sample of that many is followed.
    """
    machine = _checked(fst)
    symbols = _symbols(fst)
    labels = {arc.ilabel for state in machine.states() for arc in machine.arcs(state)}
    spellings = {label: _spelling(label, symbols) for label in sorted(labels)}
    if as_text and symbols is not None:
        spellings = _as_text(spellings, {symbol for _, symbol in symbols})
    steps = [
        [(spellings[arc.ilabel], float(arc.weight), arc.nextstate) for arc in machine.arcs(state)]
        for state in machine.states()
    ]
    end = len(steps)
    for state in machine.states():
        steps[state].append((" ", float(machine.final(state)), end))
    steps = [[step for step in leaving if step[1] < math.inf] for leaving in steps]
    if token_symbols(fst) is None:
        edges = [edge._replace(label=_decoded(edge.label)) for edge in _spelt_tokens(steps, most_numbers)]
    else:
        edges = [
            Edge(state, target, token.strip(), weight)
            for state, leaving in enumerate(steps)
            for token, weight, target in leaving
        ]
    edges = trimmed(edges, end)
    if not any(edge.label.strip(",") for edge in edges):
        raise TextError("the acceptor accepts no words; give it a path of finite weight that spells some")
    return edges


def _as_text(spellings: dict[int, str], table: set[str]) -> dict[int, str]:
    """A silence is a comma, and other symbols that are not words are nothing."""
    if not (marks := non_words(table)):
        return spellings
    if unknown := sorted(filter(UNKNOWN.fullmatch, spellings.values())):
        warn(
            f"the acceptor has {unknown[0]} for a word that it does not know, so that is left out; "
            "put the word in its place"
        )
    # Capitals mean nothing in a vocabulary that has only capitals: "IT", "US".
    has_case = any(word != word.upper() for word in table - marks - {*EPSILONS, *SPACES})
    texts = {mark: "," if SILENCE.fullmatch(mark) else "" for mark in marks}
    return {label: texts.get(name, name if has_case else name.lower()) for label, name in spellings.items()}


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
    # Kaldi's grammars read #0 and write nothing.
    for side, symbols in ("ipairs", _symbols(fst)), ("opairs", fst.output_symbols() or _symbols(fst)):
        if silent := [(label, 0) for label, name in symbols or () if label and is_structure(name)]:
            machine.relabel_pairs(**{side: silent})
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
        return " " if symbols.find(label) in SPACES else symbols.find(label)
    if BRACKETED_LABELS <= label <= sys.maxunicode:
        raise TextError("the acceptor has a symbol in square brackets; pass its text through pynini.escape()")
    if label > sys.maxunicode or 0xD800 <= label <= 0xDFFF or (label < 32 and chr(label) not in "\t\n\r"):
        raise TextError(
            f"label {label} is not a character; attach the acceptor's table of words or phones with "
            "set_input_symbols() or fstcompile --keep_isymbols, or put it beside AT&T text as NAME.syms"
        )
    return chr(label)


def _spelt_tokens(steps: list[list[_Step]], most_numbers: int | None) -> Iterator[Edge[str]]:
    """Every path from one space to the next."""
    starts, budget, draw = {0}, MAX_ARCS, random.Random(0)
    for start in range(len(steps)):
        paths = [("", 0.0, start)] if start in starts else []
        while paths:
            longer = []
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
                        longer.append((token + character, weight + step_weight, target))
            paths = _fewer_numbers(longer, most_numbers, draw) if most_numbers else longer
            budget += len(longer) - len(paths)


def _fewer_numbers(paths: list[_Step], most: int, draw: random.Random) -> list[_Step]:
    """A tenth of those kept are the roundest, since only they end in words such as "thousand"."""
    kept: list[_Step] = []
    numbers: dict[int, list[_Step]] = defaultdict(list)
    for path in paths:
        (numbers[path[2]] if path[0][-1:].isdigit() else kept).append(path)
    for alike in numbers.values():
        if len(alike) > most:
            draw.shuffle(alike)
            roundest = sorted(alike, key=lambda path: len(path[0].rstrip("0.,")))[: most // 10]
            alike[:] = dict.fromkeys(roundest + alike)
        kept += alike[:most]
    return kept


def _decoded(token: str) -> str:
    """Labels that make valid UTF-8 are bytes; any others are code points already."""
    try:
        return token.encode("latin-1").decode("utf-8")
    except UnicodeError:
        return token
