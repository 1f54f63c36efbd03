"""What watches speech go by on its way to an output: the file of timings, and the progress bar."""

import argparse
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from wfst_tts.cli.arguments import output_path
from wfst_tts.documents.source_text import Offsets
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import replacing
from wfst_tts.speech import Speech, Timing

if TYPE_CHECKING:
    from wfst_tts.cli.subtitles import Subtitles
    from wfst_tts.cli.timings import Timings

LONG_TEXT = 1000  # characters, which is a minute of speech; a shorter text gets no progress bar


class Watchers(NamedTuple):
    timings: "Timings | Subtitles | None"
    progress: Callable[[Speech, int], None] | None

    def samples(self, chunks: Iterable[Speech], offsets: Offsets, skipped: int = 0) -> Iterator[Samples]:
        """`skipped` characters of the source, before these chunks, are not to be spoken."""
        for chunk in chunks:
            if self.timings or self.progress:
                chunk = replace(chunk, words=tuple(_in_source(word, offsets) for word in chunk.words))
            if self.timings:
                self.timings.add(chunk)
            if self.progress:
                self.progress(chunk, skipped)
            yield chunk.samples


@contextmanager
def watching(args: argparse.Namespace, several: bool, characters: int) -> Iterator[Watchers]:
    """For one output or `several`, of a text that has this many `characters`."""
    with ExitStack() as stack:
        timings = progress = None
        if args.timings:
            from wfst_tts.cli.timings import timings_writer

            file = stack.enter_context(replacing(output_path(args.timings)))
            timings = timings_writer(args.timings, file, several, stack)
        if characters >= LONG_TEXT and sys.stderr and sys.stderr.isatty() and not args.quiet:
            from wfst_tts.cli.progress import progress_bar

            progress = stack.enter_context(progress_bar(characters))
        yield Watchers(timings, progress)
        if timings:
            timings.close()


def _in_source(word: Timing, offsets: Offsets) -> Timing:
    """The word with its offsets in the user's text, in place of those in what the voice was given."""
    moved = word._replace()
    if word.char_start is not None and word.char_end is not None:
        moved.char_start, moved.char_end = offsets.source(word.char_start, word.char_end)
    return moved
