"""`wfst-tts normalize`: the spoken words of each line of a text."""

import argparse

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_text_arguments,
    input_text,
)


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
    from wfst_tts.text.normalization.normalizer import Normalizer

    text = input_text(args)
    normalizer = Normalizer(args.pack, args.grammar)
    for line in text.removesuffix("\n").split("\n") if text else ():
        print(normalizer.normalize(line))
