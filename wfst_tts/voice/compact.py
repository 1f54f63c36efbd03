"""Compact voices: compressed tables and Opus audio, which is decoded as it is needed."""

import io
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

from wfst_tts.runtime.arrays import Samples
from wfst_tts.voice.format.archive import member, read_member, reading, write_tables
from wfst_tts.voice.tables import Recordings, Tables

# From a voice's recordings: where the parts of its audio meet, and how to decode each.
Source = Callable[[Recordings], tuple[list[int], Callable[[int], Samples]]]

_RECORDINGS_A_PART = 32


def part_edges(recordings: Recordings) -> list[int]:
    """Where one Opus stream ends and the next begins, which is only between recordings."""
    return sorted({*recordings.first[::_RECORDINGS_A_PART].tolist(), int(recordings.first[-1])})


def stream_name(part: int) -> str:
    return f"audio/{part}.opus"


def write_compact(file: BinaryIO, tables: Tables, streams: Sequence[bytes]) -> None:
    """`streams` holds the Opus between each two of `part_edges`."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_LZMA) as archive:
        write_tables(archive, tables)
        for number, stream in enumerate(streams):
            archive.writestr(member(stream_name(number)), stream)


def own_source(file: BinaryIO, path: Path) -> Source:
    """The Opus streams in a compact voice's file."""
    file.seek(0)
    stored = file.read()

    def source(recordings: Recordings) -> tuple[list[int], Callable[[int], Samples]]:
        edges = part_edges(recordings)

        def decode(part: int) -> Samples:
            from wfst_tts.audio import opus

            with reading(io.BytesIO(stored), path) as archive:
                return opus.decode(read_member(archive, stream_name(part)), edges[part + 1] - edges[part])

        return edges, decode

    return source
