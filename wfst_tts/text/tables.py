"""The one reader of tables, as people and spreadsheets save them, with each row's line kept for messages.

`parse_table` finds the separator, the cells and the header of rule tables, lexicons and corpora's lists.
"""

import re
import unicodedata
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextvars import ContextVar
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import Error, GrammarError, TextError, reraising
from wfst_tts.runtime.textfiles import read_text

SEPARATORS = "\t;,|"
PROSE_SEPARATORS = ";,"  # which sentences have too
_TITLE_ROWS = 10  # among which a header is looked for
_SAMPLE_LINES = 200  # enough to tell the separator by
_LONGEST_CELL_LINES = 200
_INSIDE_QUOTES = '(?:[^"]|"")*+'
_COMMENT = r"(?m)^#( .*|[^\t\n]*)$"
_FORMER_NAMES = {"mood": "type", "written": "forms"}  # of columns, which older packs still use

CellTest = Callable[[list[str]], bool]


class Line(NamedTuple):
    """A row of any table, as it is written and as its cells."""

    number: int
    text: str
    cells: list[str]

    def cell(self, column: int | None) -> str:
        return self.cells[column] if column is not None and column < len(self.cells) else ""


class Table(NamedTuple):
    separator: str
    header: list[str]  # empty if there is none
    lines: list[Line]  # below the header


class Row(NamedTuple):
    """A row's trimmed cells, one for each column; an optional column that it lacks is empty."""

    cells: tuple[str, ...]
    path: Path
    line: int

    def error(self, cause: str) -> GrammarError:
        """The error to raise for a mistake in this row."""
        return GrammarError(f"{self.path}:{self.line}: {cause}")


# While a pack's rules are compiled for one that extends it, the readers of the tables that it amends.
AMENDED: ContextVar[Mapping[Path, Callable[[tuple[str, ...], int], list[Row]]]] = ContextVar("amended")


def read_source(path: Path) -> str:
    """The text of a file that belongs to a grammar."""
    with reraising(Error, GrammarError):
        return read_text(path)


