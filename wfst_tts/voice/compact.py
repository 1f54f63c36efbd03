"""Compact voices: compressed tables and Opus audio, unpacked into the cache on first use."""

import io
import logging
import zipfile
import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import pywrapfst

from wfst_tts.arrays import Samples
from wfst_tts.atomic import make_folder, replacing
from wfst_tts.cache import cache_folder
from wfst_tts.errors import OutputError, VoiceError
from wfst_tts.voice.archive import member, open_file, read_tables, reading, write_tables
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.storage import AUDIO, VoiceData, compile_units, open_plain, read_compiled, write_compiled
from wfst_tts.voice.tables import Recordings, Tables

# From a voice's recordings: where the parts of its audio meet, and how to decode each.
Source = Callable[[Recordings], tuple[list[int], Callable[[int], Samples]]]

FIRST_USE_SECONDS = 12  # spent decoding ahead; what is left is decoded when it is first spoken
_RECORDINGS_A_PART = 32
_COMPILED = "compiled.zip"

logger = logging.getLogger("wfst_tts")


def part_edges(recordings: Recordings) -> list[int]:
    """Where one Opus stream ends and the next begins, which is only between recordings."""
    return sorted({*recordings.first[::_RECORDINGS_A_PART].tolist(), int(recordings.first[-1])})


def write_compact(file: BinaryIO, tables: Tables, streams: Sequence[bytes]) -> None:
    """`streams` holds the Opus between each two of `part_edges`."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_LZMA) as archive:
        write_tables(archive, tables)
        for number, stream in enumerate(streams):
            archive.writestr(member(f"audio/{number}.opus"), stream)


def is_compact(path: Path) -> bool:
    with open_file(path) as file, reading(file, path) as archive:
        return AUDIO not in archive.namelist()


def open_voice(path: Path) -> VoiceData:
    """A voice of either kind."""

    def source(recordings: Recordings) -> tuple[list[int], Callable[[int], Samples]]:
        edges = part_edges(recordings)

        def decode(part: int) -> Samples:
            from wfst_tts.audio import opus

            with reading(io.BytesIO(stored), path) as archive:
                return opus.decode(archive.read(f"audio/{part}.opus"), edges[part + 1] - edges[part])

        return edges, decode

    if not is_compact(path):
        return open_plain(path)
    stored = path.read_bytes()
    return open_compact(path, str(path), source)


def open_compact(path: Path, title: str, source: Source) -> VoiceData:
    """The voice from its unpacked copy, which is made if it is missing or damaged."""
    with open_file(path) as file, reading(file, path) as archive:
        contents = [(info.filename, info.CRC, info.file_size) for info in archive.infolist()]
        size = sum(info.file_size for info in archive.infolist())
        folder = cache_folder() / "voices" / f"{zlib.crc32(repr(contents).encode()):08x}-{size}"
        compiled = _unpacked(folder / _COMPILED)
        if not compiled:
            logger.info("first use: unpacking %s into %s", title, folder)
        tables, transducer = compiled or (tables := read_tables(archive), compile_units(tables))
    audio = DecodedAudio(*source(tables.recordings), folder)
    if not compiled:
        try:
            make_folder(folder)
            with replacing(folder / _COMPILED) as copy, zipfile.ZipFile(copy, "w") as archive:
                write_compiled(archive, tables, transducer)
            audio.prepare(FIRST_USE_SECONDS)
        except OutputError as error:
            logger.warning("%s; speech will be slow until WFST_TTS_CACHE names a writable folder", error)
    return VoiceData(tables, transducer, audio)


def _unpacked(path: Path) -> tuple[Tables, pywrapfst.Fst] | None:
    with suppress(VoiceError), open_file(path) as file, reading(file, path) as archive:
        return read_compiled(archive)
    return None
