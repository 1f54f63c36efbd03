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
from benchmarks.processes import PROGRAM, Command, measure, median
from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus

SPEED_STEP = 0.01
ROUNDS = 3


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
    commands: list[Command] = [
        [PROGRAM, "say", "--voice", voice, "-f", sentences, "-o", output] for voice in voices
    ]
    rounds = [list(map(measure, commands)) for _ in range(ROUNDS)]
    runs = list(map(median, zip(*rounds, strict=True)))
    for voice, run in zip(voices, runs, strict=True):
        yield f"{hours(voice):.1f}", f"{run.wall / runs[0].wall:.2f}", f"{run.megabytes:.0f}"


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
    header = "Hours", "Minutes", "Processor minutes", "Those for each hour", "Peak GB"
    harness.print_table(header, builds(args.corpus, voices))
    harness.print_table(
        ("Hours", "Time to speak ÷ the first's", "Peak MB"), speaking(list(voices.values()), args.sentences)
    )


if __name__ == "__main__":
    main()
