"""The letter-to-sound model's error rate on a tenth of the CMU dictionary that is held out of training.

    python -m benchmarks.g2p cmudict.dict

A word is right if it matches any of its entries. The shipped model is trained the same way, on every word.
"""

import argparse
import tempfile
import time
import zlib
from collections import defaultdict
from pathlib import Path

from scripts.aligned_dictionary import read_dictionary
from scripts.train_g2p import train
from wfst_tts.linguistic.phones import STRESS_DIGITS
from wfst_tts.text.pack import Pack
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.transducers import PhoneTransducer

HELD_OUT_ONE_IN = 10


def unstressed(phones: Phones) -> Phones:
    return tuple(phone.rstrip(STRESS_DIGITS) for phone in phones)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    entries = read_dictionary(parser.parse_args().dictionary)
    right: dict[str, list[Phones]] = defaultdict(list)
    for word, phones in entries:
        if zlib.crc32(word.encode()) % HELD_OUT_ONE_IN == 0:
            right[word].append(phones)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "g2p.fst")
        train([entry for entry in entries if entry[0] not in right]).write(str(path))
        model = PhoneTransducer(path, PhoneTable.read(Pack.load().folder / "phones.tsv"))
        start = time.process_time()
        guesses = {word: model.best(word) for word in right}
        seconds = time.process_time() - start
    wrong = sum(unstressed(guesses[word]) not in map(unstressed, right[word]) for word in right)
    wrong_with_stress = sum(guesses[word] not in right[word] for word in right)
    print(f"held-out words          {len(right)}")
    print(f"wrong, ignoring stress  {wrong / len(right):.1%}")
    print(f"wrong, with stress      {wrong_with_stress / len(right):.1%}")
    print(f"CPU time a word         {1000 * seconds / len(right):.1f} ms")


if __name__ == "__main__":
    main()
