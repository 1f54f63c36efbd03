"""How good a voice is after each amount of recording.

    python -m benchmarks.amounts corpus/ --sentences harvard_100.txt --judge COMMAND

Each voice is built from the corpus's first minutes. Sentences of the English script come first, in the
order in which the studio asks for them, and any others follow in order of name.
"""

import shutil
import tempfile
from collections.abc import Sequence
from pathlib import Path

import wfst_tts
from benchmarks import harness
from wfst_tts.audio.files import audio_info
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Recording
from wfst_tts.build.prompts.candidates import pack_script
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.text.packs.pack import Pack


def copy_first(recordings: Sequence[Recording], minutes: float, folder: Path) -> tuple[int, float]:
    """Returns how many recordings it took, and their minutes."""
    count, seconds = 0, 0.0
    for recording in recordings:
        if seconds >= 60 * minutes:
            break
        copy = Path(shutil.copy(recording.audio, folder / f"{count:05}{recording.audio.suffix}"))
        copy.with_suffix(".txt").write_text(recording.text, encoding="utf-8")
        count, seconds = count + 1, seconds + audio_info(copy).seconds
    return count, seconds / 60


def main() -> None:
    parser = harness.arguments(__doc__, judged=True)
    parser.add_argument("corpus", type=Path, help="with a file for each sentence")
    parser.add_argument("--minutes", type=float, nargs="+", default=[5, 15, 60])
    parser.add_argument("--jobs", type=int)
    args = parser.parse_args()
    places = {text: place for place, text in enumerate(pack_script(Pack.load("en")))}
    recordings = sorted(read_corpus(args.corpus).recordings, key=lambda r: places.get(r.text, len(places)))
    if any(recording.span for recording in recordings):
        parser.error("the corpus must have a file for each sentence")

    def row(minutes: float) -> tuple[object, ...]:
        with tempfile.TemporaryDirectory() as folder:
            (corpus := Path(folder, "corpus")).mkdir()
            count, recorded = copy_first(recordings, minutes, corpus)
            wfst_tts.build_voice(corpus, path := Path(folder, "first.voice"), jobs=args.jobs)
            spoken = map(wfst_tts.Voice.load(path).say, read_text(args.sentences).splitlines())
            return round(recorded), count, *harness.judge(spoken, args)

    harness.print_table(("Minutes", "Sentences", *harness.SCORES), map(row, args.minutes))


if __name__ == "__main__":
    main()
