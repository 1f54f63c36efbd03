"""Opening a voice of any kind."""

from contextlib import ExitStack
from pathlib import Path

from wfst_tts.voice import bundled, compact
from wfst_tts.voice.archive import FORMAT, digest, open_file, reading, stored_format
from wfst_tts.voice.storage import AUDIO, VoiceData, read_compiled, stored_audio
from wfst_tts.voice.unpacking import unpack


def open_voice(path: Path | None) -> VoiceData:
    """The voice at `path` or of that name, plain or compact; for None, the bundled one."""
    if path is not None:
        from wfst_tts.voice.names import find_voice

        path = find_voice(path)
    place = path or bundled.TABLES
    with ExitStack() as stack:
        file = stack.enter_context(open_file(place))
        with reading(file, place) as archive:
            if path is None:
                return compact.read_compact(archive, None, bundled.source)
            if AUDIO not in archive.namelist():
                return compact.read_compact(archive, path, compact.own_source(file, path))
            ready = stored_format(archive) == FORMAT
            tables, transducer = read_compiled(archive) if ready else unpack(archive, path)[:2]
            audio = stored_audio(archive, file, path, tables)
            voice = VoiceData(tables, transducer, audio, path.absolute(), digest(archive))
        stack.pop_all()  # its audio goes on reading the file
        return voice
