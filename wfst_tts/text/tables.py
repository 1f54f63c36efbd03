"""Tab-separated tables, as people and spreadsheets save them, with each row's place kept for messages."""

import csv
import re
import unicodedata
from pathlib import Path
from typing import NamedTuple

from wfst_tts.errors import Error, GrammarError
from wfst_tts.textfiles import read_text

OTHER_SEPARATORS = ";,|"
_QUOTED = re.compile(r'"((?:[^"]|"")+)"')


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

    Blank rows, comments ("# " first, or "#" first and no tab) and a header that repeats the columns'
    names are skipped. A file without a single tab may use semicolons, commas or bars instead.
    """
    text = unicodedata.normalize("NFC", read_source(path))
    numbered = enumerate(re.split(r"\r\n?|\n", text), 1)
    lines = [(number, line) for number, line in numbered if line.strip() and not _is_comment(line)]
    required = len(columns) - optional
    separator = _separator([line for _, line in lines]) if required > 1 else "\t"
    rows: list[Row] = []
    for number, line in lines:
        cells = _cells(line, separator)
        if not cells or (not rows and [cell.lower() for cell in cells] == list(columns[: len(cells)])):
            continue
        row = Row((*cells, *[""] * (len(columns) - len(cells))), path, number)
        if not required <= len(cells) <= len(columns) or not cells[0]:
            layout = " <tab> ".join((*columns[:required], *(f"[{name}]" for name in columns[required:])))
            remedy = "" if rows else '. Begin a title or a comment with "# "'
            raise row.error(f"expected {layout}, but found {line.strip()[:80]!r}{remedy}")
        rows.append(row)
    return rows


def weight_of(cell: str, row: Row) -> float:
    """The weight in a cell of `row`: 0 if it is empty. A decimal comma is read as a point."""
    if not re.fullmatch(r"(-?[0-9]{1,6}([.,][0-9]*)?|-?[.,][0-9]+)?", cell):
        raise row.error(f"the weight must be a number such as 0.5, not {cell!r}")
    return float(cell.replace(",", ".") or 0)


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
