"""`wfst-tts say` beside other engines: whole processes, on one core, interleaved.

    python -m benchmarks.speed --voice slt.voice --sentences harvard.txt

Needs Debian's flite.
"""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import soundfile

from benchmarks import harness

REFERENCE = "Flite, slt"
HEADER = "Engine", "Speech ÷ wall time", "÷ Flite's slt", "Speech ÷ CPU time", "÷ Flite's slt"


class Run(NamedTuple):
    by_wall: float  # seconds of speech a second
    by_processor: float


def commands(voice: Path | None, text: Path, output: Path) -> dict[str, list[str | Path]]:
    program = shutil.which("wfst-tts", path=Path(sys.executable).parent) or "wfst-tts"
    chosen: list[str | Path] = ["--voice", voice] if voice else []
    return {
        "wfst-tts": [program, "say", *chosen, "-f", text, "-o", output],
        REFERENCE: ["flite", "-voice", "slt", "-f", text, "-o", output],
    }


def run(command: Sequence[str | Path], output: Path) -> Run:
    start = time.perf_counter()
    _, status, used = os.wait4(subprocess.Popen(command).pid, 0)
    wall = time.perf_counter() - start
    if status:
        raise SystemExit(f"{command[0]} failed")
    seconds = soundfile.info(output).duration
    return Run(seconds / wall, seconds / (used.ru_utime + used.ru_stime))


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--rounds", type=int, default=3, help="the median is reported")
    args = parser.parse_args()
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / "speech.wav"
        engines = commands(args.voice, args.sentences, output)
        rounds = [
            {name: run(command, output) for name, command in engines.items()} for _ in range(args.rounds)
        ]
    medians = {
        name: Run(*map(statistics.median, zip(*(runs[name] for runs in rounds), strict=True)))
        for name in engines
    }
    peer = medians[REFERENCE]
    rows = [
        (
            name,
            f"{wall:.0f}",
            f"{wall / peer.by_wall:.2f}",
            f"{cpu:.0f}",
            f"{cpu / peer.by_processor:.2f}",
        )
        for name, (wall, cpu) in medians.items()
    ]
    harness.print_table(HEADER, rows)


if __name__ == "__main__":
    main()
