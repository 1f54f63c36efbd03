"""`wfst-tts phonemize`: the phones of each line of a text."""

import argparse
import json
from collections.abc import Callable

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_language_arguments,
    add_text_arguments,
    front_end,
)
from wfst_tts.cli.inputs import Input
from wfst_tts.errors import TextError, reraising
from wfst_tts.linguistic.lattice import Pause, Token, Word
from wfst_tts.linguistic.phones import PAUSE


def register(subparsers: Commands) -> None:
    parser = add_command(
        subparsers,
        "phonemize",
        "print the phones of each line, as `say --phones` takes them",
        'wfst-tts phonemize "She had read it twice."',
        'wfst-tts phonemize --ipa "She had read it twice."',
        "wfst-tts phonemize --json --lexicon names.tsv -f script.txt",
    )
    add_text_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print each line as a list of words and phones")
    parser.add_argument(
        "--ipa", action="store_true", help="print IPA; for a trained pack, its dictionary's own symbols"
    )
    parser.add_argument("--ssml", action="store_true", help="the text is one SSML document; print one line")
    add_language_arguments(parser)
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.text.incoming import check_length
    from wfst_tts.text.pronunciation.symbols import Transcribed

    frontend = front_end(args)
    source = Input(args, lambda: frontend)
    check_length(len(source.text))

    def written(word: Word) -> tuple[str, ...]:
        if not args.ipa:
            return word.phones
        if isinstance(word.phones, Transcribed):
            return word.phones.symbols
        return tuple(map(frontend.pronouncer.table.in_ipa, word.phones))

    lines = [source.text] if args.ssml else [line.text for line in source.lines(join_words=True)]
    for number, line in enumerate(lines if source.text else (), 1):
        with reraising(TextError, TextError, f"line {number}" if lines[1:] else ""):
            tokens = [
                token
                for sentence in frontend.sentences(line, source.ssml)
                for token in sentence.first_choice()
            ]
        print(_as_json(tokens, written) if args.json else _as_phones(tokens, written))


def _as_json(tokens: list[Token], written: Callable[[Word], tuple[str, ...]]) -> str:
    return json.dumps(
        [{"word": word.text, "phones": written(word)} for word in tokens if isinstance(word, Word)]
    )


def _as_phones(tokens: list[Token], written: Callable[[Word], tuple[str, ...]]) -> str:
    spoken = [token for token in tokens if isinstance(token, Word | Pause)]
    if spoken and isinstance(spoken[-1], Pause):
        spoken.pop()
    return " | ".join(" ".join(written(token)) if isinstance(token, Word) else PAUSE for token in spoken)
