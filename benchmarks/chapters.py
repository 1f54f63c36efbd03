"""Join a corpus into chapters with readers' faults, and compare its voice with the usual one.

Each chapter has an opening and an ending that are not in its text, sentences that are skipped and added,
and uneven pauses. Its text is wrapped, so that the lines do not show the sentences. With --judge, both
voices are built and scored; without it, only the cutting is measured.
"""

import resource
import subprocess
import sys
import tempfile
import time
import warnings
from collections.abc import Iterator
from pathlib import Path

import wfst_tts
from benchmarks.harness import SCORES, arguments, judge, print_table
from benchmarks.joining import Line, join
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Recording
from wfst_tts.build.segmentation.segmenter import segment
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.pool import Pool
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.text.frontend import FrontEnd

TOLERANCE = 0.1  # seconds of speech that a piece may lack, or have of another sentence


def letters(text: str) -> str:
    return "".join(filter(str.isalnum, text))


def is_right(piece: Recording, lines: list[Line]) -> bool:
    """Whether it says what the sentences that it overlaps do: all of each, or the part that it covers."""
    assert piece.span
    start, end = piece.span
    heard = [line for line in lines if min(end, line.end) - max(start, line.start) > TOLERANCE]
    truth, said = letters("".join(line.text for line in heard)), letters(piece.text)
    if not heard or said not in truth or not all(line.written for line in heard):
        return False
    from_start, to_end = start < heard[0].start + TOLERANCE, end > heard[-1].end - TOLERANCE
    return from_start == truth.startswith(said) and to_end == truth.endswith(said)


def cutting(folder: Path, truth: dict[str, list[Line]], pack: str | None, work: Path) -> Iterator[object]:
    front_end, started = FrontEnd(pack), time.process_time()
    pieces = segment(read_corpus(folder).recordings, front_end, WorkFolder(work), Pool(1)).recordings
    seconds = time.process_time() - started
    right = [piece for piece in pieces if is_right(piece, truth[piece.audio.stem])]
    lines = [(name, line) for name, lines in truth.items() for line in lines]
    wanted = sum(len(letters(line.text)) for _, line in lines if line.written and line.end > line.start)
    skipped = [letters(line.text) for _, line in lines if line.end == line.start]
    added = [(name, (line.start + line.end) / 2) for name, line in lines if not line.written]
    said = letters("".join(piece.text for piece in pieces))
    spans = [(piece.audio.stem, *piece.span) for piece in pieces if piece.span]
    yield f"{len(right):,} of {len(pieces):,}"
    yield f"{sum(len(letters(piece.text)) for piece in right) / wanted:.1%}"
    yield f"{sum(text not in said for text in skipped)} of {len(skipped)}"
    kept = sum(any(name == own and start < at < end for own, start, end in spans) for name, at in added)
    yield f"{len(added) - kept} of {len(added)}"
    yield f"{seconds:.0f}"


def build(corpus: Path, voice: Path, pack: str | None) -> float:
    """CPU seconds, from an empty work folder."""
    before = sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])
    options = ["-q", "--jobs", "1", "--work", f"{voice}.work", *(["--pack", pack] if pack else [])]
    subprocess.run(
        [sys.executable, "-m", "wfst_tts", "voice", "build", corpus, "-o", voice, *options], check=True
    )
    return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2]) - before


def main() -> None:
    parser = arguments(__doc__)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("--chapters", type=int, default=6)
    parser.add_argument("--subtitles", action="store_true", help="write SRT with loose times, not text")
    parser.add_argument("--pack")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--judge", help="the scoring command; docs/quality.md describes it")
    args = parser.parse_args()
    warnings.simplefilter("ignore", wfst_tts.SpeechWarning)
    with tempfile.TemporaryDirectory() as scratch:
        work, joined = Path(scratch), Path(scratch, "joined")
        truth = join(read_corpus(args.corpus).recordings, args.chapters, joined, args.subtitles, args.seed)
        header = (
            "Pieces right",
            "Text in them",
            "Skipped sentences left out",
            "Added sentences left out",
            "CPU s",
        )
        print_table(header, [list(cutting(joined, truth, args.pack, work))])
        if args.judge:
            rows = []
            for name, corpus in ("Sentences", args.corpus), ("Chapters", joined):
                seconds = build(corpus, work / name, args.pack)
                spoken = map(wfst_tts.Voice.load(work / name).say, read_text(args.sentences).splitlines())
                rows.append((name, *judge(spoken, args), f"{seconds:.0f}"))
            print_table(("Built from", *SCORES, "Build, CPU s"), rows)


if __name__ == "__main__":
    main()
