"""Files that list a corpus's transcripts: Festvox prompt lists, and tables like LJSpeech's metadata.csv."""

import csv
import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from difflib import SequenceMatcher

from wfst_tts.build.corpus.formats.columns import NAME_HEADING, TEXT_HEADING, Columns, find_columns

_SEPARATORS = ("|", "\t", ";", ",", " ")
_PROSE_SEPARATORS = (";", ",")
# Enough lines to tell the separator by.
_SAMPLE_LINES = 200
_LONGEST_CELL_LINES = 10

_PROMPT = re.compile(r"""\(\s*"?([^\s"]+)"?\s+["“]?(.*?)(?:(?<!\\)["”])?\s*\)?""")
_PROMPT_END = re.compile(r"""(["”]\s*\))\s*(;.*)?$""")
_QUOTED_CELL = re.compile(r'"((?:[^"]|"")*)"')


@dataclass(frozen=True)
class TranscriptRow:
    """One listed recording. A row that cannot be understood has a `fault`, and maybe no name."""

    line: int
    name: str
    text: str
    fault: str | None = None
    speaker: str = ""
    guessed_speaker: bool = False  # whether no heading says that it is one
    file: str = ""  # its audio, if its name is not that of a file
    span: tuple[float, float] | None = None  # seconds of the file

    def within(self, start: float, end: float) -> "TranscriptRow":
        if not 0 <= start < end:
            return replace(self, fault=f"it cannot last from {start:g} to {end:g} s")
        return replace(self, span=(start, end))


def prompt_rows(text: str) -> list[TranscriptRow]:
    """The rows of a Festvox list, each `( name "text" )`. Comments and a title are passed over."""
    entries: list[tuple[int, str]] = []
    for number, line in _lines(text):
        if line.startswith((";", "#")):
            continue
        if line.startswith("("):
            entries.append((number, line))
        elif entries and entries[-1][1].startswith("(") and not _PROMPT_END.search(entries[-1][1]):
            entries[-1] = (entries[-1][0], f"{entries[-1][1]} {line}")
        elif entries or '"' in line:
            entries.append((number, line))
    rows = []
    for number, entry in entries:
        if prompt := _PROMPT.fullmatch(_PROMPT_END.sub(r"\1", entry)):
            rows.append(TranscriptRow(number, prompt[1], re.sub(r'\\(["\\])', r"\1", prompt[2])))
        else:
            rows.append(TranscriptRow(number, "", "", 'expected ( name "text" )'))
    return rows


