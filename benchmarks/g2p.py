"""The letter-to-sound model's error rate on words that it was not trained on.

    python -m benchmarks.g2p train.tsv test.tsv
    python -m benchmarks.g2p cmudict.dict --misaki us_gold.json

With two dictionaries, `grammar new` makes a pack from the first, and `phonemize --ipa` reads the words of the
second. With one, a tenth of its words are held out of every source of the English model, which otherwise is
trained as the shipped one is. A word is right if it matches any of its entries.
"""

import argparse
import subprocess
import sys
import tempfile
import time
import zlib
from collections import defaultdict
from pathlib import Path

from scripts.compile_english import cmu_entries, english_models, english_sources
from wfst_tts.authoring.dictionaries.reading import read_dictionary
from wfst_tts.linguistic.phones import STRESS_DIGITS
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.g2p import G2P
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable

HELD_OUT_ONE_IN = 10


def unstressed(phones: Phones) -> Phones:
    return tuple(phone.rstrip(STRESS_DIGITS) for phone in phones)


def wfst_tts(*arguments: str | Path, text: str = "") -> str:
    command = [sys.executable, "-m", "wfst_tts", *map(str, arguments)]
    return subprocess.run(command, input=text, stdout=subprocess.PIPE, encoding="utf-8", check=True).stdout


def measure_pack(training: Path, test: Path) -> None:
    right: dict[str, list[Phones]] = defaultdict(list)
    for row in read_dictionary(test).listings:
        right[row.word].append(row.symbols)
    with tempfile.TemporaryDirectory() as folder:
        pack = Path(folder, "pack")
        start = time.perf_counter()
        report = wfst_tts("grammar", "new", pack, "--lexicon", training)
        seconds = time.perf_counter() - start
        lines = wfst_tts("phonemize", "--ipa", "--pack", pack, text="\n".join(right)).splitlines()
    wrong = sum(tuple(line.split()) not in right[word] for word, line in zip(right, lines, strict=True))
    print(*(line for line in report.splitlines() if line.startswith("G2P")), sep="\n")
    print(f"making the pack  {seconds:.0f} s")
    print(f"test words       {len(right)}")
    print(f"wrong            {wrong / len(right):.1%}")


def is_held_out(word: str) -> bool:
    return zlib.crc32(word.encode()) % HELD_OUT_ONE_IN == 0


def measure_english(dictionary: Path, misaki: Path) -> None:
    right: dict[str, list[Phones]] = defaultdict(list)
    for word, phones in cmu_entries(dictionary):
        if is_held_out(word):
            right[word].append(phones)
    core, wider = (
        [e for e in source if not is_held_out(e[0])] for source in english_sources(dictionary, misaki)
    )
    with tempfile.TemporaryDirectory() as folder:
        path, mirror = Path(folder, "g2p.fst"), Path(folder, "mirror.fst")
        for fst, file in zip(english_models(core, wider), (path, mirror), strict=True):
            fst.write(str(file))
        model = G2P(path, PhoneTable.read(Pack.load().folder / "phones.tsv"), mirror=mirror)
        start = time.process_time()
        guesses = {word: model.best(word) for word in right}
        seconds = time.process_time() - start
    wrong = sum(unstressed(guesses[word]) not in map(unstressed, right[word]) for word in right)
    wrong_with_stress = sum(guesses[word] not in right[word] for word in right)
    print(f"held-out words          {len(right)}")
    print(f"wrong, ignoring stress  {wrong / len(right):.1%}")
    print(f"wrong, with stress      {wrong_with_stress / len(right):.1%}")
    print(f"CPU time a word         {1000 * seconds / len(right):.1f} ms")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("test", type=Path, nargs="?")
    parser.add_argument("--misaki", type=Path, metavar="US_GOLD_JSON")
    args = parser.parse_args()
    if args.test:
        measure_pack(args.dictionary, args.test)
    elif args.misaki:
        measure_english(args.dictionary, args.misaki)
    else:
        parser.error("give a second dictionary to test on, or --misaki to measure the English model")


if __name__ == "__main__":
    main()
