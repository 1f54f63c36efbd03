"""Speaking a book's chapters, except those that an interrupted run has left whole."""

import argparse
import logging
import os
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import replace
from pathlib import Path
from typing import Any

from wfst_tts.api import Voice
from wfst_tts.audio import m4b
from wfst_tts.audio.formats import RATES, extension
from wfst_tts.audio.tags import Tags
from wfst_tts.cli.arguments import load_voice
from wfst_tts.cli.audiobook.bindings import ChapterFiles, M4bFile, Track
from wfst_tts.cli.audiobook.drafts import draft_folder, draft_name, settings_key
from wfst_tts.cli.chapters import chosen
from wfst_tts.cli.inputs import Input, voice_input
from wfst_tts.cli.outputs import located, streams
from wfst_tts.cli.speaking import levelled
from wfst_tts.cli.watching import watching
from wfst_tts.documents.paragraphs import SECTION_SECONDS
from wfst_tts.options import Keywords
from wfst_tts.runtime.transaction import reserve
from wfst_tts.speech import Speech

_UNFINISHED = ".unfinished"  # the folder of drafts: inside that of the chapters, or after an M4B's name

logger = logging.getLogger("wfst_tts")


def record_book(args: argparse.Namespace, options: Keywords) -> None:
    voice = load_voice(args)
    source = voice_input(args, voice)
    options["ssml"], metadata = source.ssml, source.metadata()
    tags, rate = Tags(metadata.title, metadata.title, metadata.author), args.sample_rate or voice.sample_rate
    jobs = (os.cpu_count() or 1) if args.scheduler else args.jobs or 1
    binding: ChapterFiles | M4bFile
    if args.chapters:
        binding, folder = ChapterFiles(rate, args.format or "wav", jobs), Path(args.output, _UNFINISHED)
    else:
        if rate not in RATES["m4b"]:
            rate = options["sample_rate"] = next(
                (each for each in RATES["m4b"] if each > rate), RATES["m4b"][-1]
            )
        binding = M4bFile(rate, tags, metadata.cover, round(SECTION_SECONDS * args.pauses * rate), jobs)
        folder = Path(args.output + _UNFINISHED)
    tracks = list(_tracks(source, tags, folder, settings_key(args, voice), args))
    with draft_folder(folder, [track.tags.track for track in tracks]), closing(binding):
        # A draft has no timings.
        needed = [track for track in tracks if args.timings or not binding.holds(track)]
        if len(needed) < len(tracks):
            logger.info("an earlier run left %d of %d chapters whole", len(tracks) - len(needed), len(tracks))
        _speak(voice, needed, binding, rate, args, options)
        binding.finish(tracks)


def _tracks(
    source: Input, book: Tags, folder: Path, settings: str, args: argparse.Namespace
) -> Iterator[Track]:
    chapters = source.chapters()
    scripts, suffix = source.chapter_scripts(chapters), extension(args.format, args.sample_rate)
    for chapter in chosen(chapters, args.only):
        script = scripts[chapter.number - 1]
        tags = book._replace(title=chapter.label, track=chapter.number, tracks=len(chapters))
        draft = folder / draft_name(chapter.number, script.text, tags, settings)
        place = reserve(Path(args.output, chapter.stem + suffix)) if args.chapters else Path(args.output)
        yield Track(script, len(chapter.text), tags, draft, place)


def _speak(
    voice: Voice,
    tracks: Sequence[Track],
    binding: ChapterFiles | M4bFile,
    rate: int,
    args: argparse.Namespace,
    options: Keywords,
) -> None:
    spoken, done = streams(voice, [track.script.text for track in tracks], args, options), 0
    with watching(args, args.chapters, sum(track.characters for track in tracks)) as watchers:
        timings = watchers.timings
        for chunks, track in zip(spoken, tracks, strict=True):
            chunks, offsets = located(chunks, f"chapter {track.tags.track}"), track.script.offsets
            if timings and isinstance(binding, M4bFile):
                chunks = _delayed(chunks, (binding.length + m4b.FRAME) / rate)
            elif timings:
                timings.start()
            samples = watchers.samples(chunks, offsets, offsets.source(0, 0)[0] - done)
            length = binding.write(track, levelled(samples, rate, args.loudness))
            done += track.characters
            if timings and (args.chapters or track is tracks[-1]):
                timings.finish(str(track.place), length / rate)


def _delayed(chunks: Iterator[Speech], seconds: float) -> Iterator[Speech]:
    def later(timings: Sequence[Any]) -> tuple[Any, ...]:
        return tuple(each._replace(start=each.start + seconds, end=each.end + seconds) for each in timings)

    for chunk in chunks:
        yield replace(chunk, words=later(chunk.words), phones=later(chunk.phones), units=later(chunk.units))
