"""The CMU dictionary with each letter aligned to the phones it spells, by expectation maximisation.

A letter spells no phone, one or two. Ristad and Yianilos (1998) give the forward-backward recursion.
"""

import re
from collections.abc import Sequence
from pathlib import Path

import numba
import numpy as np

from wfst_tts.linguistic.phones import STRESS_DIGITS
from wfst_tts.runtime.arrays import Floats, Ints

Entry = tuple[str, tuple[str, ...]]
Graphone = tuple[str, tuple[str, ...]]  # a letter and its phones

ITERATIONS = 12
PAIR_PRIOR = 0.1  # holds back a silent letter beside a two-phone one where two plain letters would do
SPELLING = re.compile(r"[a-z'-]+")


def read_dictionary(path: Path) -> list[Entry]:
    """The entries of cmudict.dict in order, less abbreviations with full stops or digits."""
    entries = []
    for line in path.read_text("utf-8").splitlines():
        head, *phones = line.partition("#")[0].split()
        word = head.partition("(")[0]
        if SPELLING.fullmatch(word):
            entries.append((word, tuple(phones)))
    return list(dict.fromkeys(entries))


def align(entries: Sequence[Entry]) -> list[list[Graphone] | None]:
    """Each entry's graphones, or None where it has over two phones a letter, as initialisms do."""
    letters, letter_ends = _numbered([word for word, _ in entries])
    phones, phone_ends = _numbered([[p.rstrip(STRESS_DIGITS) for p in said] for _, said in entries])
    # chance[letter, first phone, second phone], where phone 0 is none
    chance = np.ones((letters.max() + 1, phones.max() + 1, phones.max() + 1))
    sizes = np.zeros(len(letters), np.int64)
    expect = numba.njit(_expect)
    for _ in range(ITERATIONS):
        chance[:, :, 1:] *= PAIR_PRIOR
        counts = expect(letters, letter_ends, phones, phone_ends, chance, sizes) + 1e-6
        chance = counts / counts.sum(axis=(1, 2), keepdims=True)
    aligned: list[list[Graphone] | None] = []
    for (word, said), end in zip(entries, letter_ends[1:], strict=True):
        edges = [0, *np.cumsum(sizes[end - len(word) : end]).tolist()]
        graphones = [(letter, said[edges[i] : edges[i + 1]]) for i, letter in enumerate(word)]
        aligned.append(graphones if edges[-1] == len(said) else None)
    return aligned


def _numbered(sequences: Sequence[Sequence[str]]) -> tuple[Ints, Ints]:
    """The symbols of all sequences numbered from 1, and the offsets between sequences."""
    numbers: dict[str, int] = {}
    flat = [numbers.setdefault(symbol, len(numbers) + 1) for sequence in sequences for symbol in sequence]
    return np.array(flat), np.cumsum([0, *map(len, sequences)])


def _expect(
    letters: Ints, letter_ends: Ints, phones: Ints, phone_ends: Ints, chance: Floats, sizes: Ints
) -> Floats:
    """Expected counts, shaped as `chance`. Leaves in `sizes` each letter's phones on the best path."""
    counts = np.zeros_like(chance)
    for entry in range(len(letter_ends) - 1):
        word = letters[letter_ends[entry] : letter_ends[entry + 1]]
        said = phones[phone_ends[entry] : phone_ends[entry + 1]]
        n, m = len(word), len(said)
        if m > 2 * n:
            continue
        forward, best = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1))
        backward, taken = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1), np.int64)
        forward[0, 0] = best[0, 0] = backward[n, m] = 1.0
        for i in range(n):
            for j in range(m + 1):
                for size in range(min(2, m - j) + 1):
                    step = chance[word[i], said[j] if size else 0, said[j + 1] if size == 2 else 0]
                    forward[i + 1, j + size] += forward[i, j] * step
                    # The margin settles ties, as in a doubled letter, the same way in every word.
                    if best[i, j] * step > best[i + 1, j + size] * (1 + 1e-9):
                        best[i + 1, j + size], taken[i + 1, j + size] = best[i, j] * step, size
        for i in range(n - 1, -1, -1):
            for j in range(m + 1):
                for size in range(min(2, m - j) + 1):
                    first, second = said[j] if size else 0, said[j + 1] if size == 2 else 0
                    onward = chance[word[i], first, second] * backward[i + 1, j + size]
                    backward[i, j] += onward
                    counts[word[i], first, second] += forward[i, j] * onward / forward[n, m]
        for i in range(n, 0, -1):
            sizes[letter_ends[entry] + i - 1] = taken[i, m]
            m -= taken[i, m]
    return counts
