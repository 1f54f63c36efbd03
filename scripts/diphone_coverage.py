"""Measure how many of English's diphones the bundled corpus's prompts contain.

    python scripts/diphone_coverage.py cmudict.dict

Stress is ignored, a word has its first pronunciation, and punctuation is a pause.
"""

import argparse
import re
from collections import Counter
from itertools import pairwise, product
from pathlib import Path

METADATA = Path(__file__).parent.parent / "wfst_tts" / "bundled" / "corpus" / "metadata.csv"
PAUSE = "pau"
# The dictionary has foreign names and slips, so a diphone is English only if several words have it,
FEWEST_WORDS = 5
# and English words end in no short vowel or glide, and begin with no NG.
NEVER_FINAL = {"AE", "EH", "IH", "UH", "HH", "W", "Y"}
NEVER_INITIAL = {"NG", "UH"}

Dictionary = dict[str, list[str]]
Diphone = tuple[str, str]


def read_dictionary(path: Path) -> Dictionary:
    entries = (line.partition("#")[0].split() for line in path.read_text(encoding="utf-8").splitlines())
    return {word: [phone.rstrip("012") for phone in phones] for word, *phones in entries if "(" not in word}


def english_diphones(dictionary: Dictionary) -> set[Diphone]:
    """Those inside words, between any two words, and next to a pause."""
    inside = Counter(diphone for phones in dictionary.values() for diphone in set(pairwise(phones)))
    edges = {phone for diphone in inside for phone in diphone} | {PAUSE}
    between = set(product(edges - NEVER_FINAL, edges - NEVER_INITIAL)) - {(PAUSE, PAUSE)}
    return between | {diphone for diphone, words in inside.items() if words >= FEWEST_WORDS}


def diphones(prompt: str, dictionary: Dictionary) -> list[Diphone]:
    phones = [PAUSE]
    for token in re.findall(r"[a-z']+|[,.?!]", prompt.lower()):
        phones += [PAUSE] if token in ",.?!" else dictionary[token]
    return list(pairwise(phones))


def main() -> None:
    parser = argparse.ArgumentParser(description="Measure the bundled corpus's diphone coverage.")
    parser.add_argument("dictionary", type=Path, help="the CMU dictionary's cmudict.dict")
    dictionary = read_dictionary(parser.parse_args().dictionary)
    prompts = [row.split("|")[1] for row in METADATA.read_text(encoding="utf-8").splitlines()]
    counts = Counter(diphone for prompt in prompts for diphone in diphones(prompt, dictionary))
    wanted = english_diphones(dictionary)
    for times in (1, 2):
        print(f"{sum(counts[diphone] >= times for diphone in wanted)} of {len(wanted)} occur {times}+ times")
    print("missing:", *sorted("-".join(diphone) for diphone in wanted if not counts[diphone]))


if __name__ == "__main__":
    main()
