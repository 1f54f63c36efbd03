"""Reading machines in AT&T text format, as `fstprint` writes them and `fstcompile` reads them."""

import math
import re
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import pywrapfst

from wfst_tts.errors import TextError, reraising
from wfst_tts.fst.parsing import FST_MAGIC, FstTypeError, parse_fst
from wfst_tts.fst.symbols import EPSILONS
from wfst_tts.runtime.textfiles import decode, read_text

TABLE_SUFFIXES = (".isyms", ".osyms", ".syms")  # of the tables for the input, the output and both
ARC_LINE = re.compile(r"\s*\d+[ \t]+\d+[ \t]+\S")

_INTEGER = re.compile(r"[0-9]{1,9}")
_WEIGHT = re.compile(r"[-+]?(\d+\.?\d*|\.\d+)(e[-+]?\d+)?|inf(inity)?", re.IGNORECASE)
_LAYOUT = "each line is: source target input [output] [weight], or a final state and its [weight]"


class _Line(NamedTuple):
    number: int
    cells: list[str]


def parse_machine(data: bytes, path: Path | None, expect_acceptor: bool) -> pywrapfst.Fst:
    """A binary or AT&T text machine, which came from `path` if from a file. Raises ValueError with the cause.

    Four columns can be an acceptor with weights or a transducer without; `expect_acceptor` settles a doubt.
    """
    if data.startswith(FST_MAGIC.to_bytes(4, "little")):
        try:
            return parse_fst(data)
        except FstTypeError:
            raise
        except ValueError as error:
            raise ValueError(f"{error}; write it again with Fst.write() or fstcompile") from None
    if not data.strip():
        raise ValueError("it is empty; give a binary FST, or one in AT&T text format")
    try:
        lines = _lines(decode(data, ""))
    except TextError:
        raise ValueError(
            "it is not a binary FST, nor AT&T text; write it with Fst.write() or fstcompile"
        ) from None
    arcs = [line for line in lines if len(line.cells) > 2]
    columns = (2, 2) if _is_acceptor(arcs, expect_acceptor) else (2, 3)
    return _machine(lines, columns, _tables(arcs, columns, path))


def table_paths(path: Path) -> list[Path]:
    """The symbol tables beside a machine: for `a.fst.txt`, those named `a.fst.syms`, `a.syms` and so on."""
    stems = dict.fromkeys((path.stem, Path(path.stem).stem))
    beside = (path.with_name(stem + suffix) for stem in stems for suffix in TABLE_SUFFIXES)
    return [table for table in beside if table != path and table.is_file()]


