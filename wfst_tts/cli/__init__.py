"""The command line: a thin front on the Python API."""

import argparse
import logging
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from typing import Any

from wfst_tts.cli import explain, grammar, normalize, phonemize, say, serve, target, voice
from wfst_tts.errors import Error, OptionError, SpeechWarning

PROGRAM = "wfst-tts"


def main(arguments: Sequence[str] | None = None) -> int:
    """Run one command. Returns 0 on success and 1 on failure; bad usage exits with 2."""
    # Speaking multiplies only small matrices, which more threads would slow down.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    args = _parser().parse_args(arguments)
    logger, handler = logging.getLogger("wfst_tts"), logging.StreamHandler()
    handler.setFormatter(logging.Formatter(f"{PROGRAM}: %(message)s"))
    logger.addHandler(handler)
    logger.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings(action="default", category=SpeechWarning):
            warnings.showwarning = lambda message, *_, **__: logger.warning("warning: %s", message)
            args.run(args)
            sys.stdout.flush()
    except OptionError as error:
        logger.error("%s", error)
        return 2
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # Python flushes it again at exit
    except (Error, OSError) as error:
        logger.error("%s", error)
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


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        PROGRAM,
        description="Speech synthesis by unit selection on weighted finite-state transducers.",
        epilog=f'example:\n  {PROGRAM} say "The engine is running." -o out.wav',
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="show the version and exit")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (say, serve, explain, normalize, phonemize, target, voice, grammar):
        module.register(commands)
    return parser
