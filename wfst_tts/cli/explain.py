"""`wfst-tts explain`."""

import argparse

from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_text_to_file_arguments,
    load_voice,
)
from wfst_tts.cli.inputs import voice_input
from wfst_tts.errors import warn
from wfst_tts.options import CHOICES, Options
from wfst_tts.runtime.atomic import replacing


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "explain",
        "write a page that shows the units, joins and costs behind some speech",
        'wfst-tts explain "Gate 12 closes at 5:40." -o report.html',
    )
    add_text_to_file_arguments(parser, "FILE.html")
    for name, what in (("rate", "speed"), ("pitch", "F0")):
        parser.add_argument(f"--{name}", type=float, default=1.0, metavar="X", help=f"a factor on {what}")
    parser.add_argument("--method", choices=CHOICES["method"], default=Options.method, help="as for say")
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    from wfst_tts.server.workbench.explanation import explain
    from wfst_tts.server.workbench.page import page

    voice = load_voice(args)
    source = voice_input(args, voice)
    options = Options(
        source.ssml, args.phones, args.rate, args.pitch, method=args.method, target_costs=args.target_costs
    )
    explanation = explain(voice, "".join(source.whole().text), options)
    for message in explanation["warnings"]:
        warn(message)
    with replacing(args.output) as file:
        file.write(page({"explanation": explanation}).encode())
