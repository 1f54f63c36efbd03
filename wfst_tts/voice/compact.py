"""Compact voices: compressed tables and Opus audio, unpacked into the cache on first use."""

import io
import zipfile
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO

from wfst_tts.runtime.arrays import Samples
from wfst_tts.voice.archive import member, read_member, reading, write_tables
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.storage import VoiceData
from wfst_tts.voice.tables import Recordings, Tables
from wfst_tts.voice.unpacking import unpack, unpacked_folder

# From a voice's recordings: where the parts of its audio meet, and how to decode each.
Source = Callable[[Recordings], tuple[list[int], Callable[[int], Samples]]]

FIRST_USE_SECONDS = 18  # spent decoding ahead; what is left is decoded when it is first spoken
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


def read_compact(archive: zipfile.ZipFile, path: Path | None, source: Source) -> VoiceData:
    """The voice from its unpacked copy, which is made if it is missing or damaged."""
    tables, transducer, first_use = unpack(archive, path)
    folder = unpacked_folder(archive)
    audio = DecodedAudio(*source(tables.recordings), folder)
    if first_use:
        audio.prepare(FIRST_USE_SECONDS)
    return VoiceData(tables, transducer, audio, path and path.absolute(), folder.name)
