"""Copying parts of long files into files of their own, in the work folder."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

import soundfile

from wfst_tts.audio.files import Stream, open_audio
from wfst_tts.build.corpus.recordings import Corpus, Problem, Recording
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.errors import CorpusError, reraising
from wfst_tts.runtime.cache import Entry, content_key
from wfst_tts.runtime.pool import Pool

Span = tuple[float, float, int | None]  # its start and end in seconds, and its channel if it takes only one


def audio_digest(path: Path) -> str:
    with reraising(OSError, CorpusError, f"cannot read {path}"), path.open("rb") as file:
        return content_key(iter(lambda: file.read(1 << 20), b""))


def with_excerpts(corpus: Corpus, work: WorkFolder, pool: Pool) -> Corpus:
    """The corpus, with a file for each recording that is a span of one. Each source is read once."""
    parts: dict[Path, list[Recording]] = defaultdict(list)
    for recording in corpus.recordings:
        if recording.span:
            parts[recording.audio].append(recording)
    if not parts:
        return corpus
    entry = work.entry("excerpts", ["wfst_tts.audio.files"], Path(__file__).read_bytes())
    copies: dict[Recording, Recording] = {}
    problems = list(corpus.problems)
    for audio, recordings in pool.watch(iter(parts.items()), "Copying excerpts", len(parts)):
        spans, fault = [(*each.span, each.channel) for each in recordings if each.span], ""
        try:
            paths = _copy(audio, spans, entry)
        except CorpusError as error:
            paths, fault = {}, str(error)
        for recording, span in zip(recordings, spans, strict=True):
            if span in paths:
                copy = replace(recording, audio=paths[span], span=None, channel=None)
                copies[recording] = replace(copy, origin=recording.origin + span[0])
            else:
                lacks = f", or has no channel {span[2]} (they count from 0)" * bool(span[2])
                problems.append(Problem(recording.name, fault or f"{audio} ends before {span[0]:g} s{lacks}"))
    kept = [copies.get(each, each) for each in corpus.recordings if not each.span or each in copies]
    return Corpus(kept, problems, corpus.notes)


def _copy(audio: Path, spans: Sequence[Span], entry: Entry) -> dict[Span, Path]:
    """The file of each span that the audio reaches."""
    digest = audio_digest(audio)
    names = {span: "-".join(map(str, (digest, *span))) for span in spans}
    if wanted := {span: name for span, name in names.items() if not entry.holds(name)}:
        with open_audio(audio) as stream:
            _write(stream, entry, wanted)
    return {span: entry.folder / name for span, name in names.items() if entry.holds(name)}


def _write(stream: Stream, entry: Entry, names: dict[Span, str]) -> None:
    held = [span for span in names if span[2] in (None, *range(stream.channels))]
    waiting, position = sorted(held, key=lambda span: -span[0]), 0
    writing: dict[Span, tuple[ExitStack, soundfile.SoundFile]] = {}
    with ExitStack() as unfinished:
        for block in stream.blocks:
            reached = position + len(block)
            while waiting and round(waiting[-1][0] * stream.rate) < reached:
                stack, span = unfinished.enter_context(ExitStack()), waiting.pop()
                channels = stream.channels if span[2] is None else 1
                writing[span] = (
                    stack,
                    stack.enter_context(_excerpt(entry, names[span], stream.rate, channels)),
                )
            for span, (stack, file) in list(writing.items()):
                end = round(span[1] * stream.rate) if span[1] < math.inf else reached + 1
                part = block[max(round(span[0] * stream.rate) - position, 0) : end - position]
                file.write(part if span[2] is None else part[:, span[2]])
                if end <= reached:
                    stack.close()
                    del writing[span]
            if not waiting and not writing:
                break
            position = reached


@contextmanager
def _excerpt(entry: Entry, name: str, rate: int, channels: int) -> Iterator[soundfile.SoundFile]:
    """AU holds floats, which cannot clip, and no time of writing, which would change the file's digest."""
    with (
        entry.writing(name) as out,
        soundfile.SoundFile(out.fileno(), "w", rate, channels, "FLOAT", format="AU", closefd=False) as file,
    ):
        yield file
