"""`wfst-tts target`."""

import argparse

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_text_to_file_arguments,
    load_voice,
)
from wfst_tts.cli.inputs import voice_input
from wfst_tts.runtime.atomic import replacing


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "target",
        "write Target ∘ Clusters for a text, to compose with an exported units.fst",
        'wfst-tts target "Mind the gap." -o t.fst',
        "fstcompose t.fst export/units.fst | fstshortestpath > best.fst",
        'wfst-tts say --path best.fst "Mind the gap." -o gap.wav',
    )
    add_text_to_file_arguments(parser, "T.fst")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    voice = load_voice(args)
    source = voice_input(args, voice)
    target = voice.target(
        source.whole().text, ssml=source.ssml, phones=args.phones, target_costs=args.target_costs
    )
    with replacing(args.output) as file:
        file.write(target.write_to_string())
