"""Writing speech as audio in any of its formats, to a file or as it comes to a pipe."""

import io
import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from pathlib import Path
from typing import BinaryIO

from wfst_tts.audio.encoding import encoder
from wfst_tts.audio.formats import FORMATS, G711_WAVS, named_format
from wfst_tts.errors import OutputError, reraising
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import replacing

_CHUNKS_AHEAD = 16


def write_audio(
    chunks: Iterable[Samples],
    rate: int,
    destination: Path | BinaryIO,
    format: str | None = None,
    threaded: bool = False,
) -> int:
    """Write mono `chunks` one at a time, and return the number of samples.

    `format` is one of FORMATS or G711_WAVS. By default it follows a path's extension, and is WAV for a
    stream or a device. A file is replaced only once it is complete; a stream is flushed after every
    chunk and left open. Raises OutputError, or BrokenPipeError if the reader left.

    If `threaded`, a file is encoded on another thread while the next chunks are made.
    """
    if format is None:
        format = _format_of(destination) if isinstance(destination, Path) else "wav"
    if format not in (*FORMATS, *G711_WAVS.values()):
        raise OutputError(f"unknown audio format {format!r}; choose from {', '.join(FORMATS)}")
    if isinstance(destination, Path):
        with replacing(destination) as file:
            return _write(chunks, rate, file, format, threaded and file.seekable())
    with reraising(OSError, OutputError, "cannot write the audio"):
        return _write(chunks, rate, destination, format)


def write_whole(samples: Samples, rate: int, file: BinaryIO, format: str | None = None) -> None:
    """Write audio that states its length to anything with a `write` method, with no need to seek.

    By default the format follows the extension of the file's name, if it has one, and is otherwise WAV.
    """
    if isinstance(file, io.TextIOBase) or not hasattr(file, "write"):
        raise OutputError(f'audio needs a path or a binary file (mode "wb"), not a {type(file).__name__}')
    format = format or named_format(str(getattr(file, "name", "")))
    write_audio([samples], rate, whole := io.BytesIO(), format)
    unsent = whole.getvalue()
    with reraising((OSError, ValueError), OutputError, "cannot write the audio"):  # the second, if closed
        while unsent:
            sent = file.write(unsent)
            if not isinstance(file, io.RawIOBase):  # only an unbuffered file may take just a part
                break
            if sent is None:
                raise OutputError("cannot write the audio: the file is non-blocking, and is full")
            unsent = unsent[sent:]
        if hasattr(file, "flush"):
            file.flush()


def _format_of(path: Path) -> str:
    if format := named_format(path):
        return format
    if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises where it may not look)
        raise OutputError(f"cannot write {path}: it is a folder; name a file such as {path / 'speech.wav'}")
    if os.path.exists(path) and (not path.is_file() or path.is_relative_to("/dev")):  # noqa: PTH110
        return "wav"
    extensions = f".{', .'.join(FORMATS[:-1])} or .{FORMATS[-1]}"
    raise OutputError(f"cannot tell the audio format of {path}; end its name in {extensions}")


def _write(
    chunks: Iterable[Samples], rate: int, stream: BinaryIO, format: str, threaded: bool = False
) -> int:
    coder = encoder(format, rate)
    start = stream.tell() if _can_rewrite(stream) else None

    def write(chunk: Samples) -> int:
        stream.write(coder.feed(chunk))
        stream.flush()
        return len(chunk)

    count = sum((_on_a_thread if threaded else map)(write, chunks))
    stream.write(coder.finish())
    if start is not None and (header := coder.header()):
        end = stream.tell()
        stream.seek(start)
        stream.write(header)
        stream.seek(end)
    stream.flush()
    return count


def _on_a_thread(write: Callable[[Samples], int], chunks: Iterable[Samples]) -> Iterator[int]:
    """The thread starts after the first chunk, by when any workers that make the chunks have been forked."""
    from concurrent.futures import Future, ThreadPoolExecutor

    with ThreadPoolExecutor(1) as thread:
        waiting: deque[Future[int]] = deque()
        for chunk in chunks:
            waiting.append(thread.submit(write, chunk))
            if len(waiting) > _CHUNKS_AHEAD:
                yield waiting.popleft().result()
        yield from (each.result() for each in waiting)


def _can_rewrite(stream: BinaryIO) -> bool:
    """Whether the header can be completed afterwards. After a shell's `>>`, every write goes to the end."""
    if not stream.seekable():
        return False
    try:
        import fcntl

        return not fcntl.fcntl(stream.fileno(), fcntl.F_GETFL) & os.O_APPEND
    except (ImportError, OSError):  # Windows, or a stream in memory.
        return True
