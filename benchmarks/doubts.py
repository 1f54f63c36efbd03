"""Hits and false alarms of two of `voice check`'s warnings: a missing first word, and a second speaker.

Give corpora of one speaker each. The first word is taken from every fifth transcript of each one that is
in English. Mixtures of each pair, and samples of each corpus alone, are drawn at random.
"""

import argparse
import random
from dataclasses import replace
from itertools import combinations
from pathlib import Path

from benchmarks.harness import print_table
from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Corpus, Recording
from wfst_tts.build.corpus.timbre import speakers_warning, timbre
from wfst_tts.build.corpus.transcription import read_scripts
from wfst_tts.build.pipeline import align_scripts
from wfst_tts.build.workspace import work_folder
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd

ALIGNED, DRAWS = 200, 50
MIXTURES = (13, 12), (20, 5), (90, 10)


def first_words(folder: Path, recordings: list[Recording]) -> tuple[str, str, str]:
    recordings = recordings[:ALIGNED]
    cut = {each.name: replace(each, text=each.text.partition(" ")[2]) for each in recordings[::5]}
    scripts = read_scripts(Corpus([cut.get(each.name, each) for each in recordings], []), FrontEnd())
    with work_folder(None) as work:
        found = align_scripts(scripts, folder, "en", work, Pool(1))
    named = {problem.name for problem in (*found.notes.doubts, *found.problems)}
    hits, alarms = len(named & cut.keys()), len(named - cut.keys())
    return folder.name, f"{hits} of {len(cut)}", f"{alarms} of {len(recordings) - len(cut)}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--english", type=int, default=2, metavar="N", help="the first N are (default: 2)")
    args = parser.parse_args()
    corpora = {folder: read_corpus(folder).recordings for folder in args.corpora}
    english = (first_words(folder, corpora[folder]) for folder in args.corpora[: args.english])
    print_table(("First word", "Hits", "False alarms"), english)

    heard = {
        folder: [(str(each.audio), timbre(*read_audio(each.audio))) for each in recordings]
        for folder, recordings in corpora.items()
    }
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
