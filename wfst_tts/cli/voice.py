"""`wfst-tts voice`: building and inspecting voices."""

import argparse
import logging
from pathlib import Path

from wfst_tts.atomic import replacing
from wfst_tts.cli.arguments import Commands, add_command, add_language_arguments, positive

logger = logging.getLogger("wfst_tts")

_NAMED_AT_ONCE = 10


def register(commands: Commands) -> None:
    parser = add_command(commands, "voice", "build and inspect voices", "wfst-tts voice build corpus/ -o my.voice")
    actions = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    build = add_command(actions, "build", "build a voice from recordings", "wfst-tts voice build corpus/ -o my.voice")
    build.add_argument("corpus", type=Path, metavar="CORPUS", help="a Festvox, LJSpeech or plain folder")
    build.add_argument("-o", "--output", type=Path, required=True, metavar="V", help="the voice file to write")
    build.add_argument("--report", type=Path, metavar="FILE", help="what was left out (default: V.report.txt)")
    build.add_argument("--codes", type=positive, default=256, metavar="N", help="VQ codes (default: 256)")
    build.add_argument("--ignore-labels", action="store_true", help="align even what the corpus has labels for")
    build.add_argument("--jobs", type=positive, metavar="N", help="processes (default: one a core)")
    build.add_argument("-q", "--quiet", action="store_true", help="no progress bars")
    add_language_arguments(build)
    build.set_defaults(run=_build)

    info = add_command(actions, "info", "describe a voice", "wfst-tts voice info my.voice")
    _add_voice(info)
    info.set_defaults(run=_info)

    export = add_command(
        actions, "export", "write a voice's FSTs and symbol tables", "wfst-tts voice export my.voice -o export/"
    )
    _add_voice(export)
    export.add_argument("-o", "--output", type=Path, required=True, metavar="DIR")
    export.set_defaults(run=_export)


def _add_voice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", nargs="?", type=Path, metavar="V", help="a voice file (default: the bundled voice)")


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
        jobs=args.jobs,
        progress=not args.quiet,
    )
    for problem in report.recordings_left_out[:_NAMED_AT_ONCE]:
        logger.warning("left out %s: %s", problem.name, problem.reason)
    logger.info("%s: %s", args.output, report.summary)
    with replacing(place) as file:
        file.write(str(report).encode(errors="backslashreplace"))
    logger.info("all that was left out is named in %s", place)


def _info(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    for name, value in Voice.load(args.voice).info().items():
        print(f"{name.replace('_', ' ') + ':':<16}{value}")


def _export(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    Voice.load(args.voice).export(args.output)
