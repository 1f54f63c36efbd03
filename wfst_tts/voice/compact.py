"""Compact voices: compressed tables, and streams of Ogg audio that are decoded as they are needed."""

import zipfile
from bisect import bisect_right
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import BinaryIO, NamedTuple, cast

from wfst_tts.errors import VoiceError
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.mapping import OpenFile
from wfst_tts.voice.audio import read_checked
from wfst_tts.voice.format.archive import data_offset, member, write_tables
from wfst_tts.voice.tables import Recordings, Tables

VORBIS, OPUS = "ogg", "opus"  # the extensions of their streams
_RECORDINGS_A_STREAM = 32


class Streams(NamedTuple):
    """A voice's compressed audio. `read(n)` is the stream that lies from the nth of `stream_edges` on."""

    codec: str
    read: Callable[[int], bytes]


def stream_edges(recordings: Recordings) -> list[int]:
    """The samples at which one stream ends and the next begins, which is only between recordings."""
    return sorted({*recordings.first[::_RECORDINGS_A_STREAM].tolist(), int(recordings.first[-1])})


def stream_name(number: int, codec: str) -> str:
    return f"audio/{number}.{codec}"


def write_compact(file: BinaryIO, tables: Tables, streams: Sequence[bytes], codec: str = VORBIS) -> None:
    with zipfile.ZipFile(file, "w", zipfile.ZIP_LZMA) as archive:
        write_tables(archive, tables)
        for number, stream in enumerate(streams):
            archive.writestr(member(stream_name(number, codec)), stream)


def stored_streams(archive: zipfile.ZipFile, file: OpenFile, path: Path, recordings: Recordings) -> Streams:
    """The streams in the archive of an open file, each checked whenever it is read."""
    codec = OPUS if stream_name(0, OPUS) in archive.namelist() else VORBIS
    members = [archive.getinfo(stream_name(at, codec)) for at in range(len(stream_edges(recordings)) - 1)]
    if any(info.compress_type for info in members):
        raise ValueError("its audio has been compressed again, so it cannot be read in place")
    places = [(info.file_size, data_offset(cast(BinaryIO, archive.fp), info), info.CRC) for info in members]
    return Streams(codec, lambda number: read_checked(file, str(path), *places[number]))


def decoder(
    streams: Streams, recordings: Recordings, name: str
) -> tuple[list[int], Callable[[int], Samples]]:
    """Where the parts of the audio meet, and how to decode each.

    A part is a recording, except in Opus, where seeking is not exact and so it is a whole stream.
    """
    bounds = stream_edges(recordings)
    edges = bounds if streams.codec == OPUS else sorted(set(recordings.first.tolist()))

    def decode(part: int) -> Samples:
        from wfst_tts.audio import ogg

        number = bisect_right(bounds, edges[part]) - 1
        first, end = bounds[number : number + 2]
        try:
            return ogg.decode(streams.read(number), end - first, edges[part] - first, edges[part + 1] - first)
        except (OSError, ValueError) as error:
            raise VoiceError(f"{name}: the voice is damaged ({error}); copy or build it again") from None

    return edges, decode
