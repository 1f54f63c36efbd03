"""Files that list a corpus's transcripts: Festvox prompt lists, and tables like LJSpeech's metadata.csv."""

import re
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from itertools import dropwhile

from wfst_tts.build.corpus.formats import columns
from wfst_tts.text.tables import PROSE_SEPARATORS, Table, parse_table, split_cells, too_wide

_SEPARATORS = "|\t;, "
_KEPT_BY_REWORDING = 0.8  # of one sentence's plain words
_PROMPT = re.compile(r"""\(\s*"?([^\s"]+)"?\s+["“]?(.*?)(?:(?<!\\)["”])?\s*\)?""")
_PROMPT_END = re.compile(r"""(["”]\s*\))\s*(;.*)?$""")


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
    channel: int | None = None  # of the span, from 0
    column: str = ""  # that gave the text, if there was a choice

    def within(self, start: float, end: float) -> "TranscriptRow":
        if not 0 <= start < end:
            return replace(self, fault=f"it cannot last from {start:g} to {end:g} s")
        return replace(self, span=(start, end))


def prompt_rows(text: str) -> list[TranscriptRow]:
    """The rows of a Festvox list, each `( name "text" )`. Comments and a title are passed over."""
    entries: list[tuple[int, str]] = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if not line or line.startswith((";", "#")):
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


def table_rows(text: str, is_name: Callable[[str], bool], wanted: str | None = None) -> list[TranscriptRow]:
    """The rows of a table, whose separator is the one that finds the most recordings."""

    def is_row(cells: list[str]) -> bool:
        return any(map(is_name, cells))

    text = re.sub(r"(?m)^ *#.*", "", text)
    separator, header, lines = parse_table(
        text, is_row, lambda cells: columns.is_header(cells) and not is_row(cells), _SEPARATORS
    )
    titled = dropwhile(lambda line: sum(map(bool, line.cells)) < 2 and not is_row(line.cells), lines)
    lines = [line for line in titled if line.cells != header]
    width = len(header)
    if separator in PROSE_SEPARATORS:
        if not all(line.text.partition(separator)[2][:1] in " " for line in lines):
            lines = [line._replace(cells=split_cells(line.text, separator, prose=True)) for line in lines]
        elif not header:  # `name, speaker, text` is told from `name, text` by its speakers
            seconds = [line.cell(1) for line in lines if line.cell(2)]
            width = 3 if len(seconds) == len(lines) > 2 and columns.are_labels(seconds) else 2
    widths = Counter(len(line.cells) for line in lines if line.cell(1))
    # Commas in the texts may widen most of the rows.
    enough = len(lines) / 4 if separator in PROSE_SEPARATORS else len(lines)
    width = width or max(widths, key=lambda width: (min(widths[width], enough), -width), default=0)
    return list(listed_rows(Table(separator, header, lines), max(width, 2), is_name, wanted)) if lines else []


def listed_rows(
    table: Table, width: int, is_name: Callable[[str], bool], wanted: str | None
) -> Iterator[TranscriptRow]:
    """A row for each line of a table that should have `width` columns. `wanted` names that of the texts."""
    separator, header, lines = table
    names = columns.name_column(header, lines, is_name)
    others = {at: [line.cell(at) for line in lines] for at in range(width) if at != names}
    texts, speakers, doubt = columns.find_columns(header, others, wanted)
    column = columns.column_name(header, texts[0]) if texts and width > 2 else ""
    for line in lines:
        text, fault = next((cell for at in texts if (cell := line.cell(at)).strip('"')), ""), doubt
        if extra := line.cells[width:]:
            whole = split_cells(line.text, separator, most=width)[-1]
            # A lone word or number after a bare comma may as well be a speaker or a duration.
            runs_on = re.match(r"\d{3}\b|\S* ", whole.rpartition(separator)[2])
            if not (wanted or extra[1:]) and _is_normalised(text, extra[0]):
                text = extra[0]
            elif separator in PROSE_SEPARATORS and texts == [width - 1] and runs_on:
                text = whole
            else:
                fault = too_wide(line, width, separator)
        if not (name := line.cell(names)):
            fault = f"it names no recording in column {columns.column_name(header, names)}"
        yield TranscriptRow(line.number, name, text, fault, line.cell(speakers), not header, column=column)


def _is_normalised(text: str, other: str) -> bool:
    """Whether `other` is the text again, with words for any numbers, and not the rest of it."""
    pairs = [(text, other)] if re.search(r"\d", text) else [(text, other), (other, text)]
    kept = min(columns.words_kept([first], [second]) for first, second in pairs)
    return kept > _KEPT_BY_REWORDING and not re.search(r"\d", other)
