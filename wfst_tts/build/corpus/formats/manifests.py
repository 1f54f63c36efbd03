"""Lists of transcripts in JSON: an object a line, as NeMo and Hugging Face write them, or one array."""

import json
import math
import re
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wfst_tts.build.corpus.formats.columns import NAME_HEADING, find_columns
from wfst_tts.build.corpus.formats.transcripts import TranscriptRow


def manifest_rows(text: str, is_recording: Callable[[str], bool]) -> list[TranscriptRow]:
    """The key that names the most recordings gives the names. An `offset` makes a row a part of its file."""
    records = {line: dict(_fields(value)) for line, value in _values(text)}
    header = list(dict.fromkeys(key for record in records.values() for key in record))
    votes = Counter(key for record in records.values() for key, cell in record.items() if is_recording(cell))
    if not header:
        return []
    name = max(
        header,
        key=lambda key: (votes[key], "file" in key or "path" in key, bool(NAME_HEADING.fullmatch(key))),
    )
    table = [[record.get(key, "") for key in header] for record in records.values()]
    columns = find_columns(header, table, header.index(name))
    rows = []
    for (line, record), cells in zip(records.items(), table, strict=True):
        row = TranscriptRow(line, record.get(name, ""), columns.text(cells), speaker=columns.speaker(cells))
        if not row.name:
            row = replace(row, fault=f'expected a JSON object with "{name}"')
        elif record.get("offset"):
            try:
                start = float(record["offset"])
                row = row.within(start, start + (float(record.get("duration") or 0) or math.inf))
            except ValueError:
                row = replace(row, fault="its offset and duration must be numbers of seconds")
        rows.append(row)
    return rows


def _values(text: str) -> Iterator[tuple[int, Any]]:
    """Each line's value after its number, or each of an array's after its place. A bad line's is None."""
    if isinstance(whole := _parsed(text), list | dict):
        yield from enumerate(whole if isinstance(whole, list) else [whole], 1)
    else:
        for number, line in enumerate(map(str.strip, text.split("\n")), 1):
            if line and not line.startswith(("#", "//", "```")):
                yield number, _parsed(re.sub(r",\s*(\}?)$", r"\1", line))


def _parsed(text: str) -> Any:
    with suppress(ValueError, RecursionError):
        return json.loads(text)
    return None


def _fields(value: Any, prefix: str = "") -> Iterator[tuple[str, str]]:
    """An object's strings and numbers, and those of the objects directly in it."""
    for key, each in value.items() if isinstance(value, dict) else ():
        if isinstance(each, str | int | float):
            yield prefix + key, str(each).strip()
        elif not prefix:
            yield from _fields(each, f"{key}_")
