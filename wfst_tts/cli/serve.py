"""`wfst-tts serve`."""

import argparse
import re
import warnings
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.cli.arguments import Commands, add_command, add_language_arguments, port_number, positive
from wfst_tts.errors import OptionError, SpeechWarning

if TYPE_CHECKING:
    from wfst_tts.server.voices import Voices


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "serve",
        "serve speech to clients of OpenAI, MaryTTS and Wyoming, and the workbench",
        "wfst-tts serve",
        "wfst-tts serve --voice my.voice --alias alloy=my --port 8000",
        "wfst-tts serve --wyoming 10200 --jobs 2",
    )
    parser.add_argument(
        "--voice",
        type=Path,
        action="append",
        metavar="V",
        help="a voice file, or a name from `voice list`; repeat for more (default: the bundled voice)",
    )
    parser.add_argument(
        "--alias", action="append", default=[], metavar="NAME=VOICE", help="another name for a voice"
    )
    parser.add_argument("--host", default="127.0.0.1", help="default: %(default)s, this machine alone")
    parser.add_argument(
        "--port", type=port_number, default=59125, help="default: %(default)s; 0 for any free one"
    )
    parser.add_argument(
        "--wyoming",
        type=port_number,
        metavar="PORT",
        help="also serve Home Assistant's protocol, usually on 10200",
    )
    parser.add_argument(
        "--allow-origin",
        type=_origin,
        action="append",
        default=[],
        metavar="ORIGIN",
        help="let web pages from here, such as http://localhost:8000, use the server (CORS); repeat for more",
    )
    parser.add_argument(
        "--jobs", type=positive, default=1, metavar="N", help="processes that speak (default: %(default)s)"
    )
    parser.add_argument(
        "--queue", type=positive, default=64, metavar="N", help="requests in progress (default: %(default)s)"
    )
    parser.add_argument(
        "--max-characters", type=positive, default=4096, metavar="N", help="in a text (default: %(default)s)"
    )
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.server.app import application
    from wfst_tts.server.running import listen, serve
    from wfst_tts.server.service import Service

    with (
        listen(args.host, args.port, "--host or --port") as http,
        nullcontext()
        if args.wyoming is None
        else listen(args.host, args.wyoming, "--host or --wyoming") as wyoming,
    ):
        service = Service(_voices(args), args.queue, args.max_characters, args.jobs)
        # These would come of clients' texts, and Python would remember every one.
        warnings.simplefilter("ignore", SpeechWarning)
        serve(application(service, args.allow_origin, args.host), service, http, wyoming)


def _origin(text: str) -> str:
    """As a browser writes it, which is in lower case and without the scheme's usual port."""
    origin = text.lower().removesuffix("/")
    if not re.fullmatch(r"\*|[a-z][a-z\d+.-]*://([\w.-]+|\[[\da-f:.]+\])(:\d+)?", origin, re.ASCII):
        raise argparse.ArgumentTypeError(f"{text!r} is not an origin such as http://localhost:8000, nor *")
    return origin.removesuffix({"http": ":80", "https": ":443"}.get(origin.partition(":")[0], ""))


def _voices(args: argparse.Namespace) -> "Voices":
    from wfst_tts.api import Voice
    from wfst_tts.server.voices import Voices
    from wfst_tts.voice.names import BUNDLED, find_voice

    voices = Voices()
    voices.load = partial(_voices, args)
    for path in map(find_voice, args.voice or [None]):
        name = re.sub(r"[^\w.-]", "_", path.stem) if path else BUNDLED
        if name in voices:
            raise OptionError(f"two voices would be called {name}; rename one of the files")
        voices[name] = Voice.load(path, pack=args.pack, lexicons=args.lexicon, grammars=args.grammar)
        voices[name]._warm()  # before the workers start, so that they share it
    for alias in args.alias:
        name, _, voice = alias.partition("=")
        if voice not in voices or name in voices or not re.fullmatch(r"[\w.-]+", name):
            raise OptionError(f"--alias {alias}: give a new name, then =, then one of {', '.join(voices)}")
        voices[name] = voices[voice]
    return voices
