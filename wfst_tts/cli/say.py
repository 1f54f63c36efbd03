"""`wfst-tts say`."""

import argparse
import logging
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack
from dataclasses import fields
from functools import partial
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, cast

from wfst_tts.cli.arguments import (
    STANDARD_STREAM,
    Commands,
    add_command,
    add_input_kind_arguments,
    add_text_arguments,
    add_voice_arguments,
    add_worker_arguments,
    input_text,
    load_voice,
    output_path,
    positive,
)
from wfst_tts.errors import OptionError, TextError
from wfst_tts.options import CHOICES, Keywords, Options
from wfst_tts.runtime.atomic import make_folder, replacing

if TYPE_CHECKING:
    from wfst_tts.api import Voice
    from wfst_tts.cli.timings import Timings
    from wfst_tts.runtime.arrays import Samples
    from wfst_tts.speech import Speech
    from wfst_tts.text.reader import Text

    _Source = Callable[[], Iterable[Speech]]

logger = logging.getLogger("wfst_tts")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "say",
        "speak text",
        'wfst-tts say "The engine is running."',
        'wfst-tts say "The engine is running." -o out.wav',
        "wfst-tts say --voice my.voice -f book.txt -o - | aplay",
        "wfst-tts say -f prompts.txt --lines --jobs 4 -o prompts/",
    )
    source = add_text_arguments(parser)
    source.add_argument(
        "--target",
        type=Path,
        metavar="FST",
        help="speak an acceptor of text or of phones, binary or in AT&T text; - is standard input",
    )
    parser.add_argument(
        "--path",
        type=Path,
        metavar="FST",
        help="speak a best path through units.fst, as the text if there is one; - is standard input",
    )
    add_input_kind_arguments(parser)
    add_voice_arguments(parser)
    add_worker_arguments(parser, "1")

    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a .wav, .flac, .ogg or .raw file, or - for a pipe (default: play it)",
    )
    output.add_argument(
        "--format", choices=("wav", "flac", "ogg", "raw"), help="default: by extension, or wav"
    )
    output.add_argument("--sample-rate", type=int, metavar="HZ", help="default: the voice's own")
    output.add_argument(
        "--timings", metavar="FILE", help="write the times of words, phones, marks and units as JSON"
    )
    several = output.add_mutually_exclusive_group()
    several.add_argument("--lines", action="store_true", help="write line N to OUT/NNNN.wav")
    several.add_argument(
        "--nbest", type=positive, metavar="N", help="write N alternatives, as OUT.1.wav and so on"
    )

    manner = parser.add_argument_group("manner")
    for name, what in (("rate", "speed"), ("pitch", "F0"), ("volume", "amplitude")):
        manner.add_argument(f"--{name}", type=float, default=1.0, metavar="X", help=f"a factor on {what}")
    manner.add_argument(
        "--method",
        choices=CHOICES["method"],
        default=Options.method,
        help="units at their own F0 (default) or the predicted one, or the HMM vocoder",
    )
    manner.add_argument(
        "--decoder",
        choices=CHOICES["decoder"],
        default=Options.decoder,
        help="OpenFst on preselected units (default), or a beam search through all of them",
    )
    manner.add_argument(
        "--beam-width", type=positive, default=Options.beam_width, metavar="N", help="default: %(default)s"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    options = cast(Keywords, {f.name: getattr(args, f.name, f.default) for f in fields(Options)})
    _check(args, options)
    voice = load_voice(args)
    rate = args.sample_rate or voice.sample_rate
    with ExitStack() as stack:
        timings = None
        if args.timings:
            from wfst_tts.cli.timings import Timings

            file = stack.enter_context(replacing(output_path(args.timings)))
            timings = Timings(file, bool(args.lines or args.nbest), stack)
        for place, speech in _outputs(voice, args, options):
            _write(speech, rate, place, args.format, timings)
        if timings:
            timings.close()


def _check(args: argparse.Namespace, options: Keywords) -> None:
    Options(**options)
    if args.output is None:
        from wfst_tts.audio import playback

        if args.lines or args.nbest:
            raise OptionError("--lines and --nbest write several files; say where with -o")
        if not playback.players():
            raise OptionError(
                f"found no audio player ({', '.join(playback.PLAYERS)}); install one, {playback.REMEDY}"
            )
    if args.output == STANDARD_STREAM and (args.lines or args.nbest or args.timings == STANDARD_STREAM):
        raise OptionError(
            "standard output takes one thing: with --lines, --nbest or --timings -, give -o a path"
        )
    if args.output == STANDARD_STREAM and sys.stdout.isatty():
        raise OptionError("standard output is a terminal; pipe it to a player, or give -o a file")
    if (args.lines and (args.target or args.path)) or (args.nbest and args.path):
        raise OptionError("--lines needs text, and --nbest needs text or a --target")
    if str(args.path) == STANDARD_STREAM and STANDARD_STREAM in (args.text, args.file, str(args.target)):
        raise OptionError("standard input can hold the path or the text, not both")


def _outputs(
    voice: "Voice", args: argparse.Namespace, options: Keywords
) -> Iterator[tuple[str | None, "_Source"]]:
    """Each place to write, and what to write there."""
    from wfst_tts.text.lattices.phones import read_acceptor

    if args.path and args.text is args.file is args.target is None:
        yield args.output, partial(iter, [voice.say_path(read_acceptor(args.path), **options)])
        return
    text: Text = read_acceptor(args.target) if args.target else input_text(args)
    output, extension = Path(args.output or ""), f".{args.format or 'wav'}"
    if args.path:
        yield args.output, partial(iter, [voice.say_path(read_acceptor(args.path), text, **options)])
    elif args.lines:
        make_folder(output)
        for number, chunks in enumerate(
            _streams(voice, text.removesuffix("\n").split("\n"), args, options), 1
        ):
            yield str(output / f"{number:04}{extension}"), partial(_numbered, chunks, number)
    elif args.nbest:
        if into_folder := output.is_dir() or args.output.endswith("/"):
            make_folder(output)
        for rank, speech in enumerate(voice.alternatives(text, args.nbest, **options), 1):
            place = (
                output / f"{rank:04}{extension}"
                if into_folder
                else output.with_suffix(f".{rank}{output.suffix}")
            )
            yield str(place), partial(iter, [speech])
            logger.info("%s: cost %.2f", place, speech.cost)
    else:
        yield args.output, lambda: chain.from_iterable(_streams(voice, [text], args, options))


def _streams(
    voice: "Voice", texts: Sequence["Text"], args: argparse.Namespace, options: Keywords
) -> Iterator[Iterator["Speech"]]:
    if args.scheduler is None and args.jobs in (None, 1):
        return (voice.stream(text, **options) for text in texts)
    return voice.stream_each(texts, jobs=args.jobs, scheduler=args.scheduler, **options)


def _numbered(chunks: Iterable["Speech"], line: int) -> Iterator["Speech"]:
    try:
        yield from chunks
    except TextError as error:
        raise TextError(f"line {line}: {error}") from None


def _write(
    speech: "_Source", rate: int, place: str | None, format: str | None, timings: "Timings | None"
) -> None:
    """Write the chunks as they come, or play them if there is no `place`."""
    from wfst_tts.audio.output import write_audio

    def samples() -> Iterator["Samples"]:
        if timings:
            timings.start()
        for chunk in speech():
            if timings:
                timings.add(chunk)
            yield chunk.samples

    if place is None:
        from wfst_tts.audio.playback import play

        count = play(samples, rate)
    else:
        count = write_audio(
            samples(), rate, sys.stdout.buffer if place == STANDARD_STREAM else Path(place), format
        )
    if timings:
        timings.finish(place, count / rate)
