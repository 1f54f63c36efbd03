"""Saving a voice with new tables and its old audio."""

from itertools import pairwise
from typing import BinaryIO

from wfst_tts.voice.compact import stream_edges, write_compact
from wfst_tts.voice.storage import VoiceData, write_voice
from wfst_tts.voice.tables import Tables


def rewrite(file: BinaryIO, voice: VoiceData, tables: Tables) -> None:
    """A shrunk voice stays so. The bundled one, whose audio lies outside it, becomes a plain one.

    The voice's own file is then closed, since Windows cannot replace one that is open.
    """
    if voice.streams:
        numbers = range(len(stream_edges(tables.recordings)) - 1)
        write_compact(file, tables, [*map(voice.streams.read, numbers)], voice.streams.codec)
    else:
        write_voice(
            file, tables, (voice.audio.read(*span) for span in pairwise(tables.recordings.first.tolist()))
        )
    if voice.file:
        voice.file.close()
