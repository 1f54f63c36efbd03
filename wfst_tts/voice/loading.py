"""Opening a voice of any kind."""

from pathlib import Path

from wfst_tts.runtime.arrays import keep_freed_memory
from wfst_tts.runtime.cache import Entry
from wfst_tts.voice import bundled, compact
from wfst_tts.voice.audio import StoredAudio
from wfst_tts.voice.checked_copy import unpack
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.format.archive import digest, open_file, reading
from wfst_tts.voice.storage import AUDIO, VoiceData, stored_audio

_DECODERS = bundled.__name__, compact.__name__, DecodedAudio.__module__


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
        if path and AUDIO in archive.namelist():
            audio = stored_audio(archive, file, path, tables)
        else:
            source = compact.own_source(file, path) if path else bundled.source
            entry = Entry("audio", _DECODERS, repr((digest(archive), bool(path))).encode())
            audio = DecodedAudio(*source(tables.recordings), entry)
        return VoiceData(tables, transducer, audio, path and path.absolute(), digest(archive))
