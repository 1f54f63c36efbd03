"""The command line: a thin front on the Python API."""

import argparse
import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from importlib import import_module
from typing import Any

from wfst_tts.cli.files import run_guarded
from wfst_tts.cli.printing import checked_output
from wfst_tts.errors import Error, OptionError, SpeechWarning

PROGRAM = "wfst-tts"
# Each is a module of this package.
COMMANDS = (
    "say",
    "serve",
    "speechd",
    "explain",
    "extract",
    "normalize",
    "phonemize",
    "target",
    "voice",
    "grammar",
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 on success and 1 on failure; bad usage exits with 2."""
    # Speaking multiplies only small matrices, which more threads would slow down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    arguments = sys.argv[1:] if arguments is None else arguments
    logger, handler = logging.getLogger("wfst_tts"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{PROGRAM}: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with checked_output(), warnings.catch_warnings(action="default", category=SpeechWarning):
            warnings.showwarning = lambda message, *_, **__: logger.warning("warning: %s", message)
            args = _parser(*arguments[:1]).parse_args(arguments)
            (run_guarded if "output" in args else args.run)(args)
    except OptionError as error:
        logger.error("%s", error)
        return 2
    except BrokenPipeError:
        pass  # a reader that has left is no failure
    except Error as error:
        logger.error("%s", error)
        return 1
    except OSError as error:
        logger.error("%s%s", f"{error.filename}: " if error.filename else "", error.strerror or error)
        return 1
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
    finally:
        logger.removeHandler(handler)
    return 0


class _Version(argparse.Action):
    """Looks the version up only when asked, which takes longer than a sentence does."""

    def __call__(self, parser: argparse.ArgumentParser, *_: Any, **__: Any) -> None:
        from importlib.metadata import version

        print(PROGRAM, version(PROGRAM))
        parser.exit()


def _parser(command: str | None = None) -> argparse.ArgumentParser:
    """For every command, or for this one alone if it is one, which is quicker to import and to build."""
    parser = argparse.ArgumentParser(
        PROGRAM,
        description="Speech synthesis by unit selection on weighted finite-state transducers.",
        epilog=f'example:\n  {PROGRAM} say "The engine is running." -o out.wav',
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name in [command] if command in COMMANDS else COMMANDS:
        import_module(f"{__name__}.{name}").register(commands)
    if command not in COMMANDS:
        from wfst_tts.cli import completion

        completion.register(commands, parser)
    return parser
