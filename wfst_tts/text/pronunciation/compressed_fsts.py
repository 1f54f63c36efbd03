"""FSTs that ship compressed. Each is unpacked once into the cache, a piece at a time, and read from there.

That takes a quarter of the memory that reading it from bytes does.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pywrapfst

from wfst_tts.errors import GrammarError, OutputError
from wfst_tts.fst.parsing import FileLayout
from wfst_tts.runtime.cache import Entry
from wfst_tts.runtime.mapping import OpenFile

MOST_BYTES = 1 << 31
_XZ_MEMORY = 1 << 28  # four times what xz's highest preset needs
_MOST_STREAMS = 1000
_CHUNK = 1 << 18


def read_fst(path: Path) -> pywrapfst.Fst:
    """The FST in a binary file, or in one compressed by xz. The cache may be damaged or read-only."""
    try:
        # OpenFst cannot open every path: on Windows, only those in ASCII.
        with suppress(OutputError, OSError, UnicodeError), _unpacked(path) as binary:
            return pywrapfst.Fst.read(str(binary))
        data = path.read_bytes()
        return pywrapfst.Fst.read_from_string(
            decompressed(data, MOST_BYTES) if path.suffix == ".xz" else data
        )
    except (OSError, ValueError, pywrapfst.FstError) as error:
        raise GrammarError(f"{path}: not a readable FST ({error}); compile or install it again") from None


def in_place(path: Path) -> FileLayout | None:
    """The same FST, left on disk. None if it cannot be read there."""
    with suppress(OSError, OutputError, ValueError), _unpacked(path) as binary, binary.open("rb") as file:
        return FileLayout.of(OpenFile(file).read, file.seek(0, os.SEEK_END))
    return None


@contextmanager
def _unpacked(path: Path) -> Iterator[Path]:
    """A file of what `path` holds or compresses, to be opened within the block.

    Raises ValueError if `path` is damaged, and OutputError if the cache cannot be written.
    """
    if path.suffix != ".xz":
        yield path
        return
    entry = Entry("fst", [__name__], data := path.read_bytes())
    yield entry.file("unpacked.fst", lambda file: file.writelines(_chunks(data, MOST_BYTES)))


def decompressed(data: bytes, most: int) -> bytes:
    """What xz compressed. Raises ValueError if it is damaged, or would be more than `most` bytes."""
    return b"".join(_chunks(data, most))


def _chunks(data: bytes, most: int) -> Iterator[bytes]:
    import lzma

    room = most
    for stream in range(_MOST_STREAMS):
        if not data:
            return
        decoder = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
        while not decoder.eof:
            if decoder.needs_input and not data:
                raise ValueError("it is cut short")
            try:
                chunk = decoder.decompress(data, _CHUNK)
            except lzma.LZMAError as error:
                if stream and data:  # as `lzma.decompress` does, ignore what follows the last stream
                    return
                raise ValueError(f"its compression is damaged: {error}") from None
            if (room := room - len(chunk)) < 0:
                raise ValueError(f"it expands to more than {most:,} bytes")
            data = b""
            yield chunk
        data = decoder.unused_data
