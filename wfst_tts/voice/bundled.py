"""The bundled voice: compressed tables and an Opus corpus, unpacked into the cache on first use."""

import logging
import tempfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import numpy as np

from wfst_tts.arrays import Samples
from wfst_tts.atomic import replacing
from wfst_tts.cache import cache_folder
from wfst_tts.errors import OutputError, VoiceError
from wfst_tts.voice.archive import read_tables, reading, write_tables
from wfst_tts.voice.storage import VoiceData, open_voice, read_voice, save_voice, write_voice
from wfst_tts.voice.tables import Recordings, Tables

FOLDER = Path(__file__).parents[1] / "bundled"
CORPUS = FOLDER / "corpus"
TABLES = FOLDER / "tables.zip"
_DIRECTORY_BYTES = 16384  # the end of a ZIP archive lists every member's checksum

logger = logging.getLogger("wfst_tts")


def pack_tables(tables: Tables) -> None:
    """Make these the bundled voice's tables. They must have been built from `CORPUS`."""
    with replacing(TABLES) as file, zipfile.ZipFile(file, "w", zipfile.ZIP_LZMA) as archive:
        write_tables(archive, tables)


def open_bundled() -> VoiceData:
    with TABLES.open("rb") as file:
        file.seek(-_DIRECTORY_BYTES, 2)
        unpacked = cache_folder() / f"bundled-{zlib.crc32(file.read()):08x}.voice"
        with suppress(VoiceError):
            return open_voice(unpacked)
        with reading(file, TABLES) as archive:
            tables = read_tables(archive)
    logger.info("first use: unpacking the bundled voice into %s (about 15 s)", unpacked.parent)
    try:
        unpacked.parent.mkdir(parents=True, exist_ok=True)
        save_voice(unpacked, tables, _decoded(tables.recordings))
        return open_voice(unpacked)
    except (OSError, OutputError) as error:
        logger.info("%s; set WFST_TTS_CACHE to a writable folder, or every run will unpack it", error)
    scratch = tempfile.TemporaryFile()  # noqa: SIM115 (the voice's audio closes it)
    write_voice(scratch, tables, _decoded(tables.recordings))
    scratch.flush()
    return read_voice(scratch, unpacked)


def _decoded(recordings: Recordings) -> Iterator[Samples]:
    from concurrent.futures import ThreadPoolExecutor

    from wfst_tts.audio.conditioning import condition
    from wfst_tts.audio.files import read_audio

    def decode(name: str) -> Samples:
        return condition(*read_audio(CORPUS / "wavs" / f"{name}.opus", recordings.rate))

    with ThreadPoolExecutor(2) as threads:
        for samples, length in zip(threads.map(decode, recordings.names), np.diff(recordings.first), strict=True):
            if len(samples) != length:
                raise VoiceError(f"{CORPUS} does not match its tables; install wfst-tts again")
            yield samples
