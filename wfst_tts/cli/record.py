"""`wfst-tts voice record`."""

import argparse
from pathlib import Path

from wfst_tts.cli.arguments import Commands, add_command, add_language_arguments, port_number
from wfst_tts.cli.domains import domain_argument


def register(actions: Commands) -> None:
    parser = add_command(
        actions,
        "record",
        "record a voice in your browser",
        "wfst-tts voice record my-voice/",
        "wfst-tts voice record station/ --script station.jsgf",
        "wfst-tts voice record stimme/ --pack de/ --script roman.txt",
    )
    parser.add_argument("folder", type=Path, metavar="DIR", help="the corpus to make, or to go on with")
    parser.add_argument(
        "--script",
        type=Path,
        metavar="FILE",
        help="a list of prompts, or some prose or a domain to choose them from (default: the pack's own)",
    )
    parser.add_argument(
        "--port", type=port_number, default=59126, help="default: %(default)s; 0 for any free one"
    )
    parser.add_argument("--no-browser", action="store_true", help="only print the page's address")
    add_language_arguments(parser)
    parser.set_defaults(run=_record)


def _record(args: argparse.Namespace) -> None:
    from wfst_tts.server.studio.running import record

    given = {
        "script": args.script and str(args.script.absolute()),
        "pack": args.pack and _lasting(args.pack),
        "lexicons": list(map(_lasting, args.lexicon)),
        "grammars": list(map(_lasting, args.grammar)),
    }
    record(
        args.folder,
        {name: value for name, value in given.items() if value},
        domain_argument,
        args.port,
        not args.no_browser,
    )


def _lasting(place: str | Path) -> str:
    """As a later sitting can find it from any folder. A pack's name stays a name."""
    return str(Path(place).absolute() if Path(place).exists() else place)
