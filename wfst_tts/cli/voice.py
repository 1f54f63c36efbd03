"""`wfst-tts voice`: building and inspecting voices."""

import argparse
import logging
import re
from pathlib import Path

from wfst_tts.atomic import replacing
from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_worker_arguments,
    positive,
)
from wfst_tts.errors import OptionError
from wfst_tts.textfiles import read_text

logger = logging.getLogger("wfst_tts")

_NAMED_AT_ONCE = 10


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "voice", "build and inspect voices", "wfst-tts voice build corpus/ -o my.voice"
    )
    actions = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    build = add_command(
        actions, "build", "build a voice from recordings", "wfst-tts voice build corpus/ -o my.voice"
    )
    build.add_argument("corpus", type=Path, metavar="CORPUS", help="a Festvox, LJSpeech or plain folder")
    build.add_argument(
        "-o", "--output", type=Path, required=True, metavar="V", help="the voice file to write"
    )
    build.add_argument(
        "--report", type=Path, metavar="FILE", help="what was left out (default: V.report.txt)"
    )
    build.add_argument("--codes", type=positive, default=256, metavar="N", help="VQ codes (default: 256)")
    build.add_argument(
        "--ignore-labels", action="store_true", help="align even what the corpus has labels for"
    )
    build.add_argument(
        "--work",
        type=Path,
        metavar="DIR",
        help="keep the analysis here for later builds (default: the cache)",
    )
    _add_running(build)
    add_language_arguments(build)
    build.set_defaults(run=_build)

    tune = add_command(
        actions,
        "tune",
        "train preselection for your kind of text",
        "wfst-tts voice tune my.voice --text flights.txt",
    )
    _add_voice(tune)
    tune.add_argument("-o", "--output", type=Path, metavar="V2", help="default: replace the voice")
    _add_training_text(tune, required=True)
    tune.set_defaults(run=_tune)

    shrink = add_command(
        actions,
        "shrink",
        "cut a voice down to a size",
        "wfst-tts voice shrink my.voice --size 10MB -o small.voice",
    )
    _add_voice(shrink)
    shrink.add_argument("--size", type=byte_count, required=True, help="such as 10MB, 800kB or 8MiB")
    shrink.add_argument(
        "-o", "--output", type=Path, required=True, metavar="V2", help="the voice file to write"
    )
    shrink.add_argument("--direct", action="store_true", help="cut once, not step by step: quicker and worse")
    _add_training_text(shrink, required=False)
    shrink.set_defaults(run=_shrink)

    info = add_command(actions, "info", "describe a voice", "wfst-tts voice info my.voice")
    _add_voice(info)
    info.set_defaults(run=_info)

    export = add_command(
        actions,
        "export",
        "write a voice's FSTs and symbol tables",
        "wfst-tts voice export my.voice -o export/",
    )
    _add_voice(export)
    export.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    export.set_defaults(run=_export)


def _add_voice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "voice", nargs="?", type=Path, metavar="V", help="a voice file (default: the bundled voice)"
    )


def _add_running(parser: argparse.ArgumentParser) -> None:
    add_worker_arguments(parser, "one a core")
    parser.add_argument("-q", "--quiet", action="store_true", help="no progress bars")


def _add_training_text(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--text", type=Path, required=required, metavar="FILE", help="text like what it will speak"
    )
    parser.add_argument(
        "--pack", metavar="PACK", help="the language pack that reads it (default: the voice's)"
    )
    _add_running(parser)


def byte_count(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(?:([kmg])(i?))?b?", text.strip().lower())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 10MB")
    return round(float(match[1]) * (1024 if match[3] else 1000) ** " kmg".index(match[2] or " "))


def _build(args: argparse.Namespace) -> None:
    from wfst_tts.build.pipeline import build_voice

    place = args.report or Path(f"{args.output}.report.txt")
    report = build_voice(
        args.corpus,
        args.output,
        pack=args.pack,
        lexicons=args.lexicon,
        grammars=args.grammar,
        codes=args.codes,
        labels=not args.ignore_labels,
        work=args.work,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )
    for problem in report.recordings_left_out[:_NAMED_AT_ONCE]:
        logger.warning("left out %s: %s", problem.name, problem.reason)
    logger.info("%s: %s", args.output, report.summary)
    with replacing(place) as file:
        file.write(str(report).encode(errors="backslashreplace"))
    logger.info("all that was left out is named in %s", place)


def _tune(args: argparse.Namespace) -> None:
    from wfst_tts.build.tuning import tune_voice

    if (output := args.output or args.voice) is None:
        raise OptionError("the bundled voice cannot be replaced; say where the tuned one goes with -o")
    tune_voice(
        args.voice,
        output,
        read_text(args.text),
        pack=args.pack,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )


def _shrink(args: argparse.Namespace) -> None:
    from wfst_tts.build.shrinking import MEGABYTE, shrink_voice

    size = shrink_voice(
        args.voice,
        args.output,
        args.size,
        text=args.text and read_text(args.text),
        direct=args.direct,
        pack=args.pack,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )
    logger.info("%s: %.2f MB", args.output, size / MEGABYTE)


def _info(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    for name, value in Voice.load(args.voice).info().items():
        print(f"{name.replace('_', ' ') + ':':<16}{value}")


def _export(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    Voice.load(args.voice).export(args.output)
