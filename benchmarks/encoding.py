"""What compressed audio costs beside WAV: on one core, with two jobs, and from the server.

    python -m benchmarks.encoding --voice slt.voice --sentences harvard.txt

Needs GNU time, and ffmpeg for M4B. With --judge, the formats are scored too.
"""

import argparse
import statistics
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from io import BytesIO
from pathlib import Path

import soundfile

from benchmarks import harness, serving
from benchmarks.processes import PROGRAM, Command, measure, median
from wfst_tts import Speech, Voice
from wfst_tts.audio.encoding import encoder
from wfst_tts.runtime.textfiles import read_text

FORMATS = "wav", "mp3", "opus"
SECTIONS = "core", "first", "jobs", "server"
CHAPTERS = 8  # of the book, each of which has all the sentences
REQUESTS, CLIENTS = 200, 8

Rows = Iterator[tuple[str, ...]]


def say(args: argparse.Namespace, text: Path, output: Path) -> Command:
    return [PROGRAM, "say", "-f", text, "-o", output, *(["--voice", args.voice] if args.voice else [])]


def one_core(args: argparse.Namespace, scratch: Path) -> Rows:
    files = [scratch / f"speech.{format}" for format in FORMATS]
    measure(say(args, args.sentences, files[0]))  # first use fills the cache
    rounds = [[measure(say(args, args.sentences, file)) for file in files] for _ in range(args.rounds)]
    used, seconds = [median(runs) for runs in zip(*rounds, strict=True)], soundfile.info(files[0]).duration
    for format, file, run in zip(FORMATS, files, used, strict=True):
        ratios = f"{run.wall / used[0].wall:.2f}", f"{run.processor / used[0].processor:.2f}"
        yield format, f"{file.stat().st_size / 125 / seconds:.0f}", *ratios


def first_bytes(voice: Voice, lines: list[str]) -> Rows:
    def wait(line: str, format: str) -> float:
        start, coder = time.process_time(), encoder(format, voice.sample_rate)
        next(filter(None, (coder.feed(chunk.samples) for chunk in voice.stream(line))))
        return time.process_time() - start

    waits = [[wait(line, format) for format in ("wav", *FORMATS)][1:] for line in lines]  # the first warms up
    medians = [statistics.median(each) for each in zip(*waits, strict=True)]
    for format, seconds in zip(FORMATS, medians, strict=True):
        yield format, f"{seconds / medians[0]:.2f}"


def two_jobs(args: argparse.Namespace, scratch: Path) -> Rows:
    chapters = (f"# Chapter {number + 1}\n\n{read_text(args.sentences)}\n\n" for number in range(CHAPTERS))
    (book := scratch / "book.md").write_text("".join(chapters))
    for format in *FORMATS, "m4b":
        one = measure(say(args, book, scratch / f"one.{format}"))
        two = measure([*say(args, book, scratch / f"two.{format}"), "--jobs", "2"], one_core=False)
        yield format, f"{one.wall / two.wall:.2f}", f"{two.processor / one.processor:.2f}"


def served(args: argparse.Namespace, lines: list[str]) -> Rows:
    with serving.serving(args.voice, 1) as server, ThreadPoolExecutor(CLIENTS) as threads:

        def seconds(format: str) -> tuple[float, float]:
            before, asks = sum(server.processor_seconds()), partial(serving.says_line, clients, format, lines)
            failures, wall = serving.run(asks, range(REQUESTS), threads)
            if failures:
                raise SystemExit(f"{failures} requests for {format} failed")
            return wall, sum(server.processor_seconds()) - before

        clients = serving.Clients(server)
        seconds("wav")
        rounds = [[seconds(format) for format in FORMATS] for _ in range(args.rounds)]
    for at, format in enumerate(FORMATS):
        ratios = (statistics.median(each[0][kind] / each[at][kind] for each in rounds) for kind in (0, 1))
        yield format, *(f"{ratio:.2f}" for ratio in ratios)


def judged(voice: Voice, lines: list[str], args: argparse.Namespace) -> Rows:
    def decoded(speech: Speech, format: str) -> Speech:
        speech.save(file := BytesIO(), format)
        return Speech(*soundfile.read(BytesIO(file.getvalue()), dtype="int16"))

    spoken = [voice.say(line) for line in lines]
    for format in FORMATS:
        yield format, *harness.judge((decoded(speech, format) for speech in spoken), args)


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    parser.add_argument("--only", nargs="*", choices=SECTIONS, default=SECTIONS)
    parser.add_argument("--judge", help="the scoring command; docs/quality.md describes it")
    args = parser.parse_args()
    voice, lines = Voice.load(args.voice), read_text(args.sentences).splitlines()
    with tempfile.TemporaryDirectory() as scratch:
        tables = (
            (("One core", "kbit/s", "Time ÷ WAV", "Processor time ÷ WAV"), one_core(args, Path(scratch))),
            (("First bytes", "Processor time ÷ WAV"), first_bytes(voice, lines[:100])),
            (
                ("A book", "Speed of two jobs ÷ one", "Processor time of two ÷ one"),
                two_jobs(args, Path(scratch)),
            ),
            (("Server", "Answers a second ÷ WAV", "In processor time"), served(args, lines)),
        )
        for section, (header, rows) in zip(SECTIONS, tables, strict=True):
            if section in args.only:
                harness.print_table(header, rows)
    if args.judge:
        harness.print_table(("Format", *harness.SCORES), judged(voice, lines, args))


if __name__ == "__main__":
    main()
