"""Compact voices: compressed tables and Opus audio, unpacked into the cache on first use."""

import logging
import tempfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from wfst_tts.arrays import Samples
from wfst_tts.cache import cache_folder
from wfst_tts.errors import OutputError, VoiceError
from wfst_tts.voice.archive import member, open_file, read_tables, reading, write_tables
from wfst_tts.voice.storage import AUDIO, VoiceData, open_plain, read_voice, save_voice, write_voice
from wfst_tts.voice.tables import Recordings, Tables

Decoder = Callable[[zipfile.ZipFile, Recordings], Iterator[Samples]]

_RECORDINGS_A_PART = 32

logger = logging.getLogger("wfst_tts")


def parts(recordings: Recordings) -> list[tuple[int, int]]:
    """The spans of the audio that are each one Opus stream. They meet only between recordings."""
    return list(pairwise(np.unique([*recordings.first[::_RECORDINGS_A_PART], recordings.first[-1]]).tolist()))


def write_compact(file: BinaryIO, tables: Tables, streams: Sequence[bytes]) -> None:
    """`streams` holds the Opus for each of `parts`."""
    with zipfile.ZipFile(file, "w", zipfile.ZIP_LZMA) as archive:
        write_tables(archive, tables)
        for number, stream in enumerate(streams):
            archive.writestr(member(f"audio/{number}.opus"), stream)


def _decoded(archive: zipfile.ZipFile, recordings: Recordings) -> Iterator[Samples]:
    from wfst_tts.audio import opus

    for number, (start, end) in enumerate(parts(recordings)):
        yield opus.decode(archive.read(f"audio/{number}.opus"), end - start)


def is_compact(path: Path) -> bool:
    with open_file(path) as file, reading(file, path) as archive:
        return AUDIO not in archive.namelist()


def open_voice(path: Path) -> VoiceData:
    """A voice of either kind."""
    return open_compact(path, str(path), _decoded) if is_compact(path) else open_plain(path)


def open_compact(path: Path, title: str, decode: Decoder) -> VoiceData:
    """The unpacked copy of an archive, which is made if it is missing or damaged."""
    with open_file(path) as file, reading(file, path) as archive:
        contents = [(info.filename, info.CRC, info.file_size) for info in archive.infolist()]
        size = sum(info.file_size for info in archive.infolist())
        unpacked = cache_folder() / "voices" / f"{zlib.crc32(repr(contents).encode()):08x}-{size}.voice"
        with suppress(VoiceError):
            return open_plain(unpacked)
        logger.info("first use: unpacking %s into %s", title, unpacked.parent)
        tables = read_tables(archive)
        try:
            unpacked.parent.mkdir(parents=True, exist_ok=True)
            save_voice(unpacked, tables, decode(archive, tables.recordings))
            return open_plain(unpacked)
        except (OSError, OutputError) as error:
            logger.warning("%s; set WFST_TTS_CACHE to a writable folder, or every run will unpack it", error)
        scratch = tempfile.TemporaryFile()  # noqa: SIM115 (the voice's audio closes it)
        write_voice(scratch, tables, decode(archive, tables.recordings))
        scratch.flush()
    return read_voice(scratch, path)
