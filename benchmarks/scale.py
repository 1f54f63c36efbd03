"""Building from, and speaking with, ever larger corpora.

    python -m benchmarks.scale corpus/ scratch/ --sentences harvard.txt

The larger corpora are not real: they hold each recording several times, at speeds 1% apart.
"""

import argparse
import shutil
from collections.abc import Iterator
from pathlib import Path

import soundfile
import soxr

import wfst_tts
from benchmarks import harness
from benchmarks.processes import PROGRAM, Command, Usage, measure, median
from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.runtime.textfiles import read_text

SPEED_STEP = 0.01
ROUNDS, COLD_ROUNDS = 3, 9


def perturb(corpus: Path, copies: int, folder: Path) -> None:
    """Write each recording at `copies` speeds around its own. Pitch and formants move with the speed."""
    (folder / "wavs").mkdir(parents=True)
    rows = []
    for recording in read_corpus(corpus).recordings:
        samples, rate = read_audio(recording.audio)
        for copy in range(copies):
            speed, name = 1 + SPEED_STEP * (copy - copies // 2), f"{copy:02}_{recording.name}"
            played = samples if speed == 1 else soxr.resample(samples, rate * speed, rate).clip(-1, 1)
            soundfile.write(folder / "wavs" / f"{name}.wav", played, rate)
            rows.append(f"{name}|{recording.text}\n")
    (folder / "metadata.csv").write_text("".join(rows))


def builds(corpus: Path, voices: dict[int, Path]) -> Iterator[tuple[str, ...]]:
    """Build each voice that is not there yet, from nothing."""
    for copies, voice in voices.items():
        if voice.exists():
            continue
        made, work = voice.with_suffix(".corpus"), voice.with_suffix(".work")
        for folder in (made, work):
            shutil.rmtree(folder, ignore_errors=True)
        perturb(corpus, copies, made)
        used = measure([PROGRAM, "voice", "build", made, "-o", voice, "--work", work], one_core=False)
        for folder in (made, work):
            shutil.rmtree(folder)
        length, processor = hours(voice), used.processor / 60
        yield tuple(
            f"{x:.1f}" for x in (length, used.wall / 60, processor, processor / length, used.megabytes / 1000)
        )


def speaking(voices: list[Path], sentences: Path) -> Iterator[tuple[str, ...]]:
    output = voices[0].with_name("speech.wav")
    say: list[Command] = [[PROGRAM, "say", "--voice", voice, "-o", output] for voice in voices]

    def medians(rounds: int, *text: str | Path) -> list[Usage]:
        runs = [[measure([*command, *text]) for command in say] for _ in range(rounds)]
        return list(map(median, zip(*runs, strict=True)))

    long, cold = medians(ROUNDS, "-f", sentences), medians(COLD_ROUNDS, read_text(sentences).splitlines()[0])
    for voice, run, start in zip(voices, long, cold, strict=True):
        ratios = f"{run.wall / long[0].wall:.2f}", f"{start.wall / cold[0].wall:.2f}"
        yield f"{hours(voice):.1f}", *ratios, f"{run.megabytes:.0f}"


def hours(voice: Path) -> float:
    return float(wfst_tts.Voice.load(voice).info()["minutes"]) / 60


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("scratch", type=Path, help="a folder for the voices; it needs 0.6 GB an hour")
    parser.add_argument("--copies", type=int, nargs="+", default=[1, 3, 11])
    parser.add_argument("--sentences", type=Path, default=harness.SENTENCES, help="one a line")
    args = parser.parse_args()
    voices = {copies: args.scratch / f"{copies}.voice" for copies in args.copies}
    header: tuple[str, ...] = "Hours", "Minutes", "Processor minutes", "Those for each hour", "Peak GB"
    harness.print_table(header, builds(args.corpus, voices))
    header = "Hours", "Time to speak ÷ the first's", "Cold start ÷ the first's", "Peak MB"
    harness.print_table(header, speaking(list(voices.values()), args.sentences))


if __name__ == "__main__":
    main()
