"""Make the English pack's lexicon and letter-to-sound model from the CMU dictionary.

python -m scripts.compile_english cmudict.dict grammars/en
"""

import argparse
import re
from collections.abc import Sequence
from pathlib import Path

import pywrapfst

from wfst_tts.text.authoring.dictionaries.reading import read_dictionary
from wfst_tts.text.authoring.g2p.alignment import Entry
from wfst_tts.text.authoring.g2p.lexicon import compile_lexicon, write_compressed
from wfst_tts.text.authoring.g2p.model import train
from wfst_tts.text.authoring.g2p.training import aligned_words
from wfst_tts.text.pronunciation.phone_table import PRIMARY
from wfst_tts.text.pronunciation.pronouncer import FILES

SPELLING = re.compile(r"[a-z'-]+")


def english_entries(path: Path) -> list[Entry]:
    """The entries of cmudict.dict in order, less abbreviations with full stops or digits."""
    rows = read_dictionary(path).listings
    return list(dict.fromkeys((row.word, row.symbols) for row in rows if SPELLING.fullmatch(row.word)))


def english_model(entries: Sequence[Entry]) -> pywrapfst.Fst:
    return train(aligned_words(entries, lambda phone: phone.endswith(PRIMARY)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("pack", type=Path)
    args = parser.parse_args()
    entries = english_entries(args.dictionary)
    write_compressed(compile_lexicon(entries), args.pack / FILES["dictionary"])
    write_compressed(english_model(entries), args.pack / FILES["g2p"])


if __name__ == "__main__":
    main()
