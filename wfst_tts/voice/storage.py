"""Saving and opening voice files. docs/voice-format.md describes them."""

import zipfile
import zlib
from collections.abc import Iterable
from pathlib import Path
from typing import BinaryIO

import numpy as np
import pywrapfst

from wfst_tts.arrays import Samples, record
from wfst_tts.fst.layout import read_const, to_fst
from wfst_tts.selection.network import unit_transducer
from wfst_tts.voice.archive import (
    data_offset,
    digest,
    member,
    read_array,
    read_member,
    read_tables,
    write_array,
    write_tables,
)
from wfst_tts.voice.audio import BLOCK_SAMPLES, StoredAudio, blocks
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.tables import Tables

_TRANSDUCER = "units.fst"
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

    @property
    def shrunk(self) -> bool:
        return self.path is not None and isinstance(self.audio, DecodedAudio)


def compile_units(tables: Tables) -> pywrapfst.Fst:
    return to_fst(unit_transducer(tables.network, tables.units, tables.weights))


def write_compiled(archive: zipfile.ZipFile, tables: Tables, transducer: pywrapfst.Fst) -> None:
    write_tables(archive, tables)
    archive.writestr(member(_TRANSDUCER), transducer.write_to_string())


def read_compiled(archive: zipfile.ZipFile) -> tuple[Tables, pywrapfst.Fst]:
    tables = read_tables(archive)
    labels = range(tables.network.first_unit_label, tables.network.first_unit_label + len(tables.units))
    return tables, read_const(read_member(archive, _TRANSDUCER), labels)


def write_voice(file: BinaryIO, tables: Tables, audio: Iterable[Samples]) -> None:
    with zipfile.ZipFile(file, "w") as archive:
        write_compiled(archive, tables, compile_units(tables))
        checksums = []
        with archive.open(member(AUDIO), "w", force_zip64=True) as stored:
            for block in blocks(audio):
                stored.write(block)
                checksums.append(zlib.crc32(block))
        write_array(archive, _CHECKSUMS, np.array(checksums, np.uint32))


def read_plain(archive: zipfile.ZipFile, file: BinaryIO, path: Path) -> VoiceData:
    """The voice in the archive of an open file, which its audio keeps."""
    tables, transducer = read_compiled(archive)
    info, checksums = archive.getinfo(AUDIO), read_array(archive, _CHECKSUMS)
    length = int(tables.recordings.first[-1])
    if info.compress_type:
        raise ValueError("its audio has been compressed, so it cannot be read in place")
    if info.file_size != 2 * length or checksums.shape != (-(-length // BLOCK_SAMPLES),):
        raise ValueError("its audio is not as long as its tables say")
    audio = StoredAudio(file, str(path), data_offset(file, info), length, checksums)
    return VoiceData(tables, transducer, audio, path.absolute(), digest(archive))
