"""Opening a voice of any kind."""

import os
from pathlib import Path

from wfst_tts.runtime.arrays import keep_freed_memory
from wfst_tts.runtime.cache import Entry
from wfst_tts.runtime.mapping import OpenFile
from wfst_tts.voice import bundled, compact
from wfst_tts.voice.audio import StoredAudio
from wfst_tts.voice.checked_copy import unpack
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.format.archive import digest, open_file, reading
from wfst_tts.voice.storage import AUDIO, VoiceData, stored_audio

_DECODERS = "wfst_tts.audio.ogg", DecodedAudio.__module__


def open_voice(path: Path | None) -> VoiceData:
    """The voice at `path` or of that name, plain or compact; for None, the bundled one."""
    if path is not None:
        from wfst_tts.voice.names import find_voice

        path = find_voice(path)
    keep_freed_memory()
    place = path or bundled.TABLES
    with open_file(place) as file, reading(file, place) as archive:
        tables, transducer = unpack(archive, file, str(path or "the bundled voice"))
        audio: StoredAudio | DecodedAudio
        streams, kept = None, OpenFile(file)
        if path and AUDIO in archive.namelist():
            audio = stored_audio(archive, kept, path, tables)
        else:
            if path:
                streams = compact.stored_streams(archive, kept, path, tables.recordings)
                edges, decode = compact.decoder(streams, tables.recordings, str(path))
            else:
                edges, decode = bundled.source(tables.recordings)
            # A shrunk voice is decoded, and so checked, again whenever its file has been written.
            sources = ascii((digest(archive), edges, path and os.fstat(file.fileno()).st_mtime_ns))
            cutting = Path(compact.__file__).read_bytes(), Path(bundled.__file__).read_bytes()
            audio = DecodedAudio(edges, decode, Entry("audio", _DECODERS, *cutting, sources.encode()))
        return VoiceData(
            tables, transducer, audio, path and path.absolute(), digest(archive), streams=streams, file=kept
        )
