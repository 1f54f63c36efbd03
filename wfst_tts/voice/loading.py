"""Opening a voice of any kind."""

from contextlib import ExitStack
from pathlib import Path

from wfst_tts.voice import bundled, compact
from wfst_tts.voice.archive import open_file, reading
from wfst_tts.voice.storage import AUDIO, VoiceData, read_plain


def open_voice(path: Path | None) -> VoiceData:
    """The voice at `path`, plain or compact; for None, the bundled one."""
    place = path or bundled.TABLES
    with ExitStack() as stack:
        file = stack.enter_context(open_file(place))
        with reading(file, place) as archive:
            if path is None:
                return compact.read_compact(archive, None, bundled.source)
            if AUDIO not in archive.namelist():
                return compact.read_compact(archive, path, compact.own_source(file, path))
            voice = read_plain(archive, file, path)
        stack.pop_all()  # its audio goes on reading the file
        return voice