def table_rows(text: str, is_recording: Callable[[str], bool]) -> list[TranscriptRow]:
    """The rows of a table. Its separator and its column of names are those that name the most recordings."""
    lines = [(number, line) for number, line in _lines(text, strip=" ") if not line.startswith("#")]

    def named(separator: str) -> int:
        sample = (_cells(line, separator) for _, line in lines[:: len(lines) // _SAMPLE_LINES + 1])
        return sum(len(cells) > 1 and any(map(is_recording, cells)) for cells in sample)

    separator = max(_SEPARATORS, key=named)
    if separator in _PROSE_SEPARATORS:
        lines = _unspaced(lines, separator)
    table = [(number, cells) for number, cells in _records(lines, separator, is_recording) if any(cells)]
    votes = Counter(column for _, cells in table for column, cell in enumerate(cells) if is_recording(cell))
    # A column of row numbers can name numbered files as well as the real names that follow it.
    names = max(votes, key=lambda column: (votes[column], column), default=0)
    header: list[str] = []
    while table and not any(map(is_recording, table[0][1])):
        cells = table[0][1]
        if _is_header(cells):
            header = cells
        elif sum(map(bool, cells)) > 1:
            break
        del table[0]
    if not table:
        return []
    widths = Counter(len(cells) for _, cells in table)
    width = len(header) or max(widths, key=lambda width: (widths[width], -width))
    table = [(number, cells) for number, cells in table if cells != header]
    columns = find_columns(header, [cells for _, cells in table], names)
    return [_row(number, cells, names, columns, width, separator) for number, cells in table]


def _lines(text: str, strip: str | None = None) -> list[tuple[int, str]]:
    return [(number, line.strip(strip)) for number, line in enumerate(text.split("\n"), 1) if line.strip()]


def _records(
    lines: list[tuple[int, str]], separator: str, is_recording: Callable[[str], bool]
) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells. A quoted cell may span lines, but an unbalanced quote never swallows a row."""
    index = 0
    while index < len(lines):
        number, record = lines[index]
        index += 1
        if record.count('"') % 2 and f'{separator}"' in record:
            joined = record
            for taken, (_, line) in enumerate(lines[index : index + _LONGEST_CELL_LINES], 1):
                if is_recording(_cells(line, separator)[0]):
                    break
                joined += f" {line}"
                if _spreadsheet_cells(joined, separator):
                    record, index = joined, index + taken
                    break
        yield number, _cells(record, separator)


def _cells(line: str, separator: str) -> list[str]:
    if separator == " ":
        return line.split(maxsplit=1)
    is_prose = separator in _PROSE_SEPARATORS
    has_quoted_cell = f'{separator}"' in line or re.match(f'([^{separator}]*[{separator}] +)?"', line)
    if (has_quoted_cell or not is_prose) and (quoted := _spreadsheet_cells(line, separator)):
        return [cell.strip() for cell in quoted]
    cells = line.split(separator, 1 if is_prose else -1)
    if is_prose and len(cells) > 1:
        # With no quotes to tell by, a later comma that has a space after it is part of the sentence.
        cells[1:] = re.split(f"{separator}(?! )", cells[1])
    return [_unquoted(cell.strip()) for cell in cells]


def _unspaced(lines: list[tuple[int, str]], separator: str) -> list[tuple[int, str]]:
    """Close up `name, speaker, text`, where a header or an unchanging speaker shows the columns."""
    table = [[cell.strip() for cell in line.split(separator)] for _, line in lines]
    width = next((len(cells) for cells in table[:3] if _is_header(cells)), 0)
    if not width and len(table) > 2 and len({tuple(cells[1:2]) for cells in table}) == 1:
        width = 3
    if width < 3 or not all(line.partition(separator)[2][:1] in " " for _, line in lines):
        return lines
    return [(number, re.sub(f"{separator} *", separator, line, count=width - 1)) for number, line in lines]


def _spreadsheet_cells(line: str, separator: str) -> list[str] | None:
    """The cells, if the line's quotes are all as a spreadsheet writes them. In LJSpeech's they are not."""
    mark = re.escape(separator)
    cell = rf'(?: *"(?:[^"]|"")*"|[^"{mark}]*)'
    if not re.fullmatch(rf"{cell}(?:{mark}{cell})*", line) or len(line) > csv.field_size_limit():
        return None
    return next(csv.reader([line], delimiter=separator, skipinitialspace=True))


def _unquoted(cell: str) -> str:
    quoted = _QUOTED_CELL.fullmatch(cell)
    return quoted[1].replace('""', '"') if quoted else cell


def _is_header(cells: list[str]) -> bool:
    short = [cell for cell in cells if len(cell.split()) <= 3 and not cell.endswith(".")]
    return len(short) == len(cells) > 1 and any(
        NAME_HEADING.fullmatch(cell) or TEXT_HEADING.match(cell) for cell in cells
    )


def _row(
    number: int, cells: list[str], names: int, columns: Columns, width: int, separator: str
) -> TranscriptRow:
    if len(cells) <= max(names, 1):
        return TranscriptRow(
            number, cells[0], "", None if names == 0 else f"expected {width} columns, found {len(cells)}"
        )
    extra = [cell for cell in cells[width:] if cell]
    if extra and width == 2 and separator in _PROSE_SEPARATORS and not _is_rewording(cells[1], extra):
        return TranscriptRow(number, cells[names], separator.join(cells[1:]))
    if extra and not _is_rewording(cells[width - 1], extra):
        fault = (
            f"expected {width} columns, found {len(cells)}; put a text that contains {separator!r} in quotes"
        )
        return TranscriptRow(number, cells[names], "", fault)
    text, speaker = extra[-1] if extra else columns.text(cells), columns.speaker(cells)
    return TranscriptRow(number, cells[names], text, None, speaker, bool(speaker) and columns.guessed)


def _is_rewording(text: str, extra: list[str]) -> bool:
    """Whether cells beyond a table's usual width are a normalised text, and not the rest of this one."""
    return (
        len(extra) == 1
        and SequenceMatcher(None, text.lower().split(), extra[0].lower().split()).ratio() >= 0.4
    )
