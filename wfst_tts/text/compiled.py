"""Compiled machines in the cache: one file, with a line of JSON that lists its members, then the members."""

import json
import zlib
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from wfst_tts.errors import GrammarError, OutputError, reraising
from wfst_tts.runtime.cache import Entry
from wfst_tts.runtime.mapping import OpenFile

SHIPPED = Path(__file__).parents[1] / "precompiled"  # files that were made, and compressed, for the wheel
MACHINES = "machines"

Members = Mapping[str, bytes]


class Compiled:
    """Named members that `build`, which runs the modules `code`, makes from `sources`.

    Strings among the sources stand for themselves, and files for their content.
    """

    _read: Callable[[int, int], bytes]

    def __init__(
        self, code: Sequence[str], sources: Iterable[Path | str], build: Callable[[], Members]
    ) -> None:
        entry = Entry("rules", [__name__, *code], *map(_content, sources))
        self.key = entry.folder.name
        if not entry.holds(MACHINES):
            try:
                data = zlib.decompress((SHIPPED / entry.folder.name).read_bytes())
            except (OSError, zlib.error):
                data = _joined(build())
            try:
                entry.file(MACHINES, lambda file: file.write(data))
            except OutputError:
                self._head = data[: data.index(b"\n") + 1]
                self._index, self._read = json.loads(self._head), lambda size, at: data[at : at + size]
                return
        with (entry.folder / MACHINES).open("rb") as file:
            self._head = file.readline()
            self._index, self._read = json.loads(self._head), OpenFile(file).read

    def data(self, member: str) -> bytes:
        offset, size = self._index[member]
        return self._read(size, len(self._head) + offset)


def _joined(members: Members) -> bytes:
    index, offset = {}, 0
    for member, data in members.items():
        index[member] = offset, len(data)
        offset += len(data)
    return b"".join((json.dumps(index).encode(), b"\n", *members.values()))


def _content(source: Path | str) -> bytes:
    with reraising(OSError, GrammarError, source):
        return source.encode(errors="replace") if isinstance(source, str) else source.read_bytes()
