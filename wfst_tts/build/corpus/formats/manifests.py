"""Lists of transcripts in JSON: an object a line, as NeMo and Hugging Face write them, or one array."""

import json
import math
import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from wfst_tts.build.corpus.formats.transcripts import TranscriptRow, listed_rows
from wfst_tts.text.tables import Line, Table


def manifest_rows(
    text: str, is_name: Callable[[str], bool], wanted: str | None = None
) -> list[TranscriptRow]:
    """The keys are a table's headings. An `offset` makes a row a part of its file."""
    records = {number: dict(_fields(value)) for number, value in _values(text)}
    header = list(dict.fromkeys(key for record in records.values() for key in record))
    lines = [Line(n, "", [record.get(key, "") for key in header]) for n, record in records.items()]
    rows = []
    for row in listed_rows(Table("", header, lines), len(header), is_name, wanted) if header else ():
        if not (record := records[row.line]):
            row = replace(row, fault="expected a JSON object")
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
