"""`wfst-tts say` beside other engines: whole processes, on one core, interleaved.

    python -m benchmarks.speed --voice slt.voice --sentences harvard.txt

Needs Debian's flite, festival, festvox-us-slt-hts, festvox-ru and time. To time Piper too, install
piper-tts in an environment of its own, and add `--piper ENV/bin/python en_US-ljspeech-medium.onnx`.
"""

import argparse
import compileall
import filecmp
import shutil
import statistics
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

import soundfile

import wfst_tts
from benchmarks import harness, russian, stages
from benchmarks.processes import PROGRAM, Command, Usage, measure, median
from wfst_tts import Voice
from wfst_tts.runtime.cache import cache_folder
from wfst_tts.runtime.textfiles import read_text

FLITE, HTS = "Flite, slt", "Festival HTS, slt"
PIPER_SCRIPT = Path(__file__).with_name("piper_peer.py")
SECTIONS = ("throughput", "cold", "warm", "long", "russian")
COLD_SENTENCES = 9
BOOK_REPEATS = 8

Row = tuple[str, ...]


@dataclass(frozen=True)
class Bench:
    args: argparse.Namespace
    scratch: Path

    @property
    def voices(self) -> dict[str, Path | None]:
        chosen = {f"wfst-tts, {self.args.voice.stem}": self.args.voice} if self.args.voice else {}
        return chosen | {"wfst-tts, bundled": None}

    @property
    def lines(self) -> list[str]:
        return read_text(self.args.sentences).splitlines()

    @property
    def output(self) -> Path:
        return self.scratch / "output"

    def ours(self, text: Path, name: str = "speech.wav") -> dict[str, Command]:
        say: Command = [PROGRAM, "say", "-f", text, "-o", self.output / name]
        return {title: [*say, "--voice", voice] if voice else say for title, voice in self.voices.items()}

    def engines(self, text: Path) -> dict[str, Command]:
        output = self.output / "speech.wav"
        peers: dict[str, Command] = {
            FLITE: ["flite", "-voice", "slt", "-f", text, "-o", output],
            "Flite, kal16": ["flite", "-voice", "kal16", "-f", text, "-o", output],
            HTS: ["text2wave", "-eval", "(voice_cmu_us_slt_arctic_hts)", text, "-o", output],
        }
        if self.args.piper:
            python, model = self.args.piper
            peers[f"Piper, {model.stem}"] = [python, PIPER_SCRIPT, model, text, output]
        return self.ours(text) | peers

    def written(self, name: str, text: str) -> Path:
        (self.scratch / name).write_text(text)
        return self.scratch / name

    def throughput(self, commands: Mapping[str, Command], peer: str) -> None:
        runs: dict[str, list[Usage]] = {name: [] for name in commands}
        speech = {}
        for _ in range(self.args.rounds):
            for name, command in commands.items():
                shutil.rmtree(self.output)
                self.output.mkdir()
                runs[name].append(measure(command))
                speech[name] = sum(soundfile.info(path).duration for path in self.output.iterdir())
        used = {name: median(each) for name, each in runs.items()}
        speed = {name: speech[name] / run.wall for name, run in used.items()}
        rows = (
            (name, f"{speed[name]:.0f}", f"{speed[name] / speed[peer]:.2f}", f"{run.megabytes:.0f}")
            for name, run in used.items()
        )
        harness.print_table(("Engine", "Seconds of speech a second", f"÷ {peer}", "Peak MB"), rows)

    def cold(self) -> None:
        rounds = [
            {name: measure(command) for name, command in self.engines(self.written("one.txt", line)).items()}
            for line in self.lines[:COLD_SENTENCES]
        ]
        used = {name: median(each[name] for each in rounds) for name in rounds[0]}
        rows = (
            (name, f"{run.wall:.2f}", f"{run.wall / used[HTS].wall:.2f}", f"{run.megabytes:.0f}")
            for name, run in used.items()
        )
        harness.print_table(("One sentence, cold", "Seconds", f"÷ {HTS}", "Peak MB"), rows)

    def warm(self) -> None:
        voices = {name: Voice.load(path) for name, path in self.voices.items()}
        times = [stages.stage_times(voice, "\n".join(self.lines)) for voice in voices.values()]
        rows = ((stage, *(f"{each[stage]:.2f}" for each in times)) for stage in times[0])
        harness.print_table(("Milliseconds for a second of speech", *voices), rows)

        def waits() -> Iterator[Row]:
            for kind, texts in stages.openings(self.lines).items():
                found = (stages.first_audio(voice, texts) for voice in voices.values())
                yield kind, *(f"{statistics.median(each):.0f}, {max(each):.0f}" for each in found)

        harness.print_table(("Milliseconds to the first audio: median, most", *voices), waits())

    def long(self) -> Iterator[Row]:
        book = self.args.book or self.written("book.txt", "\n".join(self.lines * BOOK_REPEATS))
        files = self.output / "one.wav", self.output / "two.wav"
        for name in self.voices:
            one = measure(self.ours(book, "one.wav")[name])
            two = measure([*self.ours(book, "two.wav")[name], "--jobs", "2"], one_core=False)
            hours = soundfile.info(files[0]).duration / 3600
            same = "yes" if filecmp.cmp(*files, shallow=False) else "NO"
            yield name, f"{hours:.1f}", f"{one.megabytes:.0f}", f"{one.wall / two.wall:.2f}", same

    def run(self, sections: list[str]) -> None:
        self.output.mkdir()
        compileall.compile_dir(Path(wfst_tts.__file__).parent, quiet=1)  # as pip does when it installs
        for command in self.ours(self.args.sentences).values():
            measure(command)  # first use fills the cache
        if "throughput" in sections:
            self.throughput(self.engines(self.args.sentences), FLITE)
        if "cold" in sections:
            self.cold()
        if "warm" in sections:
            self.warm()
        if "long" in sections:
            header = "A long file", "Hours", "Peak MB", "Speed of two jobs ÷ one", "Same samples"
            harness.print_table(header, self.long())
        if "russian" in sections:
            self.throughput(
                russian.commands(self.args.russian, self.scratch, self.output), "Festival clunits"
            )


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    parser.add_argument(
        "--book", type=Path, help=f"a long text (default: the sentences {BOOK_REPEATS} times)"
    )
    parser.add_argument(
        "--russian",
        type=Path,
        default=cache_folder() / "festvox-ru.voice",
        help="our voice of festvox-ru, which is built if it is not there",
    )
    parser.add_argument(
        "--piper",
        type=Path,
        nargs=2,
        metavar=("PYTHON", "MODEL"),
        help="a Python that has piper-tts, and a voice's .onnx file with its .onnx.json beside it",
    )
    parser.add_argument("--only", nargs="+", choices=SECTIONS, default=SECTIONS)
    args = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        Bench(args, Path(scratch)).run(args.only)


if __name__ == "__main__":
    main()
