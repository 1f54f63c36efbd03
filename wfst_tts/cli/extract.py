"""`wfst-tts extract`: the text of a document that is read aloud."""

import argparse
from functools import cache

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_text_arguments,
    front_end,
)
from wfst_tts.cli.chapters import add_chapter_arguments, chosen, print_chapters
from wfst_tts.cli.inputs import Input


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "extract",
        "print the text of a document that `say` would read",
        "wfst-tts extract -f book.epub",
        "wfst-tts extract --input-format html -f -",
    )
    add_text_arguments(parser)
    add_chapter_arguments(parser)
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    source = Input(args, cache(lambda: front_end(args)))
    if args.list_chapters:
        print_chapters(chosen(source.chapters(), args.only))
        return
    if args.only:
        source.keep(chosen(source.chapters(), args.only))
    print(source.text, end="")
