"""The outputs of `say`: what is spoken into each file, pipe or player."""

import argparse
import logging
import os
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from itertools import tee
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from wfst_tts.audio.formats import extension
from wfst_tts.cli.inputs import STANDARD_STREAM, Input
from wfst_tts.documents.source_text import SourceText
from wfst_tts.errors import TextError, reraising
from wfst_tts.options import Keywords
from wfst_tts.runtime.atomic import make_folder
from wfst_tts.runtime.transaction import reserve

if TYPE_CHECKING:
    from wfst_tts.api import Voice
    from wfst_tts.speech import Speech
    from wfst_tts.text.reader import Text

logger = logging.getLogger("wfst_tts")


class Output(NamedTuple):
    """`speak` starts the speech, and gives it with its script. With no `place` it is played.

    One that names its `row` of a table may fail without stopping the others.
    """

    place: str | None
    speak: Callable[[], tuple[SourceText, Iterable["Speech"]]]
    row: str = ""
    fault: str = ""


def outputs(
    voice: "Voice", source: Input | None, args: argparse.Namespace, options: Keywords
) -> Iterator[Output]:
    """There is no `source` for a --target, or for a --path alone."""
    if source and args.table:
        return _rows(voice, source, args, options)
    if source and args.lines:
        return _lines(voice, source, args, options)
    if source and not (args.path or args.nbest):
        return iter([Output(args.output, partial(_whole, voice, source, args, options))])
    from wfst_tts.text.domains.reading import read_target
    from wfst_tts.text.lattices.acceptors import read_acceptor

    script = source.whole() if source else SourceText("")
    text: Text = read_target(args.target) if args.target else script.text
    if args.nbest:
        return _alternatives(script, voice.alternatives(text, args.nbest, **options), args)
    if args.path:
        speech = voice.say_path(read_acceptor(args.path), text if source or args.target else None, **options)
        return iter([Output(args.output, lambda: (script, [speech]))])
    return iter([Output(args.output, lambda: (script, _stream(voice, text, args, options)))])


def _whole(
    voice: "Voice", source: Input, args: argparse.Namespace, options: Keywords
) -> tuple[SourceText, Iterable["Speech"]]:
    script = source.whole()
    return script, _stream(voice, script.text, args, options)


def _lines(voice: "Voice", source: Input, args: argparse.Namespace, options: Keywords) -> Iterator[Output]:
    scripts, ahead = tee(source.lines())
    make_folder(folder := Path(args.output))
    spoken = streams(voice, (script.text for script in ahead), args, options, batched=not source.is_live)
    for number, (chunks, script) in enumerate(zip(spoken, scripts, strict=True), 1):
        place = reserve(folder / f"{number:04}{extension(args.format, args.sample_rate)}")
        yield Output(str(place), partial(_ready, script, located(chunks, f"line {number}")))


def _rows(voice: "Voice", source: Input, args: argparse.Namespace, options: Keywords) -> Iterator[Output]:
    from wfst_tts.cli.table import prompt_rows

    name = "the table" if args.file in (None, STANDARD_STREAM) else args.file
    rows = list(prompt_rows(source.text, name, Path(args.output), extension(args.format, args.sample_rate)))
    make_folder(Path(args.output))
    spoken = streams(voice, [row.text for row in rows], args, options, batched=True)
    for row, chunks in zip(rows, spoken, strict=True):
        yield Output(str(row.path), partial(_ready, SourceText(row.text), chunks), row.where, row.fault)


def _alternatives(
    script: SourceText, speeches: Iterable["Speech"], args: argparse.Namespace
) -> Iterator[Output]:
    output = Path(args.output)
    if into_folder := output.is_dir() or args.output.endswith(("/", os.sep)):
        make_folder(output)
    for rank, speech in enumerate(speeches, 1):
        name = f"{rank:04}{extension(args.format, args.sample_rate)}"
        place = output / name if into_folder else output.with_suffix(f".{rank}{output.suffix}")
        yield Output(str(reserve(place)), partial(_ready, script, [speech]))
        logger.info("%s: cost %.2f", place, speech.cost)


def _ready(script: SourceText, chunks: Iterable["Speech"]) -> tuple[SourceText, Iterable["Speech"]]:
    return script, chunks


def _stream(voice: "Voice", text: "Text", args: argparse.Namespace, options: Keywords) -> Iterator["Speech"]:
    return (chunk for chunks in streams(voice, [text], args, options) for chunk in chunks)


def streams(
    voice: "Voice",
    texts: Iterable["Text"],
    args: argparse.Namespace,
    options: Keywords,
    batched: bool = False,
) -> Iterator[Iterator["Speech"]]:
    """If `batched`, one process too speaks several texts together, which is quicker but starts later."""
    jobs = None if args.scheduler else args.jobs or 1
    if jobs == 1 and not batched:
        return (voice.stream(text, **options) for text in texts)
    return voice.stream_each(texts, jobs=jobs, scheduler=args.scheduler, **options)


def located(chunks: Iterable["Speech"], where: str) -> Iterator["Speech"]:
    with reraising(TextError, TextError, where):
        yield from chunks
