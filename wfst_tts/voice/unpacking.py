"""The tables and the unit transducer of a voice that does not store them ready to use, kept in the cache."""

import logging
import zipfile
from contextlib import suppress
from pathlib import Path

import pywrapfst

from wfst_tts.errors import OutputError, VoiceError
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.cache import cache_folder, outlook
from wfst_tts.voice.archive import FORMAT, digest, open_file, read_tables, reading
from wfst_tts.voice.storage import compile_units, read_compiled, write_compiled
from wfst_tts.voice.tables import Tables

logger = logging.getLogger("wfst_tts")


def unpacked_folder(archive: zipfile.ZipFile) -> Path:
    return cache_folder() / "voices" / digest(archive)


def unpack(archive: zipfile.ZipFile, path: Path | None) -> tuple[Tables, pywrapfst.Fst, bool]:
    """The tables, the transducer, and whether the cache lacked a sound copy of them and now has one."""
    folder = unpacked_folder(archive)
    copy = folder / f"compiled-{FORMAT}.zip"
    with suppress(VoiceError), open_file(copy) as file, reading(file, copy) as unpacked:
        return *read_compiled(unpacked), False
    tables = read_tables(archive)
    transducer = compile_units(tables)
    logger.info("Unpacking %s. %s", path or "the bundled voice", outlook("voices"))
    try:
        make_folder(folder)
        with replacing(copy) as file, zipfile.ZipFile(file, "w") as unpacked:
            write_compiled(unpacked, tables, transducer)
    except OutputError as error:
        logger.warning("%s; speech will be slow until WFST_TTS_CACHE names a writable folder", error)
        return tables, transducer, False
    return tables, transducer, True
