"""How many planted faults the check of takes names, and how many good takes.

python -m benchmarks.planted_faults CORPUS... [--pack PACK] [--studio]

Of each corpus's first 120 takes, every third is given one fault, of a strength drawn at random. The faults
of reading are planted in the transcript, at any word but the first and the last. With --studio the takes are
checked one by one as they would be recorded, and otherwise together, by `voice check`.
"""

import argparse
import tempfile
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path

import numpy as np
import soundfile
from scipy.signal import fftconvolve, lfilter

from benchmarks.harness import print_table
from wfst_tts.audio.files import read_audio
from wfst_tts.build.checking.takes import TakeChecker
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus_check import check_corpus
from wfst_tts.runtime.arrays import Floats
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd

TAKES, ONE_IN = 120, 3
Random = np.random.Generator


def mixed(samples: Floats, other: Floats, decibels_below: float) -> Floats:
    return samples + other * samples.std() / other.std() * 10 ** (-decibels_below / 20)


def noise(samples: Floats, rate: int, random: Random) -> Floats:
    """From hiss to the rumble of a fan."""
    coloured = lfilter([1], [1, -random.choice([0, 0.9, 0.98])], random.normal(size=len(samples)))
    return mixed(samples, coloured, random.uniform(10, 25))


def hum(samples: Floats, rate: int, random: Random) -> Floats:
    phase = 2 * np.pi * (random.choice([50, 60]) + random.normal(0, 0.05)) * np.arange(len(samples)) / rate
    lines = [np.sin(n * phase + random.uniform(0, 6)) / n for n in range(1, random.integers(2, 7))]
    return mixed(samples, np.sum(lines, axis=0), random.uniform(15, 30))


def clipping(samples: Floats, rate: int, random: Random) -> Floats:
    return np.clip(samples / np.abs(samples).max() * random.uniform(2, 6), -1, 1) * random.choice([0.5, 1])


def echo(samples: Floats, rate: int, random: Random) -> Floats:
    """A reverberant room, or one time in three a single reflection."""
    response = np.eye(1, rate)[0]
    if random.random() < 1 / 3:
        response[round(random.uniform(0.04, 0.25) * rate)] = random.uniform(0.25, 0.6)
    else:
        tail = random.normal(size=rate) * 10 ** (-3 * np.arange(rate) / rate / random.uniform(0.4, 0.9))
        response += tail / np.linalg.norm(tail) * 10 ** (-random.uniform(-3, 6) / 20)
    wet = fftconvolve(samples, response)[: len(samples) + rate // 3]
    return wet * np.abs(samples).max() / np.abs(wet).max()


def cut_start(samples: Floats, rate: int, random: Random) -> Floats:
    onset = np.argmax(np.abs(samples) > 0.1 * np.abs(samples).max())
    return samples[onset + round(random.uniform(0.05, 0.25) * rate) :]


def cut_end(samples: Floats, rate: int, random: Random) -> Floats:
    return cut_start(samples[::-1], rate, random)[::-1]


SOUNDS: dict[str, Callable[[Floats, int, Random], Floats]] = {
    "noise": noise,
    "hum": hum,
    "clipping": clipping,
    "echo": echo,
    "cut-start": cut_start,
    "cut-end": cut_end,
}
KINDS = (*SOUNDS, "misread", "added", "skipped")


def misworded(text: str, kind: str, vocabulary: Sequence[str], random: Random) -> str:
    """The prompt of which `text` is such a reading. Words are drawn as often as the corpus uses them."""
    words = text.split()
    at = int(random.integers(1, max(len(words) - 1, 2)))
    other = str(random.choice([word for word in vocabulary if word not in words]))
    words[at : at + (kind != "skipped")] = [] if kind == "added" else [other]
    return " ".join(words)


def planted(corpus: Path, random: Random) -> Iterator[tuple[Floats, int, str, str]]:
    """Each take's samples, rate, prompt and kind of fault, which is empty for a good one."""
    recordings = read_corpus(corpus).recordings[:TAKES]
    vocabulary = [word for each in recordings for word in each.text.split() if word.isalpha()]
    for number, recording in enumerate(recordings):
        (samples, rate), text = read_audio(recording.audio), recording.text
        kind = KINDS[number // ONE_IN % len(KINDS)] if number % ONE_IN == ONE_IN - 1 else ""
        if kind in SOUNDS:
            samples = SOUNDS[kind](samples, rate, random).astype(np.float32)
        elif kind:
            text = misworded(text, kind, vocabulary, random)
        yield samples, rate, text, kind


def one_by_one(takes: Sequence[tuple[Floats, int, str, str]], front_end: FrontEnd) -> list[set[str]]:
    checker, found = TakeChecker(front_end), list[set[str]]()
    for samples, rate, text, _ in takes:
        found.append({fault.kind for fault in checker.check(samples, rate, text)})
        if not found[-1]:
            checker.learn(samples, rate, text)
    return found


def together(takes: Sequence[tuple[Floats, int, str, str]], front_end: FrontEnd) -> list[set[str]]:
    with tempfile.TemporaryDirectory() as folder:
        for number, (samples, rate, text, _) in enumerate(takes):
            soundfile.write(Path(folder, f"{number}.wav"), samples.clip(-1, 1), rate)
            Path(folder, f"{number}.txt").write_text(text, "utf-8")
        faults = check_corpus(Path(folder), front_end, False, [], True, None, Pool(1)).faults
    return [{fault.kind for fault in faults.get(str(number), ())} for number in range(len(takes))]


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("corpora", type=Path, nargs="+")
    parser.add_argument("--pack", help="default: English")
    parser.add_argument("--studio", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    args = parser.parse_args()
    front_end, random = FrontEnd(args.pack), np.random.default_rng(args.seed)

    def row(corpus: Path) -> list[str]:
        takes = list(planted(corpus, random))
        found = (one_by_one if args.studio else together)(takes, front_end)
        pairs = [(take[3], named) for take, named in zip(takes, found, strict=True)]
        groups = [[bool(named) for kind, named in pairs if kind == each] for each in KINDS]
        groups += [
            [bool(named) for kind, named in pairs if kind],
            [kind in named for kind, named in pairs if kind],
        ]
        groups += [[bool(named) for kind, named in pairs if not kind]]
        return [corpus.name, *(f"{sum(group)}/{len(group)}" for group in groups)]

    print_table(("Corpus", *KINDS, "All faults", "By the right name", "Good takes"), map(row, args.corpora))


if __name__ == "__main__":
    main()
