"""Standard output, whose failures are errors that say what could not be written."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from typing import Any, TextIO, cast

from wfst_tts.errors import OutputError, reraising

_FAILURE = "cannot write to standard output"


class _StandardOutput:
    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def __getattr__(self, name: str) -> Any:
        if self._stream is None:
            raise OutputError(f"{_FAILURE}: it is closed")
        return getattr(self._stream, name)

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def write(self, text: str) -> int:
        with reraising(OSError, OutputError, _FAILURE):
            return self.__getattr__("write")(text)

    def flush(self) -> None:
        if self._stream is not None:
            with reraising(OSError, OutputError, _FAILURE):
                self._stream.flush()


@contextmanager
def checked_output() -> Iterator[None]:
    """Flushes what the block prints. What cannot be written is dropped, or Python would try again at exit."""
    stream = sys.stdout
    try:
        with redirect_stdout(cast(TextIO, _StandardOutput(stream))) as checked:
            try:
                yield
            except SystemExit:  # as after --help
                checked.flush()
                raise
            checked.flush()
    finally:
        try:
            if stream is not None:
                stream.flush()
        except OSError:
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
