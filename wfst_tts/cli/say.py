"""`wfst-tts say`: its options."""

import argparse
import sys
from dataclasses import fields
from pathlib import Path
from typing import cast

from wfst_tts.audio.formats import FORMATS, G711_WAVS, RATES, named_format, telephone_rate
from wfst_tts.cli.arguments import (
    Commands,
    add_command,
    add_input_kind_arguments,
    add_text_arguments,
    add_voice_arguments,
    add_worker_arguments,
    load_voice,
    positive,
)
from wfst_tts.cli.chapters import add_chapter_arguments, chosen, print_chapters
from wfst_tts.cli.inputs import STANDARD_STREAM, voice_input
from wfst_tts.errors import OptionError, OutputError
from wfst_tts.options import CHOICES, Keywords, Options

_LOUDNESS = (-60, -5)  # LUFS


def register(commands: Commands) -> None:
    parser = add_command(
        commands,
        "say",
        "speak text",
        'wfst-tts say "The engine is running."',
        'wfst-tts say "The engine is running." -o out.wav',
        "wfst-tts say --voice my.voice -f book.txt -o - | aplay",
        "wfst-tts say -f prompts.txt --lines --jobs 4 -o prompts/",
        "wfst-tts say -f menu.csv --table --format ulaw --loudness -20 -o sounds/",
        "wfst-tts say -f book.epub --chapters --format mp3 -o book/",
        "wfst-tts say -f book.epub --skip-notes --jobs 2 -o book.m4b",
    )
    source = add_text_arguments(parser)
    source.add_argument(
        "--target",
        type=Path,
        metavar="DOMAIN",
        help="speak the best wording of an acceptor of text or of phones (binary, AT&T text or FAR), "
        "a JSGF grammar or a list of sentences; - is standard input",
    )
    parser.add_argument(
        "--path",
        type=Path,
        metavar="FST",
        help="speak a best path through units.fst, as the text if there is one; - is standard input",
    )
    add_chapter_arguments(parser)
    add_input_kind_arguments(parser)
    add_voice_arguments(parser)
    add_worker_arguments(parser, "1")

    output = parser.add_argument_group("output")
    output.add_argument(
        "-o",
        "--output",
        metavar="OUT",
        help="a file, whose extension gives its format, or - for a pipe (default: play it)",
    )
    output.add_argument("--format", choices=FORMATS, help="default: by extension, or wav")
    output.add_argument("--encoding", choices=G711_WAVS, help="G.711 in a WAV file (default: 16-bit PCM)")
    output.add_argument(
        "--sample-rate", type=int, metavar="HZ", help="default: the voice's own, or 8000 for telephone audio"
    )
    output.add_argument(
        "--loudness", type=float, metavar="LUFS", help="bring each output to this loudness, such as -20"
    )
    output.add_argument(
        "--timings",
        metavar="FILE",
        help="write the times of words, phones, marks and units as JSON, or subtitles as .srt or .vtt",
    )
    output.add_argument("-q", "--quiet", action="store_true", help="no progress bar")
    several = output.add_mutually_exclusive_group()
    several.add_argument("--lines", action="store_true", help="write line N to OUT/NNNN.wav")
    several.add_argument(
        "--table",
        action="store_true",
        help="write each row of a spreadsheet with the columns name and text to OUT/NAME.wav",
    )
    several.add_argument("--chapters", action="store_true", help="write chapter N to OUT/NNNN-title.wav")
    several.add_argument(
        "--nbest", type=positive, metavar="N", help="write N alternatives, as OUT.1.wav and so on"
    )

    manner = parser.add_argument_group("manner")
    pauses = "the pauses between sentences and paragraphs"
    for name, what in (("rate", "speed"), ("pitch", "F0"), ("volume", "amplitude"), ("pauses", pauses)):
        manner.add_argument(f"--{name}", type=float, default=1.0, metavar="X", help=f"a factor on {what}")
    manner.add_argument(
        "--method",
        choices=CHOICES["method"],
        default=Options.method,
        help="units at their own F0 (default) or the predicted one, or the HMM vocoder",
    )
    manner.add_argument(
        "--decoder",
        choices=CHOICES["decoder"],
        default=Options.decoder,
        help="OpenFst on preselected units (default), or a beam search through all of them",
    )
    manner.add_argument(
        "--beam-width", type=positive, default=Options.beam_width, metavar="N", help="default: %(default)s"
    )
    parser.set_defaults(run=run)


