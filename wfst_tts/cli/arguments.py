"""Arguments that several commands share, and what they stand for."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from wfst_tts.cli.inputs import STANDARD_STREAM
from wfst_tts.options import CHOICES, Options

if TYPE_CHECKING:
    from wfst_tts.api import Voice
    from wfst_tts.text.frontend import FrontEnd

Commands: TypeAlias = "argparse._SubParsersAction[argparse.ArgumentParser]"

VOICE_HELP = "a voice file, or a name from `voice list` (default: the bundled voice)"
INPUT_FORMATS = ("text", "html", "markdown", "epub", "srt", "vtt")


def add_command(commands: Commands, name: str, summary: str, *examples: str) -> argparse.ArgumentParser:
    """A command whose help ends with examples."""
    return commands.add_parser(
        name,
        help=summary,
        description=f"{summary[0].upper()}{summary[1:]}.",
        epilog="\n  ".join(["examples:" if examples[1:] else "example:", *examples]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number above 0")
    return int(text)


def port_number(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return int(text)


def add_text_arguments(parser: argparse.ArgumentParser) -> "argparse._MutuallyExclusiveGroup":
    """TEXT or -f FILE. Returns their group, for other sources to join."""
    source = parser.add_mutually_exclusive_group()
    source.add_argument("text", nargs="?", metavar="TEXT", help="the text, or - for standard input")
    source.add_argument(
        "-f", "--file", metavar="FILE", help="read a text file or a document, or - for standard input"
    )
    documents = parser.add_argument_group("documents")
    documents.add_argument(
        "--input-format", choices=INPUT_FORMATS, help="default: by the file's extension, or how it begins"
    )
    documents.add_argument("--read-code", action="store_true", help="read a document's code blocks too")
    documents.add_argument(
        "--skip-notes", action="store_true", help="leave out footnotes, endnotes and lists of references"
    )
    return source


def output_path(text: str) -> Path:
    return Path("/dev/stdout" if text == STANDARD_STREAM else text)


def add_input_kind_arguments(parser: argparse.ArgumentParser) -> None:
    kind = parser.add_mutually_exclusive_group()
    kind.add_argument("--ssml", action="store_true", help="the text is SSML")
    kind.add_argument("--phones", action="store_true", help='the text is phones: "HH AH0 L OW1 # W ER1 L D"')
    parser.add_argument(
        "--target-costs",
        choices=CHOICES["target_costs"],
        default=Options.target_costs,
        help="weigh units against an outline of the predicted trajectory (default), the trajectory that the "
        "full GV algorithm generates, or their cluster's mean",
    )


def add_worker_arguments(parser: argparse.ArgumentParser, default: str) -> None:
    workers = parser.add_mutually_exclusive_group()
    workers.add_argument("--jobs", type=positive, metavar="N", help=f"processes (default: {default})")
    workers.add_argument("--scheduler", metavar="ADDRESS", help="use the workers of this Dask scheduler")


def add_running_arguments(parser: argparse.ArgumentParser) -> None:
    add_worker_arguments(parser, "one a core")
    parser.add_argument("-q", "--quiet", action="store_true", help="no progress bars")


def add_language_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("language")
    group.add_argument(
        "--pack", metavar="PACK", help="a language pack's folder or name (default: the voice's own, or en)"
    )
    group.add_argument(
        "--lexicon", type=Path, action="append", default=[], metavar="FILE", help="your own pronunciations"
    )
    group.add_argument(
        "--grammar",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help="your own text-to-text rules (.py, .tsv, .fst, .att or .far), applied first; "
        "give it twice for a tagger and its verbaliser",
    )


def front_end(args: argparse.Namespace) -> "FrontEnd":
    from wfst_tts.text.frontend import FrontEnd

    return FrontEnd(args.pack or "en", args.lexicon, args.grammar)


def add_voice_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--voice", type=Path, metavar="V", help=VOICE_HELP)
    add_language_arguments(parser)


def add_text_to_file_arguments(parser: argparse.ArgumentParser, metavar: str) -> None:
    """For a command that has a voice plan a text, and writes one file about it."""
    add_text_arguments(parser)
    parser.add_argument(
        "-o", "--output", type=output_path, required=True, metavar=metavar, help="or - for a pipe"
    )
    add_input_kind_arguments(parser)
    add_voice_arguments(parser)


def load_voice(args: argparse.Namespace) -> "Voice":
    from wfst_tts.api import Voice

    return Voice.load(args.voice, pack=args.pack, lexicons=args.lexicon, grammars=args.grammar)
