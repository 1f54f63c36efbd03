"""`wfst-tts speechd`."""

import argparse
import logging
import os
import sys
import warnings
from pathlib import Path

from wfst_tts.cli.arguments import Commands, add_command, add_voice_arguments
from wfst_tts.errors import OptionError, SpeechWarning

_TURN_SECONDS = 0.001  # that the speaking thread may keep a STOP waiting
_RESTART = "it takes effect when Speech Dispatcher next starts: log in again, or `killall speech-dispatcher`"

logger = logging.getLogger("wfst_tts")


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "speechd",
        "be a screen reader's voice, as an output module of Speech Dispatcher",
        "wfst-tts speechd --install",
        "wfst-tts speechd --install --voice my.voice --lexicon names.txt",
        "wfst-tts speechd --uninstall",
    )
    # The server gives every module the path of a configuration file, which this one does not need.
    parser.add_argument("configuration", nargs="?", help=argparse.SUPPRESS)
    action = parser.add_mutually_exclusive_group()
    action.add_argument(
        "--install",
        action="store_true",
        help="have your Speech Dispatcher run it, with the options given here",
    )
    action.add_argument("--uninstall", action="store_true", help="undo that")
    add_voice_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    # These would quote what the user reads and types, passwords too, in the server's log.
    warnings.simplefilter("ignore", SpeechWarning)
    if args.install:
        _install(args)
    elif args.uninstall:
        _uninstall()
    elif args.configuration in ("install", "uninstall"):
        raise OptionError(f"write --{args.configuration}")
    else:
        _serve(args)


def _serve(args: argparse.Namespace) -> None:
    from wfst_tts.speechd.module import OutputModule
    from wfst_tts.speechd.protocol import ModuleChannel
    from wfst_tts.speechd.voices import OfferedVoices

    if sys.stdin.isatty():
        logger.info("waiting for Speech Dispatcher's commands; to set it up, use --install")
    sys.setswitchinterval(_TURN_SECONDS)
    OutputModule(
        ModuleChannel.standard(), OfferedVoices(args.voice, args.pack, args.lexicon, args.grammar)
    ).run()
    os._exit(0)  # a voice may still be loading, and the server allows a second


def _install(args: argparse.Namespace) -> None:
    from shutil import which

    from wfst_tts.speechd.installation import NAME, install
    from wfst_tts.speechd.voices import OfferedVoices
    from wfst_tts.text.packs.pack import bundled_packs
    from wfst_tts.voice.names import find_voice

    if sys.platform == "win32":
        raise OptionError("Speech Dispatcher does not run on Windows")
    OfferedVoices(args.voice, args.pack, args.lexicon, args.grammar).check()
    pack = args.pack if args.pack in (None, *bundled_packs()) else Path(args.pack)
    given = {
        "voice": [find_voice(args.voice)],
        "pack": [pack],
        "lexicon": args.lexicon,
        "grammar": args.grammar,
    }
    arguments = [
        f"--{flag}={value.absolute() if isinstance(value, Path) else value}"
        for flag, values in given.items()
        for value in filter(None, values)
    ]
    for path in install(arguments):
        logger.info("wrote %s", path)
    if not which("speech-dispatcher"):
        logger.warning("warning: Speech Dispatcher itself is not installed")
    logger.info(
        '%s\nThen try `spd-say -o %s "Hello"`, and choose %s in your screen reader.', _RESTART, NAME, NAME
    )


def _uninstall() -> None:
    from wfst_tts.speechd.installation import uninstall

    paths = list(uninstall())
    for path in paths:
        logger.info("%s %s", "restored" if path.exists() else "removed", path)
    logger.info(_RESTART if paths else "the module was not installed")
