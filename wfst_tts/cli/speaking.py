"""Running `say`: each output's speech is written or played as it is made."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import TYPE_CHECKING

from wfst_tts.audio.output import write_audio
from wfst_tts.cli.arguments import STANDARD_STREAM, load_voice, output_path
from wfst_tts.cli.inputs import voice_input
from wfst_tts.cli.outputs import Output, outputs
from wfst_tts.options import Keywords
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import replacing

if TYPE_CHECKING:
    from wfst_tts.cli.timings import Timings


def speak(args: argparse.Namespace, options: Keywords) -> None:
    voice, source = load_voice(args), None
    if not (args.target or (args.path and args.text is args.file is None)):
        source = voice_input(args, voice, live=not (args.path or args.nbest or args.chapters))
        options["ssml"] = source.ssml
    rate = args.sample_rate or voice.sample_rate
    with ExitStack() as stack:
        timings = None
        if args.timings:
            from wfst_tts.cli.timings import Timings

            file = stack.enter_context(replacing(output_path(args.timings)))
            timings = Timings(file, bool(args.lines or args.nbest or args.chapters), stack)
        for output in outputs(voice, source, args, options):
            _write(output, rate, args.format, timings, live=bool(source and source.is_live))
        if timings:
            timings.close()


def _write(output: Output, rate: int, format: str | None, timings: "Timings | None", live: bool) -> None:
    def samples() -> Iterator[Samples]:
        _, chunks = output.speak()
        if timings:
            timings.start()
        for chunk in chunks:
            if timings:
                timings.add(chunk)
            yield chunk.samples

    if output.place is None:
        from wfst_tts.audio.playback import play

        count = play(samples, rate, live)
    else:
        destination = sys.stdout.buffer if output.place == STANDARD_STREAM else Path(output.place)
        count = write_audio(samples(), rate, destination, format)
    if timings:
        timings.finish(output.place, count / rate)
