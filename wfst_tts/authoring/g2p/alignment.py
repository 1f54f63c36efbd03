"""Each letter of a dictionary aligned to the symbols that it spells, by expectation maximisation.

A letter spells no sound, one or two; more in a script of syllables. Ristad and Yianilos (1998) give the
forward-backward recursion.
"""

import math
from collections.abc import Sequence
from itertools import accumulate, pairwise

import numpy as np

from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.jit import compiled
from wfst_tts.text.pronunciation.graphones import Graphone, segment
from wfst_tts.text.pronunciation.marks import split_marks
from wfst_tts.text.pronunciation.phone_table import Phones

Entry = tuple[str, Phones]

ITERATIONS = 12
PAIR_PRIOR = 0.1  # holds back a silent letter beside a two-phone one where two plain letters would do
ALIGNED_SHARE = 0.98  # a letter may spell as many sounds as this share of the entries need
MOST_SOUNDS = 6


def align(entries: Sequence[Entry]) -> list[list[Graphone] | None]:
    """Each entry's graphones, or None where it has too many sounds a letter, as initialisms do."""
    sounds = [_sounds(said) for _, said in entries]
    letters, letter_ends = _numbered([word for word, _ in entries])
    phones, phone_ends = _numbered([[name for name, _ in said] for said in sounds])
    needed = np.quantile(np.diff(phone_ends) / np.diff(letter_ends), ALIGNED_SHARE)
    runs = _runs(phones, min(max(math.ceil(needed), 2), MOST_SOUNDS))
    steps, letter, size = _steps(letters, letter_ends, runs, phone_ends)
    chance = np.ones(len(letter))
    sizes = np.zeros(len(letters), np.int64)
    for _ in range(ITERATIONS):
        chance *= PAIR_PRIOR ** np.maximum(size - 1, 0)
        counts = _expect(letter_ends, phone_ends, runs.shape[1] - 1, steps, chance, sizes) + 1e-6
        chance = counts / np.bincount(letter, counts)[letter]
    aligned: list[list[Graphone] | None] = []
    for (word, symbols), said, end in zip(entries, sounds, letter_ends[1:], strict=True):
        edges = [0, *accumulate(sizes[end - len(word) : end].tolist())]
        starts = [*(start for _, start in said), len(symbols)]
        spelt = [symbols[starts[first] : starts[last]] for first, last in pairwise(edges)]
        aligned.append(list(zip(word, spelt, strict=True)) if edges[-1] == len(said) else None)
    return aligned


def _sounds(symbols: Phones) -> list[tuple[str, int]]:
    """Each sound without its stress and tone, and the place of its first symbol, which may be a mark."""
    sounds: list[tuple[str, int]] = []
    start = 0
    for at, symbol in enumerate(symbols):
        if sound := segment(symbol):
            sounds.append((sound, start))
        if sound or (sounds and not split_marks(symbol).stress):
            start = at + 1
    return sounds


def _numbered(sequences: Sequence[Sequence[str]]) -> tuple[Ints, Ints]:
    """The symbols of all sequences numbered from 1, and the offsets between sequences."""
    numbers: dict[str, int] = {}
    flat = [numbers.setdefault(symbol, len(numbers) + 1) for sequence in sequences for symbol in sequence]
    return np.array(flat), np.cumsum([0, *map(len, sequences)])


def _runs(phones: Ints, longest: int) -> Ints:
    """(phones + 1, longest + 1) a number for the run of each length that begins at each place."""
    padded = np.append(phones, np.zeros(longest, np.int64))
    runs = np.zeros((len(phones) + 1, longest + 1), np.int64)
    for size in range(1, longest + 1):
        longer = runs[:, size - 1] * (phones.max() + 1) + padded[size - 1 : size + len(phones)]
        runs[:, size] = np.unique(longer, return_inverse=True)[1] + runs.max() + 1
    return runs


@compiled
def _steps(letters: Ints, letter_ends: Ints, runs: Ints, phone_ends: Ints) -> tuple[Ints, Ints, Ints]:
    """The graphone of each (letter, place, size) of each entry in turn; each graphone's letter and size."""
    width, kinds = runs.shape[1], runs.max() + 1
    cells = (letter_ends[1:] - letter_ends[:-1]) * (phone_ends[1:] - phone_ends[:-1] + 1)
    steps = np.zeros(cells.sum() * width, np.int32)
    numbers, letter, sizes = {-1: 0}, [0], [0]
    at = 0
    for entry in range(len(cells)):
        for i in range(letter_ends[entry], letter_ends[entry + 1]):
            for j in range(phone_ends[entry], phone_ends[entry + 1] + 1):
                for size in range(min(width, phone_ends[entry + 1] - j + 1)):
                    key = letters[i] * kinds + runs[j, size]
                    if key not in numbers:
                        numbers[key] = len(letter)
                        letter.append(letters[i])
                        sizes.append(size)
                    steps[at + size] = numbers[key]
                at += width
    return steps, np.array(letter), np.array(sizes)


@compiled
def _expect(
    letter_ends: Ints, phone_ends: Ints, longest: int, steps: Ints, chance: Floats, sizes: Ints
) -> Floats:
    """Each graphone's expected count. Leaves in `sizes` each letter's sounds on the best path."""
    counts = np.zeros_like(chance)
    end = 0
    for entry in range(len(letter_ends) - 1):
        n, m = letter_ends[entry + 1] - letter_ends[entry], phone_ends[entry + 1] - phone_ends[entry]
        start, end = end, end + n * (m + 1) * (longest + 1)
        graphone = steps[start:end].reshape(n, m + 1, longest + 1)
        forward, best = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1))
        backward, taken = np.zeros((n + 1, m + 1)), np.zeros((n + 1, m + 1), np.int64)
        forward[0, 0] = best[0, 0] = backward[n, m] = 1.0
        for i in range(n):
            for j in range(m + 1):
                for size in range(min(longest, m - j) + 1):
                    step = chance[graphone[i, j, size]]
                    forward[i + 1, j + size] += forward[i, j] * step
                    # The margin settles ties, as in a doubled letter, the same way in every word.
                    if best[i, j] * step > best[i + 1, j + size] * (1 + 1e-9):
                        best[i + 1, j + size], taken[i + 1, j + size] = best[i, j] * step, size
        if forward[n, m] == 0:
            continue
        for i in range(n - 1, -1, -1):
            for j in range(m + 1):
                for size in range(min(longest, m - j) + 1):
                    onward = chance[graphone[i, j, size]] * backward[i + 1, j + size]
                    backward[i, j] += onward
                    counts[graphone[i, j, size]] += forward[i, j] * onward / forward[n, m]
        for i in range(n, 0, -1):
            sizes[letter_ends[entry] + i - 1] = taken[i, m]
            m -= taken[i, m]
    return counts
