"""Opening a voice of any kind."""

from contextlib import ExitStack
from pathlib import Path

from wfst_tts.runtime.arrays import keep_freed_memory
from wfst_tts.voice import bundled, compact
from wfst_tts.voice.checked_copy import unpack, unpacked_folder
from wfst_tts.voice.decoded import DecodedAudio
from wfst_tts.voice.format.archive import digest, open_file, reading
from wfst_tts.voice.storage import AUDIO, VoiceData, stored_audio


def open_voice(path: Path | None) -> VoiceData:
    """The voice at `path` or of that name, plain or compact; for None, the bundled one."""
    if path is not None:
        from wfst_tts.voice.names import find_voice

        path = find_voice(path)
    keep_freed_memory()
    place = path or bundled.TABLES
    with ExitStack() as stack:
        file = stack.enter_context(open_file(place))
        with reading(file, place) as archive:
            folder = unpacked_folder(archive, file)
            tables, transducer = unpack(archive, folder, str(path or "the bundled voice"))
            if not path or AUDIO not in archive.namelist():
                source = compact.own_source(file, path) if path else bundled.source
                decoded = DecodedAudio(*source(tables.recordings), folder)
                return VoiceData(tables, transducer, decoded, path and path.absolute(), digest(archive))
            audio = stored_audio(archive, file, path, tables)
            voice = VoiceData(tables, transducer, audio, path.absolute(), digest(archive))
        stack.pop_all()  # its audio goes on reading the file
        return voice