def _lines(text: str) -> list[_Line]:
    lines = [_Line(number, _cells(line)) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    if lines[1:] and len(lines[0].cells) == 1 and not _INTEGER.fullmatch(lines[0].cells[0]):
        del lines[0]  # the utterance's name, in a Kaldi archive
    for number, cells in lines:
        states = cells[:2] if len(cells) > 2 else cells[:1]
        if len(cells) > 5 or not all(map(_INTEGER.fullmatch, states)):
            raise ValueError(
                f"it is not a binary FST, and line {number} is not AT&T text: {' '.join(cells)[:40]!r}; "
                f"{_LAYOUT}"
            )
        if re.fullmatch(r"[-\d.e+]+,[-\d.e+]+,[\d_]*", cells[-1]) and len(cells) != 3:
            raise ValueError(f"line {number} has a Kaldi lattice's weight; convert it with lattice-to-fst")
    if all(len(cells) < 3 for _, cells in lines):
        raise ValueError(f"it is not a binary FST, and has no arcs of AT&T text; {_LAYOUT}")
    if all(len(cells) > 2 for _, cells in lines):
        raise ValueError("it has no final state; add a line that holds just that state's number")
    return lines


def _cells(line: str) -> list[str]:
    """A space between tabs is a symbol."""
    cells = line.split("\t")
    return cells if " " in cells[2:4] else re.findall(r"[^ \t]+", line)


def _is_acceptor(arcs: Sequence[_Line], expected: bool) -> bool:
    widths = {len(line.cells) for line in arcs}
    if widths != {4}:
        return 5 not in widths
    if not expected or not all(_WEIGHT.fullmatch(line.cells[3]) for line in arcs):
        return False
    all_integers = all(_INTEGER.fullmatch(cell) for line in arcs for cell in line.cells)
    return not all_integers and any(line.cells[2] != line.cells[3] for line in arcs)


class _Side(NamedTuple):
    """The label for each cell of a column, and the table to attach."""

    labels: dict[str, int]
    symbols: pywrapfst.SymbolTable | None


def _tables(arcs: Sequence[_Line], columns: tuple[int, int], path: Path | None) -> list[_Side]:
    if short := [line.number for line in arcs if len(line.cells) <= columns[1]]:
        raise ValueError(f"line {short[0]} has no output label, and other lines have one; {_LAYOUT}")
    cells = [dict.fromkeys(line.cells[column] for line in arcs) for column in columns]
    every_cell = cells[0] | cells[1]
    made = None
    if not all(map(_INTEGER.fullmatch, every_cell)):
        made = pywrapfst.SymbolTable()
        for symbol in EPSILONS[0], *(cell for cell in every_cell if cell not in EPSILONS):
            made.add_symbol(symbol)
    beside = table_paths(path) if path else []
    sides = []
    for side, own in zip(cells, TABLE_SUFFIXES, strict=False):
        file = next((t for suffix in (own, TABLE_SUFFIXES[-1]) for t in beside if t.suffix == suffix), None)
        if file is None and beside and columns[0] == columns[1]:
            file = beside[0]
        symbols = _read_symbols(file) if file else made
        is_numeric = all(map(_INTEGER.fullmatch, side))
        if symbols is None or (is_numeric and not all(map(symbols.member, side))):
            labels = {cell: int(cell) for cell in side}
        else:
            labels = {cell: 0 if cell in EPSILONS else symbols.find(cell) for cell in side}
        for cell, label in labels.items():
            if file and symbols is not None and label and (label < 0 or not symbols.member(label)):
                raise ValueError(f"{cell!r} is not in {file}; put the machine's own symbol table there")
        sides.append(_Side(labels, symbols))
    return sides


def _read_symbols(path: Path) -> pywrapfst.SymbolTable:
    with reraising(TextError, ValueError):
        text = read_text(path)
    symbols = pywrapfst.SymbolTable()
    for number, line in enumerate(text.split("\n"), 1):
        if entry := re.fullmatch(r"( |[^ \t]+)[ \t]+([0-9]{1,9})\s*", line):
            symbols.add_symbol(entry[1], int(entry[2]))
        elif line.strip():
            raise ValueError(f"{path}:{number}: expected a symbol and its number, but found {line[:40]!r}")
    if not symbols.member(0):
        symbols.add_symbol(EPSILONS[0], 0)
    return symbols


def _machine(lines: Sequence[_Line], columns: tuple[int, int], sides: Sequence[_Side]) -> pywrapfst.Fst:
    fst = pywrapfst.VectorFst()
    states: dict[int, int] = {}  # numbered afresh, so that a huge number takes no memory

    def state(cell: str) -> int:
        if int(cell) not in states:
            states[int(cell)] = fst.add_state()
        return states[int(cell)]

    for number, cells in lines:
        is_arc = len(cells) > 2
        written, *extra = cells[columns[1] + 1 if is_arc else 1 :] or ["0"]
        if extra or not _WEIGHT.fullmatch(written) or float(written) == -math.inf:
            raise ValueError(f"line {number}: {written[:40]!r} is not a weight; {_LAYOUT}")
        source, weight = state(cells[0]), pywrapfst.Weight("tropical", float(written))
        if is_arc:
            read, wrote = (side.labels[cells[column]] for side, column in zip(sides, columns, strict=True))
            fst.add_arc(source, pywrapfst.Arc(read, wrote, weight, state(cells[1])))
        else:
            fst.set_final(source, weight)
    return fst.set_start(0).set_input_symbols(sides[0].symbols).set_output_symbols(sides[1].symbols)
