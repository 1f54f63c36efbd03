"""`wfst-tts voice`, and those of its commands that start from a voice."""

import argparse
import logging
import re
from pathlib import Path

from wfst_tts.cli import corpus, prompts, record
from wfst_tts.cli.arguments import (
    VOICE_HELP,
    Commands,
    add_command,
    add_running_arguments,
)
from wfst_tts.cli.domains import DOMAIN_HELP, domain_argument
from wfst_tts.errors import OptionError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.voice.names import find_voice, named_voices, voice_folder

logger = logging.getLogger("wfst_tts")


def register(commands: Commands) -> None:
    parser = add_command(
        commands, "voice", "build, change and inspect voices", "wfst-tts voice build corpus/ -o my.voice"
    )
    actions = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)

    prompts.register(actions)
    record.register(actions)
    corpus.register(actions)

    tune = add_command(
        actions,
        "tune",
        "train preselection for your kind of text",
        "wfst-tts voice tune my.voice --domain flights.jsgf",
    )
    _add_voice(tune)
    tune.add_argument("-o", "--output", type=Path, metavar="V2", help="default: replace the voice")
    _add_training_text(tune, required=True)
    tune.set_defaults(run=_tune, in_place=True)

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

    exclude = add_command(
        actions,
        "exclude",
        "stop a voice from using some units or recordings",
        "wfst-tts voice exclude my.voice --unit 1234 --recording a0017",
    )
    _add_voice(exclude)
    exclude.add_argument("--unit", type=int, action="append", default=[], metavar="N", help="repeat for more")
    exclude.add_argument("--recording", action="append", default=[], metavar="NAME", help="likewise")
    exclude.add_argument("-o", "--output", type=Path, metavar="V2", help="default: replace the voice")
    exclude.set_defaults(run=_exclude, in_place=True)

    listing = add_command(
        actions, "list", "list the voices that --voice knows by name", "wfst-tts voice list"
    )
    listing.add_argument("--names", action="store_true", help="print the names alone")
    listing.set_defaults(run=_list)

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
    export.add_argument(
        "--pack", metavar="PACK", help="the language pack for lexicon.fst (default: the voice's)"
    )
    export.add_argument(
        "--lexicon", type=Path, action="append", default=[], metavar="FILE", help="your own pronunciations"
    )
    export.set_defaults(run=_export)


def _add_voice(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("voice", nargs="?", type=Path, metavar="V", help=VOICE_HELP)


def _add_training_text(parser: argparse.ArgumentParser, required: bool) -> None:
    parser.add_argument(
        "--text",
        "--domain",
        type=Path,
        required=required,
        metavar="DOMAIN",
        help=f"what it will speak: {DOMAIN_HELP}",
    )
    parser.add_argument(
        "--pack", metavar="PACK", help="the language pack that reads it (default: the voice's)"
    )
    add_running_arguments(parser)


def byte_count(text: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*|\.\d+) *(?:([kmg])(i?))?b?", text.strip().lower())
    if not match:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 10MB")
    return round(float(match[1]) * (1024 if match[3] else 1000) ** " kmg".index(match[2] or " "))


def _output(args: argparse.Namespace) -> Path:
    if (output := args.output or find_voice(args.voice)) is None:
        raise OptionError("the bundled voice cannot be replaced; say where the new one goes with -o")
    return output


def _tune(args: argparse.Namespace) -> None:
    from wfst_tts.build.training.tuning import tune_voice

    tune_voice(
        args.voice,
        _output(args),
        domain_argument(args.text),
        pack=args.pack,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )


def _shrink(args: argparse.Namespace) -> None:
    from wfst_tts.build.shrinking.budget import MEGABYTE, shrink_voice

    size = shrink_voice(
        args.voice,
        args.output,
        args.size,
        text=args.text and domain_argument(args.text),
        direct=args.direct,
        pack=args.pack,
        jobs=args.jobs,
        scheduler=args.scheduler,
        progress=not args.quiet,
    )
    logger.info("%s: %.2f MB", args.output, size / MEGABYTE)


def _exclude(args: argparse.Namespace) -> None:
    from wfst_tts.selection.database import UnitDatabase
    from wfst_tts.voice.exclusion import exclude
    from wfst_tts.voice.loading import open_voice
    from wfst_tts.voice.rewriting import rewrite

    if not args.unit and not args.recording:
        raise OptionError("name a --unit or a --recording; `wfst-tts explain` shows them")
    output, voice = _output(args), open_voice(args.voice)
    tables = exclude(voice.tables, args.unit, args.recording)
    with replacing(output) as file:
        rewrite(file, voice, tables)
    logger.info("%s: %d of %d units are excluded", output, (~tables.units.usable).sum(), len(tables.units))
    if lost := sorted(set(UnitDatabase(tables).missing_phones) - set(voice.database.missing_phones)):
        logger.warning("warning: it no longer has %s, and will say substitute phones", " ".join(lost))


def _list(args: argparse.Namespace) -> None:
    voices = named_voices()
    width = max(map(len, voices))
    for name, path in voices.items():
        print(name if args.names else f"{name:<{width}}  {path or '(the default)'}")
    if len(voices) == 1 and not args.names:
        logger.info("to add a voice, copy NAME.voice into %s", voice_folder())


def _info(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    for name, value in Voice.load(args.voice).info().items():
        print(f"{name.replace('_', ' ') + ':':<17}{value}")


def _export(args: argparse.Namespace) -> None:
    from wfst_tts.api import Voice

    Voice.load(args.voice, pack=args.pack, lexicons=args.lexicon).export(args.output)
