"""Hits and false alarms of `voice check`'s warning of a second speaker.

Give corpora of one speaker each. Mixtures of each pair, and samples of each alone, are drawn at random.
"""

import argparse
import random
import tempfile
from itertools import combinations
from pathlib import Path

from benchmarks.harness import print_table
from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.excerpts import with_excerpts
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.timbre import speakers_warning, timbre
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.pool import Pool

DRAWS = 50
MIXTURES = (13, 12), (20, 5), (90, 10)


def timbres(corpus: Path) -> list[tuple[str, Floats | None]]:
    with tempfile.TemporaryDirectory() as work:
        recordings = with_excerpts(read_corpus(corpus), WorkFolder(Path(work)), Pool(1)).recordings
        return [(str(each.audio), timbre(*read_audio(each.audio))) for each in recordings]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    args = parser.parse_args()
    heard = {folder: timbres(folder) for folder in args.corpora}
    draw = random.Random(0)

    def warned(*parts: tuple[Path, int]) -> str:
        samples = (
            [each for at, size in parts for each in draw.sample(heard[at], size)] for _ in range(DRAWS)
        )
        return f"{sum(bool(speakers_warning(sample)) for sample in samples)} of {DRAWS}"

    alone = (
        (at.name, *(warned((at, size)) for size in (12, 25, 100)), len(speakers_warning(heard[at])))
        for at in heard
    )
    print_table(("One speaker", "12", "25", "100", "All"), alone)
    mixed = (
        (f"{one.name}, {other.name}", *(warned((one, more), (other, fewer)) for more, fewer in MIXTURES))
        for one, other in combinations(heard, 2)
    )
    print_table(("Two speakers", *(f"{more} and {fewer}" for more, fewer in MIXTURES)), mixed)


if __name__ == "__main__":
    main()
