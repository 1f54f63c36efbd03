"""Tab-separated tables, as people and spreadsheets save them, with each row's place kept for messages."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import Error, GrammarError
from wfst_tts.runtime.textfiles import read_text

OTHER_SEPARATORS = ";,|"
TITLE_ROWS = 5  # among which a header is looked for
_QUOTED = re.compile(r'"((?:[^"]|"")+)"')
_FORMER_NAMES = {"mood": "type"}  # of columns, which older packs still use


class Row(NamedTuple):
    """A row's trimmed cells, one for each column; an optional column that it lacks is empty."""

    cells: tuple[str, ...]
    path: Path
    line: int

    def error(self, cause: str) -> GrammarError:
        """The error to raise for a mistake in this row."""
        return GrammarError(f"{self.path}:{self.line}: {cause}")


def read_source(path: Path) -> str:
    """The text of a file that belongs to a grammar."""
    try:
        return read_text(path)
    except Error as error:
        raise GrammarError(str(error)) from None


def read_table(path: Path, columns: tuple[str, ...], optional: int = 0) -> list[Row]:
    """The rows of a table with these columns, of which the last `optional` may be left out.

    Blank rows and comments ("# " first, or "#" first and no tab) are skipped. A header that names the
    columns may put them in any order, among others, and have a title above it. A file without a single tab
    may use semicolons, commas or bars instead.
    """
    text = unicodedata.normalize("NFC", read_source(path))
    numbered = enumerate(text.split("\n"), 1)
    lines = [(number, line) for number, line in numbered if line.strip() and not _is_comment(line)]
    required = len(columns) - optional
    separator = _separator([line for _, line in lines]) if required > 1 else "\t"
    table = [(number, line, cells) for number, line in lines if (cells := _cells(line, separator))]
    skipped, places = _header([cells for _, _, cells in table[:TITLE_ROWS]], columns, required)
    rows: list[Row] = []
    for number, line, cells in table[skipped:]:
        chosen = [cells[at] if at in range(len(cells)) else "" for at in places] if places else cells
        row = Row((*chosen, *[""] * (len(columns) - len(chosen))), path, number)
        if len(chosen) > len(columns) or not all(row.cells[:required]):
            layout = " <tab> ".join((*columns[:required], *(f"[{name}]" for name in columns[required:])))
            remedy = "" if rows or skipped else '. Begin a title or a comment with "# "'
            raise row.error(f"expected {layout}, but found {line.strip()[:80]!r}{remedy}")
        rows.append(row)
    return rows


def weight_of(cell: str, row: Row, column: str = "weight") -> float:
    """The weight in a cell of `row`: 0 if it is empty. A decimal comma is read as a point."""
    if not re.fullmatch(r"(-?(\d{1,6}([.,]\d*)?|[.,]\d+)([eE][-+]?0?\d)?)?", cell):
        raise row.error(f"the {column} must be a number such as 0.5, not {cell!r}")
    return float(cell.replace(",", ".") or 0)


def _header(first_rows: list[list[str]], columns: tuple[str, ...], required: int) -> tuple[int, list[int]]:
    """How many rows the header and its title take; and where each column is (or -1), if it moves any."""
    for count, cells in enumerate(first_rows, 1):
        written = [cell.lower() for cell in cells]
        names = [name if name in columns else _FORMER_NAMES.get(name, name) for name in written]
        if names == list(columns[: len(names)]):
            return count, []
        if set(columns[: max(required, 2)]) <= set(names):
            return count, [names.index(name) if name in names else -1 for name in columns]
        if len(cells) >= required:
            break
    return 0, []


def _is_comment(line: str) -> bool:
    return line.startswith("# ") or (line.startswith("#") and "\t" not in line)


def _separator(lines: list[str]) -> str:
    if not lines or any("\t" in line for line in lines):
        return "\t"
    commonest = max(OTHER_SEPARATORS, key=lambda separator: sum(separator in line for line in lines))
    return commonest if any(commonest in line for line in lines) else "\t"


def _cells(line: str, separator: str) -> list[str]:
    """A line's cells without their spreadsheet quotes, nor the empty cells that pad it."""
    if separator == "\t" or len(line) > csv.field_size_limit():
        cells = [cell.strip() for cell in line.split(separator)]
        if '"' in line:
            cells = [m[1].replace('""', '"') if (m := _QUOTED.fullmatch(cell)) else cell for cell in cells]
    else:
        cells = [
            cell.strip() for cell in next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        ]
    while cells and not cells[-1]:
        cells.pop()
    return cells
