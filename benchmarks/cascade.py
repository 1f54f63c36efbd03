"""The exported cascade in OpenFst's command-line tools: its sizes, its speed and, with --judge, its speech.

python -m benchmarks.cascade --voice slt.voice --sentences harvard.txt [--judge COMMAND]
"""

import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import pywrapfst

from benchmarks import harness
from wfst_tts.api import Voice
from wfst_tts.runtime.textfiles import read_text

MACHINES = ("lexicon", "context", "clusters", "units")
PIPELINE = " | ".join(
    [
        "fstcompile --acceptor --isymbols=words.syms",
        *(f"fstcompose - {name}.fst" for name in MACHINES),
        "fstshortestpath",
    ]
)


def size(path: Path) -> tuple[str, ...]:
    fst = pywrapfst.Fst.read(str(path))
    arcs = sum(map(fst.num_arcs, fst.states()))
    return path.name, f"{fst.num_states():,}", f"{arcs:,}", f"{path.stat().st_size / 1e6:.1f}"


def symbols(line: str) -> list[str]:
    """A line's words, and the marks between them."""
    return re.findall(r"\w+(?:'\w+)*|[,;:.?!]", line.lower())


def best_path(words: list[str], folder: Path) -> pywrapfst.Fst:
    acceptor = "".join(f"{at} {at + 1} {word}\n" for at, word in enumerate(words)) + f"{len(words)}\n"
    found = subprocess.check_output(PIPELINE, shell=True, cwd=folder, input=acceptor.encode())
    return pywrapfst.Fst.read_from_string(found)


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--judge", help="the scoring command; docs/quality.md describes it")
    args = parser.parse_args()
    if not shutil.which("fstcompose"):
        sys.exit("this needs OpenFst's command-line tools (Debian's libfst-tools)")
    voice, lines = Voice.load(args.voice), read_text(args.sentences).splitlines()
    with tempfile.TemporaryDirectory() as name:
        folder, started = Path(name), time.perf_counter()
        voice.export(folder)
        print(f"Exported in {time.perf_counter() - started:.1f} s")
        harness.print_table(
            ("Machine", "States", "Arcs", "MB"), (size(folder / f"{m}.fst") for m in MACHINES)
        )

        known = pywrapfst.SymbolTable.read_text(str(folder / "words.syms"))
        covered = [line for line in lines if symbols(line) and all(map(known.member, symbols(line)))]
        if not covered:
            sys.exit("the lexicon covers none of the sentences")
        seconds, spoken = [], []
        for line in covered:
            started = time.perf_counter()
            path = best_path(symbols(line), folder)
            seconds.append(time.perf_counter() - started)
            spoken.append(voice.say_path(path))
        header = ["Sentences covered", "Median seconds", "Most seconds"]
        row = [f"{len(covered)} of {len(lines)}", f"{statistics.median(seconds):.2f}", f"{max(seconds):.2f}"]
        if args.judge:
            header += harness.SCORES
            args.sentences = folder / "covered.txt"
            args.sentences.write_text("".join(f"{line}\n" for line in covered))
            row += harness.judge(spoken, args)
        harness.print_table(header, [row])


if __name__ == "__main__":
    main()
