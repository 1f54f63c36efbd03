"""`wfst-tts explain`."""

import argparse

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_text_to_file_arguments,
    load_voice,
)
from wfst_tts.cli.inputs import voice_input
from wfst_tts.options import Options
from wfst_tts.runtime.atomic import replacing


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "explain",
        "write a page that shows the units, joins and costs behind some speech",
        'wfst-tts explain "Gate 12 closes at 5:40." -o report.html',
    )
    add_text_to_file_arguments(parser, "FILE.html")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.server.workbench.explanation import explain
    from wfst_tts.server.workbench.page import page

    voice = load_voice(args)
    source = voice_input(args, voice)
    options = Options(source.ssml, args.phones, target_costs=args.target_costs)
    explanation = explain(voice, "".join(source.whole().text), options)
    with replacing(args.output) as file:
        file.write(page({"explanation": explanation}).encode())
