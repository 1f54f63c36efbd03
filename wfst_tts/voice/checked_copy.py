"""A checked copy of a voice's tables and unit transducer, kept in the cache and used in place.

Checking takes longer than speaking a sentence, so it is done once. The tables are mapped from the copy
and not from the voice, whose file its owner may overwrite while we speak.
"""

import logging
import os
import zipfile
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import BinaryIO

import pywrapfst

from wfst_tts.errors import OutputError
from wfst_tts.fst.layout import check_const
from wfst_tts.runtime.cache import Entry, outlook
from wfst_tts.runtime.mapping import MappedFile
from wfst_tts.voice.format import archive as members
from wfst_tts.voice.storage import AUDIO, TRANSDUCER, compile_units
from wfst_tts.voice.tables import Tables

_TABLES = "tables.zip"

logger = logging.getLogger("wfst_tts")


def unpack(archive: zipfile.ZipFile, file: BinaryIO, name: str) -> tuple[Tables, pywrapfst.Fst]:
    """From the copy, which is made if need be. If it cannot be, they are held in memory.

    A plain voice is copied and checked again whenever its file has been touched.
    """
    status = os.fstat(file.fileno())
    touched = (status.st_mtime_ns, status.st_ctime_ns) if AUDIO in archive.namelist() else ()
    entry = Entry("voice", [__name__], repr((members.digest(archive), touched)).encode())
    compiled = None
    if not (entry.holds(_TABLES) and entry.holds(TRANSDUCER)) and (
        TRANSDUCER not in archive.namelist() or members.stored_format(archive) != members.FORMAT
    ):
        tables = members.read_tables(archive)
        logger.info("Unpacking %s. %s", name, outlook())
        compiled = tables, compile_units(tables)
    with suppress(OutputError, OSError, UnicodeError):  # OpenFst takes only paths in UTF-8
        if compiled:
            _write(*compiled, entry)
        elif not (entry.holds(_TABLES) and entry.holds(TRANSDUCER)):
            _copy(archive, entry)
        return _mapped_tables(entry.folder / _TABLES), pywrapfst.Fst.read(entry.folder / TRANSDUCER)
    if compiled:
        return compiled
    tables, stored = members.read_tables(archive), members.read_member(archive, TRANSDUCER)
    check_const(stored, len(tables.units))
    return tables, pywrapfst.Fst.read_from_string(stored)


def _mapped_tables(path: Path, trusted: bool = True) -> Tables:
    with path.open("rb") as file, zipfile.ZipFile(file) as archive:
        return members.read_tables(archive, MappedFile(file), trusted)


def _write(tables: Tables, transducer: pywrapfst.Fst, entry: Entry) -> None:
    with entry.writing(_TABLES) as file, zipfile.ZipFile(file, "w") as copy:
        members.write_tables(copy, tables)
    with entry.writing(TRANSDUCER) as file:
        file.write(transducer.write_to_string())


def _copy(archive: zipfile.ZipFile, entry: Entry) -> None:
    """Copy and check a part at a time, so that a large voice is never all in memory."""
    validate = partial(_mapped_tables, trusted=False)
    with entry.writing(_TABLES, validate) as file, zipfile.ZipFile(file, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            if name == members.MANIFEST or name.endswith(".npy"):
                with copy.open(members.aligned_member(copy, name), "w") as part:
                    part.writelines(members.member_blocks(archive, name))

    def check(path: Path) -> None:
        with path.open("rb") as stored:
            check_const(MappedFile(stored), len(_mapped_tables(entry.folder / _TABLES).units))

    with entry.writing(TRANSDUCER, check) as file:
        file.writelines(members.member_blocks(archive, TRANSDUCER))
