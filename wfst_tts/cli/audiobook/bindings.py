"""How the chapters of a book are stored: as a folder of tagged files, or as one M4B."""

from collections import deque
from collections.abc import Iterable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from wfst_tts.audio import m4b
from wfst_tts.audio.output import write_audio
from wfst_tts.audio.tags import Tags, copy_tagged
from wfst_tts.documents.source_text import SourceText
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import replacing


class Track(NamedTuple):
    """A chapter, which is written to `draft` on its way to `place`."""

    script: SourceText
    characters: int  # of its text, without markup
    tags: Tags
    draft: Path
    place: Path


class ChapterFiles:
    """A new file appears as soon as it is whole. An old one is replaced only when all of them are."""

    def __init__(self, rate: int, format: str, jobs: int) -> None:
        self._rate, self._format, self._threaded = rate, format, jobs > 1

    def holds(self, track: Track) -> bool:
        return track.draft.exists() or (track.place.exists() and _receipt(track).exists())

    def write(self, track: Track, chunks: Iterable[Samples]) -> int:
        """Returns the number of samples in the chapter's file."""
        length = write_audio(chunks, self._rate, track.draft, self._format, self._threaded)
        if not track.place.exists():
            _publish(track)
            _receipt(track).touch()
            track.draft.unlink()
        return length

    def finish(self, tracks: Sequence[Track]) -> None:
        for track in tracks:
            if track.draft.exists():
                _publish(track)

    def close(self) -> None:
        pass


def _publish(track: Track) -> None:
    with replacing(track.place) as file, track.draft.open("rb") as draft:
        copy_tagged(draft, file, track.place.suffix[1:], track.tags)


def _receipt(track: Track) -> Path:
    """An empty file, whose name says that the chapter's place holds its draft, unchanged since."""
    status = track.place.stat()
    return track.draft.with_suffix(f".{status.st_size}-{status.st_mtime_ns}")


class M4bFile:
    """With several `jobs`, pieces are encoded while the speech goes on. `gap` is in samples."""

    def __init__(self, rate: int, tags: Tags, cover: bytes, gap: int, jobs: int) -> None:
        self._rate, self._tags, self._gap = rate, tags, gap
        self._cover = cover and m4b.cover_picture(cover)
        self._most_waiting = jobs if jobs > 1 else 0
        self._threads = ThreadPoolExecutor(jobs + 1)  # each waits for an ffmpeg
        self._waiting: deque[Future[bytes]] = deque()
        self._stored: list[Future[None]] = []
        self.length = 0  # samples, of the chapters written so far

    def holds(self, track: Track) -> bool:
        return track.draft.exists()

    def write(self, track: Track, chunks: Iterable[Samples]) -> int:
        """Returns the new `length`. The speech begins a frame after the old one."""
        # A frame overlaps the one before it, which is another chapter's, so the first is silent.
        lead, gap = (np.zeros(count, np.int16) for count in (m4b.FRAME, self._gap))
        coded = []
        for piece in m4b.pieces(chain([lead], chunks, [gap])):
            coded.append(self._threads.submit(m4b.encode, piece, self._rate))
            self._waiting.append(coded[-1])
            self.length += m4b.FRAME * m4b.frame_count(piece)
            if len(self._waiting) > self._most_waiting:
                self._waiting.popleft().result()
        self._stored.append(self._threads.submit(_store, track.draft, coded))
        while self._stored and (self._stored[0].done() or not self._most_waiting):
            self._stored.pop(0).result()
        return self.length

    def finish(self, tracks: Sequence[Track]) -> None:
        for stored in self._stored:
            stored.result()
        chapters = [(track.tags.title, track.draft) for track in tracks]
        with replacing(tracks[0].place) as file:
            m4b.bind(chapters, self._rate, self._tags, self._cover, file)

    def close(self) -> None:
        self._threads.shutdown()


def _store(draft: Path, coded: Iterable[Future[bytes]]) -> None:
    with replacing(draft) as file:
        file.writelines(piece.result() for piece in coded)
