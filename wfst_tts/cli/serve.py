"""`wfst-tts serve`."""

import argparse
import logging
import re
import warnings
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.cli.arguments import Commands, add_command, add_language_arguments, positive
from wfst_tts.errors import OptionError, SpeechWarning

if TYPE_CHECKING:
    from wfst_tts.api import Voice

BUNDLED = "bundled"

logger = logging.getLogger("wfst_tts")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "serve",
        "serve speech over HTTP, as OpenAI and MaryTTS do, and the workbench",
        "wfst-tts serve",
        "wfst-tts serve --voice my.voice --alias alloy=my --port 8000",
    )
    parser.add_argument(
        "--voice",
        type=Path,
        action="append",
        metavar="V",
        help=f'a voice file, named without its extension; repeat for more (default: "{BUNDLED}")',
    )
    parser.add_argument(
        "--alias", action="append", default=[], metavar="NAME=VOICE", help="another name for a voice"
    )
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s, this machine alone")
    parser.add_argument("--port", type=_port, default=59125, help="default: %(default)s; 0 for any free one")
    parser.add_argument(
        "--queue", type=positive, default=64, metavar="N", help="requests in progress (default: %(default)s)"
    )
    parser.add_argument(
        "--max-characters", type=positive, default=4096, metavar="N", help="in a text (default: %(default)s)"
    )
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.server.app import listen, server
    from wfst_tts.server.service import Service

    with listen(args.host, args.port) as listener:
        voices = _voices(args)
        # These would come of clients' texts, and Python would remember every one.
        warnings.simplefilter("ignore", SpeechWarning)
        host, port = listener.getsockname()[:2]
        address = f"http://{f'[{host}]' if ':' in host else host}:{port}/"
        logger.info("serving %s at %s", ", ".join(voices), address)
        server(Service(voices, args.queue, args.max_characters)).run([listener])


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def _voices(args: argparse.Namespace) -> dict[str, "Voice"]:
    from wfst_tts.api import Voice
    from wfst_tts.server.service import warm

    voices = {}
    for path in args.voice or [None]:
        name = re.sub(r"[^\w.-]", "_", path.stem) if path else BUNDLED
        if name in voices:
            raise OptionError(f"two voices would be called {name}; rename one of the files")
        voices[name] = Voice.load(path, pack=args.pack, lexicons=args.lexicon, grammars=args.grammar)
        warm(voices[name])
    for alias in args.alias:
        name, _, voice = alias.partition("=")
        if voice not in voices or name in voices or not re.fullmatch(r"[\w.-]+", name):
            raise OptionError(f"--alias {alias}: give a new name, then =, then one of {', '.join(voices)}")
        voices[name] = voices[voice]
    return voices
