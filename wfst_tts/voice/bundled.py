"""The bundled voice: a compact voice whose audio is the corpus that it was built from."""

import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from wfst_tts.arrays import Samples
from wfst_tts.voice.compact import open_compact
from wfst_tts.voice.storage import VoiceData
from wfst_tts.voice.tables import Recordings

FOLDER = Path(__file__).parents[1] / "bundled"
CORPUS = FOLDER / "corpus"
TABLES = FOLDER / "tables.zip"


def open_bundled() -> VoiceData:
    return open_compact(TABLES, "the bundled voice", _decoded)


def _decoded(_: zipfile.ZipFile, recordings: Recordings) -> Iterator[Samples]:
    from concurrent.futures import ThreadPoolExecutor

    from wfst_tts.audio.conditioning import condition
    from wfst_tts.audio.files import read_audio

    def decode(name: str) -> Samples:
        return condition(*read_audio(CORPUS / "wavs" / f"{name}.opus", recordings.rate))

    with ThreadPoolExecutor(2) as threads:
        for samples, length in zip(
            threads.map(decode, recordings.names), np.diff(recordings.first), strict=True
        ):
            if len(samples) != length:
                raise ValueError("its recordings do not match its tables")
            yield samples
