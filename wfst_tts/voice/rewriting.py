"""Saving a voice with new tables and its old audio."""

from itertools import pairwise
from typing import BinaryIO

from wfst_tts.voice.compact import part_edges, stream_name, write_compact
from wfst_tts.voice.format.archive import open_file, read_member, reading
from wfst_tts.voice.storage import VoiceData, write_voice
from wfst_tts.voice.tables import Tables


def rewrite(file: BinaryIO, voice: VoiceData, tables: Tables) -> None:
    """A shrunk voice stays so. The bundled one, whose audio lies outside it, becomes a plain one."""
    if voice.path and voice.shrunk:
        with open_file(voice.path) as old, reading(old, voice.path) as archive:
            streams = [
                read_member(archive, stream_name(part))
                for part in range(len(part_edges(tables.recordings)) - 1)
            ]
        write_compact(file, tables, streams)
    else:
        write_voice(
            file, tables, (voice.audio.read(*span) for span in pairwise(tables.recordings.first.tolist()))
        )
