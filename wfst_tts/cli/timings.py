"""What `say --timings` writes: subtitles, or JSON, gathered on disk so that a book's takes no memory."""

import json
import shutil
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import BinaryIO

from wfst_tts.cli.subtitles import Subtitles
from wfst_tts.errors import OptionError
from wfst_tts.speech import Speech

_KINDS = ("word", "phone", "mark", "unit")


def timings_writer(name: str, file: BinaryIO, several: bool, stack: ExitStack) -> "Timings | Subtitles":
    """The writer for the format that the file's `name` asks for.

    Either takes the chunks of each output between a `start` and a `finish`.
    """
    if (extension := Path(name).suffix.lower()) not in (".srt", ".vtt"):
        return Timings(file, several, stack)
    if several:
        raise OptionError(
            f"{name}: subtitles go with one audio file; for several, give --timings a .json file"
        )
    return Subtitles(file, webvtt=extension == ".vtt")


class Timings:
    """Writes an object for each output to `file`; in a list, if there may be `several`."""

    def __init__(self, file: BinaryIO, several: bool, stack: ExitStack) -> None:
        self._file, self._several, self._outputs = file, several, 0
        self._rows = [stack.enter_context(tempfile.TemporaryFile()) for _ in _KINDS]  # noqa: SIM115
        file.write(b"[" * several)

    def start(self) -> None:
        for rows in self._rows:
            rows.seek(0)
            rows.truncate()

    def add(self, chunk: Speech) -> None:
        timed = zip(_KINDS, (chunk.words, chunk.phones, chunk.marks), strict=False)
        found: list[list[dict[str, object]]] = [
            [{kind: text, "start": start, "end": end} for text, start, end in each] for kind, each in timed
        ]
        for row, word in zip(found[0], chunk.words, strict=True):
            row |= {"char_start": word.char_start, "char_end": word.char_end}
        for rows, each in zip(
            self._rows, [*found, [unit._asdict() | vars(unit) for unit in chunk.units]], strict=True
        ):
            for row in each:
                rows.write((b",\n  " if rows.tell() else b"\n  ") + _json(row))

    def finish(self, place: str | None, seconds: float) -> None:
        self._file.write(b",\n" * (self._outputs > 0) + _json({"file": place, "duration": seconds})[:-1])
        for kind, rows in zip(_KINDS, self._rows, strict=True):
            self._file.write(f',\n "{kind}s": ['.encode())
            rows.seek(0)
            shutil.copyfileobj(rows, self._file)
            self._file.write(b"]")
        self._file.write(b"}")
        self._outputs += 1

    def close(self) -> None:
        self._file.write(b"]" * self._several + b"\n")


def _json(value: object) -> bytes:
    return json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace")
