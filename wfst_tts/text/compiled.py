"""A cache of compiled machines, keyed on the content of their sources.

An entry is one file: a line of JSON that lists its members, then the members. Each is read only when asked
for, and checked against its CRC before OpenFst sees it.
"""

import contextlib
import json
import os
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import BinaryIO

import pywrapfst

from wfst_tts.errors import Error, GrammarError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.cache import cache_folder, content_key

FORMAT = 1
SHIPPED = Path(__file__).parents[1] / "precompiled"  # entries that were made when the wheel was built
ENTRIES_KEPT = 6  # of one name, so that editing a grammar does not fill the disk

Members = Mapping[str, bytes]


class Compiled:
    """Named members that `build` makes from `sources`, or that an earlier run made from the same content.

    Strings among the sources stand for themselves: give the compiler's version as one. Files stand for
    their content. An entry that is missing or damaged is built again, and held in memory.
    """

    def __init__(self, name: str, sources: Iterable[Path | str], build: Callable[[], Members]) -> None:
        self._name = name
        self._path = (
            cache_folder() / "compiled" / f"{name}-{content_key(map(_content, [str(FORMAT), *sources]))}"
        )
        shipped = SHIPPED / self._path.name
        self._stored = [shipped, self._path] if shipped.exists() else [self._path]
        self._build = build
        self._built: Members | None = None
        self._index: dict[str, list[int]] | None = None  # offset, size and CRC of each member
        self._members_at = self._size = 0

    def data(self, member: str) -> bytes:
        """The bytes of a member."""
        return self.several([member])[0]

    def several(self, members: Sequence[str]) -> list[bytes]:
        """The bytes of each of these members, for the price of opening the entry once."""
        while self._stored:
            with (
                contextlib.suppress(OSError, ValueError, LookupError, TypeError),
                self._stored[0].open("rb") as file,
            ):
                return [self._read(file, member) for member in members]
            self._stored, self._index = self._stored[1:], None
        if self._built is None:
            self._built = self._build()
            with contextlib.suppress(OSError, Error):
                self._write(self._built)
        return [self._built[member] for member in members]

    def fst(self, member: str) -> pywrapfst.Fst:
        """A member that was made by `Fst.write_to_string`."""
        return pywrapfst.Fst.read_from_string(self.data(member))

    def _read(self, file: BinaryIO, member: str) -> bytes:
        if self._index is None:
            self._index, self._members_at = json.loads(file.readline()), file.tell()
            self._size = file.seek(0, os.SEEK_END)
        offset, size, crc = self._index[member]
        file.seek(self._members_at + offset)
        data = file.read(min(size, self._size))
        if zlib.crc32(data) != crc:
            raise ValueError("damaged member")
        return data

    def _write(self, members: Members) -> None:
        index, offset = {}, 0
        for member, data in members.items():
            index[member] = [offset, len(data), zlib.crc32(data)]
            offset += len(data)
        self._path.parent.mkdir(parents=True, exist_ok=True)
        with replacing(self._path) as file:
            file.writelines((json.dumps(index).encode(), b"\n", *members.values()))
        entries = [path for path in self._path.parent.iterdir() if path.name.rpartition("-")[0] == self._name]
        for stale in sorted(entries, key=lambda path: path.stat().st_mtime)[:-ENTRIES_KEPT]:
            stale.unlink(missing_ok=True)


def _content(source: Path | str) -> bytes:
    try:
        return source.encode(errors="replace") if isinstance(source, str) else source.read_bytes()
    except OSError as error:
        raise GrammarError(f"{source}: {error.strerror}") from None
