"""A checked copy of a voice's tables and unit transducer, kept in the cache and used in place.

Checking takes longer than speaking a sentence, so it is done once. The tables are mapped from the copy
and not from the voice, whose file its owner may overwrite while we speak.
"""

import logging
import os
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import pywrapfst

from wfst_tts.errors import OutputError
from wfst_tts.fst.layout import check_const
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.cache import cache_folder, is_sealed, outlook, seal
from wfst_tts.runtime.mapping import MappedFile
from wfst_tts.voice.format import archive as members
from wfst_tts.voice.storage import AUDIO, TRANSDUCER, compile_units
from wfst_tts.voice.tables import Tables

_TABLES = f"tables-{members.FORMAT}.zip"
_COMPACT, _PLAIN = "voices", "tables"
_PLAIN_KEPT = 12  # of those used last, so that rebuilding a voice does not fill the disk

logger = logging.getLogger("wfst_tts")


def unpacked_folder(archive: zipfile.ZipFile, file: BinaryIO) -> Path:
    """A plain voice is copied and checked again whenever its file has been touched."""
    if AUDIO not in archive.namelist():
        return cache_folder() / _COMPACT / members.digest(archive)
    return cache_folder() / _PLAIN / f"{members.digest(archive)}-{os.fstat(file.fileno()).st_ctime_ns:x}"


def unpack(archive: zipfile.ZipFile, folder: Path, name: str) -> tuple[Tables, pywrapfst.Fst]:
    """From the copy in `folder`, which is made if need be. If it cannot be, they are held in memory."""
    if is_sealed(folder / _TABLES) and is_sealed(folder / TRANSDUCER):
        with suppress(OSError):
            os.utime(folder)
        with suppress(OSError, ValueError, zipfile.BadZipFile):
            return _opened(folder)
    compiled = None
    if TRANSDUCER not in archive.namelist() or members.stored_format(archive) != members.FORMAT:
        tables = members.read_tables(archive)
        logger.info("Unpacking %s. %s", name, outlook(folder.parent.name))
        compiled = tables, compile_units(tables)
    with suppress(OutputError, OSError, UnicodeError):  # OpenFst takes only paths in UTF-8
        make_folder(folder)
        if compiled:
            _write(*compiled, folder)
        else:
            _copy(archive, folder)
        seal(folder / _TABLES)
        seal(folder / TRANSDUCER)
        _forget_the_oldest()
        return _opened(folder)
    if compiled:
        return compiled
    tables, stored = members.read_tables(archive), members.read_member(archive, TRANSDUCER)
    check_const(stored, len(tables.units))
    return tables, pywrapfst.Fst.read_from_string(stored)


def _opened(folder: Path) -> tuple[Tables, pywrapfst.Fst]:
    return _mapped_tables(folder, trusted=True), pywrapfst.Fst.read(folder / TRANSDUCER)


def _mapped_tables(folder: Path, trusted: bool) -> Tables:
    with (folder / _TABLES).open("rb") as file, zipfile.ZipFile(file) as archive:
        return members.read_tables(archive, MappedFile(file), trusted)


def _write(tables: Tables, transducer: pywrapfst.Fst, folder: Path) -> None:
    with replacing(folder / _TABLES) as file, zipfile.ZipFile(file, "w") as copy:
        members.write_tables(copy, tables)
    with replacing(folder / TRANSDUCER) as file:
        file.write(transducer.write_to_string())


def _copy(archive: zipfile.ZipFile, folder: Path) -> None:
    """Copy and check a part at a time, so that a large voice is never all in memory."""
    with replacing(folder / _TABLES) as file, zipfile.ZipFile(file, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            if name == members.MANIFEST or name.endswith(".npy"):
                with copy.open(members.aligned_member(copy, name), "w") as part:
                    part.writelines(members.member_blocks(archive, name))
    with replacing(folder / TRANSDUCER) as file:
        file.writelines(members.member_blocks(archive, TRANSDUCER))
    units = len(_mapped_tables(folder, trusted=False).units)
    with (folder / TRANSDUCER).open("rb") as file:
        check_const(MappedFile(file), units)


def _forget_the_oldest() -> None:
    with suppress(OSError):
        folders = sorted((cache_folder() / _PLAIN).iterdir(), key=lambda path: path.stat().st_mtime)
        for folder in folders[:-_PLAIN_KEPT]:
            shutil.rmtree(folder, ignore_errors=True)
