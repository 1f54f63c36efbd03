"""Running `say`: each output's speech is written or played as it is made."""

import argparse
import logging
import sys
from collections.abc import Iterator
from pathlib import Path

from wfst_tts.audio.output import write_audio
from wfst_tts.cli.arguments import load_voice
from wfst_tts.cli.chapters import chosen
from wfst_tts.cli.inputs import STANDARD_STREAM, voice_input
from wfst_tts.cli.outputs import Output, outputs
from wfst_tts.cli.watching import Watchers, watching
from wfst_tts.errors import OutputError, TextError
from wfst_tts.options import Keywords
from wfst_tts.runtime.arrays import Samples
from wfst_tts.runtime.atomic import make_folder
from wfst_tts.runtime.transaction import commit

logger = logging.getLogger("wfst_tts")


def speak(args: argparse.Namespace, options: Keywords) -> None:
    voice, source = load_voice(args), None
    if not (args.target or (args.path and args.text is args.file is None)):
        source = voice_input(args, voice, live=not (args.path or args.nbest or args.only or args.table))
        if args.only:
            source.keep(chosen(source.chapters(), args.only))
        options["ssml"] = source.ssml
    rate = args.sample_rate or voice.sample_rate
    written = failed = 0
    characters = len(source.text) if source and not (args.nbest or args.path or args.table) else 0
    with watching(args, bool(args.lines or args.table or args.nbest), characters) as watchers:
        for output in outputs(voice, source, args, options):
            try:
                count = _write(output, rate, args, watchers, bool(source and source.is_live))
            except (TextError, OutputError) as error:
                if not output.row:
                    raise
                logger.error("%s: %s", output.row, error)
                failed += 1
                continue
            written += 1
            if watchers.timings:
                watchers.timings.finish(output.place, count / rate)
    if failed:
        commit()
        raise TextError(f"wrote {written} of {written + failed} rows; mend those named above")


def _write(output: Output, rate: int, args: argparse.Namespace, watchers: Watchers, live: bool) -> int:
    """Returns the number of samples."""

    def samples() -> Iterator[Samples]:
        script, chunks = output.speak()
        if watchers.timings:
            watchers.timings.start()
        yield from levelled(watchers.samples(chunks, script.offsets), rate, args.loudness)

    if output.fault:
        raise TextError(output.fault)
    if output.place is None:
        from wfst_tts.audio.playback import play

        return play(samples, rate, live)
    destination = sys.stdout.buffer if output.place == STANDARD_STREAM else Path(output.place)
    if output.row:
        make_folder(Path(output.place).parent)
    threaded = (args.jobs or 1) > 1 or args.scheduler is not None
    return write_audio(samples(), rate, destination, args.format, threaded)


def levelled(chunks: Iterator[Samples], rate: int, loudness: float | None) -> Iterator[Samples]:
    if loudness is None:
        return chunks
    from wfst_tts.audio.loudness import at_loudness

    return at_loudness(chunks, rate, loudness)
