"""`wfst-tts normalize`: the spoken words of each line of a text."""

import argparse
from functools import cache

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_text_arguments,
    front_end,
)
from wfst_tts.cli.inputs import Input


def register(subparsers: Commands) -> None:
    parser = add_command(
        subparsers,
        "normalize",
        "print the words that each line is read as",
        'wfst-tts normalize "Gate 12 closes at 5:40."',
        "wfst-tts normalize --grammar stations.tsv -f script.txt",
    )
    add_text_arguments(parser)
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.text.incoming import check_length
    from wfst_tts.text.normalizer import Normalizer

    source = Input(args, cache(lambda: front_end(args)))
    check_length(len(source.text))
    normalizer = Normalizer(args.pack, args.grammar)
    for line in source.plain_lines() if source.text else ():
        print(normalizer.normalize(line))
