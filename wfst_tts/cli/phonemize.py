"""`wfst-tts phonemize`: the phones of each line of a text."""

import argparse
import json

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_text_arguments,
    front_end,
    input_text,
)
from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Pause, Token, Word
from wfst_tts.linguistic.phones import PAUSE


def register(subparsers: Commands) -> None:
    parser = add_command(
        subparsers,
        "phonemize",
        "print the phones of each line, as `say --phones` takes them",
        'wfst-tts phonemize "She had read it twice."',
        "wfst-tts phonemize --json --lexicon names.tsv -f script.txt",
    )
    add_text_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print each line as a list of words and phones")
    parser.add_argument("--ssml", action="store_true", help="the text is one SSML document; print one line")
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    text = input_text(args)
    frontend = front_end(args)
    lines = [text] if args.ssml else text.removesuffix("\n").split("\n")
    for number, line in enumerate(lines if text else (), 1):
        try:
            tokens = [
                token for sentence in frontend.sentences(line, args.ssml) for token in sentence.first_choice()
            ]
        except TextError as error:
            raise TextError(f"line {number}: {error}" if lines[1:] else str(error)) from None
        print(_as_json(tokens) if args.json else _as_phones(tokens))


def _as_json(tokens: list[Token]) -> str:
    return json.dumps(
        [{"word": word.text, "phones": word.phones} for word in tokens if isinstance(word, Word)]
    )


def _as_phones(tokens: list[Token]) -> str:
    spoken = [token for token in tokens if isinstance(token, Word | Pause)]
    if spoken and isinstance(spoken[-1], Pause):
        spoken.pop()
    return " | ".join(" ".join(token.phones) if isinstance(token, Word) else PAUSE for token in spoken)
