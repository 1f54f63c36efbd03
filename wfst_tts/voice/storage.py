"""Saving and opening voice files. docs/voice-format.md describes them."""

import zipfile
import zlib
from collections.abc import Iterable
from functools import cached_property
from pathlib import Path
from typing import BinaryIO, cast

import numpy as np
import pywrapfst

from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Ints, Samples, record
from wfst_tts.runtime.mapping import OpenFile
from wfst_tts.selection.database import SearchSettings, UnitDatabase
from wfst_tts.voice.audio import BLOCK_SAMPLES, StoredAudio, blocks
from wfst_tts.voice.compact import Streams
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.format.archive import (
    data_offset,
    member,
    read_array,
    write_array,
    write_tables,
)
from wfst_tts.voice.tables import Tables

TRANSDUCER = "units.fst"
AUDIO = "audio.pcm"
_CHECKSUMS = "audio.crc32"


@record
class VoiceData:
    """An open voice."""

    tables: Tables
    transducer: pywrapfst.Fst
    audio: StoredAudio | DecodedAudio
    path: Path | None  # None for the bundled voice
    digest: str
    settings: SearchSettings = SearchSettings()
    streams: Streams | None = None  # of a shrunk voice
    file: OpenFile | None = None  # from which its audio is read

    @cached_property
    def database(self) -> UnitDatabase:
        return UnitDatabase(self.tables, self.transducer, self.settings)

    @property
    def rate(self) -> int:
        return self.tables.recordings.rate

    @property
    def shrunk(self) -> bool:
        return self.streams is not None

    def describe(self, units: Ints) -> list[tuple[int, str, str]]:
        """Each unit's number, its half-phone's name, and its recording's."""
        table, recordings, names = self.tables.units, self.tables.recordings, self.database.half_phones
        rows = zip(
            units.tolist(),
            table.kind[units].tolist(),
            recordings.holding(mapping.take(table.start, units)).tolist(),
            strict=True,
        )
        return [(unit, names[kind], recordings.names[source]) for unit, kind, source in rows]


def compile_units(tables: Tables) -> pywrapfst.Fst:
    return UnitDatabase(tables).transducer


def write_voice(file: BinaryIO, tables: Tables, audio: Iterable[Samples]) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        write_tables(archive, tables)
        archive.writestr(member(TRANSDUCER), compile_units(tables).write_to_string())
        checksums = []
        with archive.open(member(AUDIO), "w", force_zip64=True) as stored:
            for block in blocks(audio):
                stored.write(block)
                checksums.append(zlib.crc32(block))
        write_array(archive, _CHECKSUMS, np.array(checksums, np.uint32))


def stored_audio(archive: zipfile.ZipFile, file: OpenFile, path: Path, tables: Tables) -> StoredAudio:
    """The audio in the archive of an open file."""
    info, checksums = archive.getinfo(AUDIO), read_array(archive, _CHECKSUMS)
    length = int(tables.recordings.first[-1])
    if info.compress_type:
        raise ValueError("its audio has been compressed, so it cannot be read in place")
    if info.file_size != 2 * length or checksums.shape != (-(-length // BLOCK_SAMPLES),):
        raise ValueError("its audio is not as long as its tables say")
    return StoredAudio(file, str(path), data_offset(cast(BinaryIO, archive.fp), info), length, checksums)
