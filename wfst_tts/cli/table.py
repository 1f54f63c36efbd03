"""The rows of `say --table`: each one's text, and the file that its name stands for."""

import os
import re
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from wfst_tts.audio.formats import named_format
from wfst_tts.errors import OptionError, TextError
from wfst_tts.runtime.transaction import reserve
from wfst_tts.text.tables import named_rows

_FORBIDDEN = re.compile(r"[\x00-\x1f\\]|^[A-Za-z]:")


class PromptRow(NamedTuple):
    """`where` names the row in a message. One with a `fault` is not to be spoken."""

    where: str
    text: str
    path: Path
    fault: str = ""


def prompt_rows(table: str, source: str, folder: Path, extension: str) -> Iterator[PromptRow]:
    if not (lines := named_rows(table, source, ("name", "text"))):
        raise TextError(f"{source} has no rows below its header")
    taken: dict[Path, int] = {}
    for line, fault in lines:
        name, text = line.cells
        where = f"{source}, line {line.number}" + f" ({name[:60]!r})" * bool(name)
        # A sheet may give the names of files that were made before, perhaps in another format.
        stem = name.rpartition(".")[0] if named_format(name) else name
        path = folder / os.fsdecode((stem + extension).encode(errors="surrogateescape"))  # in any locale
        fault = fault or _fault(name, text, path, folder)
        if not fault and taken.setdefault(path, line.number) != line.number:
            fault = f"line {taken[path]} has the same name"
        try:
            row = PromptRow(where, "", path, fault) if fault else PromptRow(where, text, reserve(path))
        except OptionError as error:
            row = PromptRow(where, "", path, str(error))
        yield row


def _fault(name: str, text: str, path: Path, folder: Path) -> str:
    if not name or not text:
        return f"it has no {'text' if name else 'name'}"
    if _FORBIDDEN.search(name) or {"", ".", ".."} & set(name.split("/")):
        return "a name must be a file's name, or a path down from the folder such as digits/7"
    if not Path(os.path.realpath(path)).is_relative_to(os.path.realpath(folder)):
        return f"a link leads from {path} out of the folder"
    return ""
