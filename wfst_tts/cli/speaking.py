"""Running `say`: each output's speech is written or played as it is made."""

import argparse
import logging
import sys
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.audio.output import write_audio
from wfst_tts.cli.arguments import STANDARD_STREAM, load_voice, output_path
from wfst_tts.cli.inputs import voice_input
from wfst_tts.cli.outputs import Output, outputs
from wfst_tts.documents.source_text import Offsets
from wfst_tts.errors import OutputError, TextError
from wfst_tts.options import Keywords
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.transaction import commit
from wfst_tts.speech import Speech, Timing

if TYPE_CHECKING:
    from wfst_tts.cli.timings import TimingsWriter

LONG_TEXT = 1000  # characters, which is a minute of speech; a shorter text gets no progress bar

logger = logging.getLogger("wfst_tts")


def speak(args: argparse.Namespace, options: Keywords) -> None:
    voice, source = load_voice(args), None
    if not (args.target or (args.path and args.text is args.file is None)):
        source = voice_input(args, voice, live=not (args.path or args.nbest or args.chapters or args.table))
        options["ssml"] = source.ssml
    rate = args.sample_rate or voice.sample_rate
    written = failed = 0
    with ExitStack() as stack:
        timings = progress = None
        if args.timings:
            from wfst_tts.cli.timings import timings_writer

            file = stack.enter_context(replacing(output_path(args.timings)))
            timings = timings_writer(
                args.timings, file, bool(args.lines or args.table or args.nbest or args.chapters), stack
            )
        is_watched = (
            sys.stderr and sys.stderr.isatty() and not (args.quiet or args.nbest or args.path or args.table)
        )
        if is_watched and source and len(source.text) >= LONG_TEXT:
            from wfst_tts.cli.progress import progress_bar

            progress = stack.enter_context(progress_bar(len(source.text)))
        for output in outputs(voice, source, args, options):
            try:
                count = _write(output, rate, args, timings, progress, bool(source and source.is_live))
            except (TextError, OutputError) as error:
                if not output.row:
                    raise
                logger.error("%s: %s", output.row, error)
                failed += 1
                continue
            written += 1
            if timings:
                timings.finish(output.place, count / rate)
        if timings:
            timings.close()
    if failed:
        commit()
        raise TextError(f"wrote {written} of {written + failed} rows; mend those named above")


def _write(
    output: Output,
    rate: int,
    args: argparse.Namespace,
    timings: "TimingsWriter | None",
    progress: Callable[[Speech], None] | None,
    live: bool,
) -> int:
    """Returns the number of samples."""

    def spoken() -> Iterator[Samples]:
        script, chunks = output.speak()
        if timings:
            timings.start()
        for chunk in chunks:
            if timings or progress:
                chunk = replace(chunk, words=tuple(_in_source(word, script.offsets) for word in chunk.words))
            if timings:
                timings.add(chunk)
            if progress:
                progress(chunk)
            yield chunk.samples

    def samples() -> Iterator[Samples]:
        if args.loudness is None:
            return spoken()
        from wfst_tts.audio.loudness import at_loudness

        return at_loudness(spoken(), rate, args.loudness)

    if output.fault:
        raise TextError(output.fault)
    if output.place is None:
        from wfst_tts.audio.playback import play

        return play(samples, rate, live)
    destination = sys.stdout.buffer if output.place == STANDARD_STREAM else Path(output.place)
    if output.row:
        make_folder(Path(output.place).parent)
    return write_audio(samples(), rate, destination, args.format)


def _in_source(word: Timing, offsets: Offsets) -> Timing:
    """The word with its offsets in the user's text, in place of those in what the voice was given."""
    moved = word._replace()
    if word.char_start is not None and word.char_end is not None:
        moved.char_start, moved.char_end = offsets.source(word.char_start, word.char_end)
    return moved