def run(args: argparse.Namespace) -> None:
    if args.list_chapters:
        print_chapters(chosen(voice_input(args, load_voice(args)).chapters(), args.only))
        return
    _settle_formats(args)
    options = cast(Keywords, {f.name: getattr(args, f.name, f.default) for f in fields(Options)})
    _check(args, options)
    if args.chapters or args.format == "m4b":
        from wfst_tts.cli.audiobook.recording import record_book

        record_book(args, options)
    else:
        from wfst_tts.cli.speaking import speak

        speak(args, options)


def _settle_formats(args: argparse.Namespace) -> None:
    """Fold --encoding into the format, and fill in what the formats imply."""
    if (args.output or "").lower().endswith(".m4b") and not (args.format or Path(args.output).is_dir()):
        args.format, args.chapters = "m4b", False  # it has them anyway
    file = "" if args.lines or args.table or args.chapters else args.output or ""
    if args.encoding:
        container = args.format or named_format(file) or "wav"
        if container not in ("wav", "raw", args.encoding):
            raise OptionError(f"--encoding is for WAV files, not {container}")
        args.format = G711_WAVS[args.encoding] if container == "wav" else args.encoding
    if args.sample_rate is None:
        args.sample_rate = telephone_rate(args.format, file)
    if args.table:
        if args.input_format not in (None, "text") or args.target or args.path:
            raise OptionError("--table needs a table of text, as CSV or with tabs")
        args.input_format = "text"


def _check(args: argparse.Namespace, options: Keywords) -> None:
    Options(**options)
    if args.loudness is not None and not _LOUDNESS[0] <= args.loudness <= _LOUDNESS[1]:
        raise OptionError(
            f"--loudness must be from {_LOUDNESS[0]} to {_LOUDNESS[1]} LUFS, not {args.loudness:g}"
        )
    several = next(
        (f"--{name}" for name in ("lines", "table", "chapters", "nbest") if getattr(args, name)), None
    )
    if args.output is None:
        from wfst_tts.audio import playback

        if several:
            raise OptionError(f"{several} writes several files; say where with -o")
        if not playback.players():
            raise OptionError(
                f"found no audio player ({', '.join(playback.PLAYERS)}); install one, {playback.REMEDY}"
            )
    if args.output == STANDARD_STREAM and (several or args.timings == STANDARD_STREAM):
        raise OptionError(f"standard output takes one thing: with {several or '--timings -'}, give -o a path")
    if args.output == STANDARD_STREAM and sys.stdout.isatty():
        raise OptionError("standard output is a terminal; pipe it to a player, or give -o a file")
    if (args.lines and (args.target or args.path)) or (args.nbest and args.path):
        raise OptionError("--lines needs text, and --nbest needs text or a --target")
    is_m4b = args.format == "m4b"
    book = "M4B" if is_m4b else "--chapters" if args.chapters else args.only and "--only"
    if book and (args.target or args.path or args.ssml or args.phones or args.table):
        raise OptionError(f"{book} needs a document or plain text")
    if is_m4b and several:
        raise OptionError(f"{several} writes several files, and an M4B is one")
    if (args.chapters or args.table) and named_format(args.output) and not Path(args.output).is_dir():
        raise OptionError(f"with {several}, -o is a folder; add --format {named_format(args.output)} instead")
    format = args.format or named_format(args.output or "")
    if args.output and args.sample_rate and format in RATES and args.sample_rate not in RATES[format]:
        rates = ", ".join(map(str, RATES[format]))
        raise OptionError(f"cannot write {format.upper()} at {args.sample_rate} Hz; choose from {rates}")
    if str(args.path) == STANDARD_STREAM and STANDARD_STREAM in (args.text, args.file, str(args.target)):
        raise OptionError("standard input can hold the path or the text, not both")
    if is_m4b:
        from wfst_tts.audio.m4b import require_ffmpeg

        require_ffmpeg()
        if not (folder := Path(args.output).parent).is_dir():
            raise OutputError(f"cannot write {args.output}: the folder {folder} does not exist")
