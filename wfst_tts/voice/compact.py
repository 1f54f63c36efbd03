"""Compact voices: compressed tables and Opus audio, unpacked into the cache on first use."""

import io
import logging
import zipfile
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import pywrapfst

from wfst_tts.arrays import Samples
from wfst_tts.atomic import make_folder, replacing
from wfst_tts.cache import cache_folder
from wfst_tts.errors import OutputError, VoiceError
from wfst_tts.voice.archive import digest, member, open_file, read_member, read_tables, reading, write_tables
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.storage import VoiceData, compile_units, read_compiled, write_compiled
from wfst_tts.voice.tables import Recordings, Tables

# From a voice's recordings: where the parts of its audio meet, and how to decode each.
Source = Callable[[Recordings], tuple[list[int], Callable[[int], Samples]]]

FIRST_USE_SECONDS = 18  # spent decoding ahead; what is left is decoded when it is first spoken
_RECORDINGS_A_PART = 32
_COMPILED = "compiled.zip"

logger = logging.getLogger("wfst_tts")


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
    folder = cache_folder() / "voices" / digest(archive)
    compiled = _unpacked(folder / _COMPILED)
    tables, transducer = compiled or (tables := read_tables(archive), compile_units(tables))
    audio = DecodedAudio(*source(tables.recordings), folder)
    if not compiled:
        logger.info("first use: unpacking %s into %s", path or "the bundled voice", folder)
        try:
            make_folder(folder)
            with replacing(folder / _COMPILED) as copy, zipfile.ZipFile(copy, "w") as unpacked:
                write_compiled(unpacked, tables, transducer)
            audio.prepare(FIRST_USE_SECONDS)
        except OutputError as error:
            logger.warning("%s; speech will be slow until WFST_TTS_CACHE names a writable folder", error)
    return VoiceData(tables, transducer, audio, path and path.absolute(), folder.name)


def _unpacked(path: Path) -> tuple[Tables, pywrapfst.Fst] | None:
    with suppress(VoiceError), open_file(path) as file, reading(file, path) as archive:
        return read_compiled(archive)
    return None