def read_table(path: Path, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
    """The rows of a table with these columns, of which the last `optional` may be left out.

    Blank rows and comments ("# " first, or "#" first and no tab) are skipped. A header that names the
    columns may put them in any order, among others, and have a title above it. A file without a single tab
    may use semicolons, commas or bars instead. A pack's table includes the rows of the packs that extend it.
    """
    if (readers := AMENDED.get(None)) and (amended := readers.get(Path(path).resolve())):
        return amended(columns, optional)
    return read_own_table(path, columns, optional)


def read_own_table(path: Path, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
    """The same, of this file alone."""
    text = re.sub(_COMMENT, "", unicodedata.normalize("NFC", read_source(path)))
    required = len(columns) - optional

    def names(cells: list[str]) -> list[str]:
        return [name if name in columns else _FORMER_NAMES.get(name, name) for name in map(str.lower, cells)]

    def in_order(cells: list[str]) -> bool:
        return names(cells) == list(columns[: len(cells)])

    _, header, lines = parse_table(
        text,
        lambda cells: len(cells) >= required,
        lambda cells: in_order(cells) or set(columns[: max(required, 2)]) <= set(names(cells)),
        "\t" if required < 2 or re.search(r"\S *\t|\t *\S", text) else SEPARATORS,
    )
    headings = names(header)
    places = [] if in_order(header) else [headings.index(n) if n in headings else None for n in columns]
    rows: list[Row] = []
    for line in lines:
        chosen = [line.cell(at) for at in places] or line.cells
        row = Row((*chosen, *[""] * (len(columns) - len(chosen))), path, line.number)
        if len(chosen) > len(columns) or not all(row.cells[:required]):
            layout = " <tab> ".join((*columns[:required], *(f"[{name}]" for name in columns[required:])))
            remedy = "" if rows or header else '. Begin a title or a comment with "# "'
            raise row.error(f"expected {layout}, but found {line.text.strip()[:80]!r}{remedy}")
        rows.append(row)
    return rows


def named_rows(text: str, source: str, columns: Sequence[str]) -> list[tuple[Line, str]]:
    """The rows under a header that names these columns, each with just their cells, and its fault if any."""
    separator, header, lines = parse_table(
        text, lambda _: False, lambda cells: set(columns) <= set(map(str.lower, cells))
    )
    headings = [heading.lower() for heading in header]
    if any(headings.count(name) != 1 for name in columns):
        raise TextError(f"{source}: a header must name each of these columns once: {', '.join(columns)}")
    rows = []
    for line in lines:
        if len(line.cells) > len(header):
            line = line._replace(cells=split_cells(line.text, separator, prose=True))
        if line.cells != header and not line.text.startswith("# "):
            fault = too_wide(line, len(header), separator) if len(line.cells) > len(header) else ""
            rows.append((line._replace(cells=[line.cell(headings.index(name)) for name in columns]), fault))
    return rows


def weight_of(cell: str, row: Row, column: str = "weight") -> float:
    """The weight in a cell of `row`: 0 if it is empty. A decimal comma is read as a point."""
    if not re.fullmatch(r"(-?(\d{1,6}([.,]\d*)?|[.,]\d+)([eE][-+]?0?\d)?)?", cell):
        raise row.error(f"the {column} must be a number such as 0.5, not {cell!r}")
    return float(cell.replace(",", ".") or 0)


def parse_table(text: str, is_row: CellTest, is_header: CellTest, separators: str = SEPARATORS) -> Table:
    """The separator is the one that gives the most rows, or else is in the most lines. A space counts half.

    A header is looked for above the first row, and what stands above it is a title.
    """
    written = text.split("\n")
    sample = written[:_TITLE_ROWS] + written[_TITLE_ROWS :: len(written) // _SAMPLE_LINES + 1]

    def fit(separator: str) -> tuple[float, float]:
        split = [split_cells(line, separator) for line in sample if separator in line]
        rows = sum(len(cells) > 1 and (is_row(cells) or is_header(cells)) for cells in split)
        return (rows / 2, len(split) / 2) if separator == " " else (rows, len(split))

    separator = max(separators, key=fit) if separators[1:] else separators
    lines = list(_lines(written, separator, is_row))
    for count, line in enumerate(lines[:_TITLE_ROWS], 1):
        if is_header(line.cells):
            return Table(separator, line.cells, lines[count:])
        if is_row(line.cells):
            break
    return Table(separator, [], lines)


def split_cells(line: str, separator: str, prose: bool = False, most: int = 0) -> list[str]:
    """A line's cells, less a spreadsheet's quotes and padding. Any other quote is text.

    In `prose`, a comma or a semicolon with a space after it belongs to its sentence, unless it is the line's
    first. The last of `most` cells takes the rest of the line. A space parts only two cells.
    """
    if separator == " ":
        pieces = line.split(None, 1)
    elif separator == "\t" or not (prose or '"' in line):
        pieces = line.split(separator)
    else:
        later = f"|(?<=[{separator}])(?:[^{separator}]|{separator} )*" * (
            prose and separator in PROSE_SEPARATORS
        )
        cell = f' *"{_INSIDE_QUOTES}" *(?=[{separator}]|\\Z){later}|[^{separator}]*'
        pieces = re.findall(f"({cell})[{separator}]", line + separator)
    while pieces and not pieces[-1].strip():
        pieces.pop()
    if 0 < most < len(pieces):
        pieces[most - 1 :] = [separator.join(pieces[most - 1 :])]
    cells = [piece.strip() for piece in pieces]
    if '"' in line:
        cells = [_unquoted(cell, separator) for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def headed(header: list[str], pattern: str) -> list[int]:
    """The columns whose headings match, in any case, and with any punctuation for a space."""
    headings = (" ".join(re.findall(r"[^\W_]+", heading.lower())) for heading in header)
    return [at for at, heading in enumerate(headings) if re.fullmatch(pattern, heading)]


def too_wide(line: Line, width: int, separator: str) -> str:
    return (
        f"expected {width} columns, found {len(line.cells)}; put a text that contains {separator!r} in quotes"
    )


def _unquoted(cell: str, separator: str) -> str:
    """Between tabs, two quotes alone are text: a rule table gives them for a form that is not spoken."""
    quoted = re.fullmatch(f'"({_INSIDE_QUOTES})"', cell)
    return quoted[1].replace('""', '"').strip() if quoted and (quoted[1] or separator != "\t") else cell


def _lines(written: list[str], separator: str, is_row: CellTest) -> Iterator[Line]:
    """A quoted cell may span lines, but an unbalanced quote never swallows a row."""
    inside, end = '(?:[^"\t]|"")*+' if separator == "\t" else _INSIDE_QUOTES, 0
    for start, text in enumerate(written):
        if start < end:
            continue
        while (
            text.count('"') % 2 and separator != " " and re.search(f'(^|[{separator}]) *"{inside}\\Z', text)
        ):
            first = max(start + 1, end)
            below = written[first : first + _LONGEST_CELL_LINES]
            count = next((n for n, line in enumerate(below, 1) if not re.fullmatch(inside, line)), 0)
            closes = count and re.match(f'{inside}" *([{separator}]|$)', below[count - 1])
            if not closes or any(is_row(split_cells(line, separator)) for line in below[:count]):
                break
            text, end = "\n".join([text, *below[:count]]), first + count
        if cells := split_cells(text, separator):
            yield Line(start + 1, text, cells)
