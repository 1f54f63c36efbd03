"""The Lexicon machine: any string of words and pauses to its allophones.

A word's label and weight are on its first arc, so composition enters no other word, and words share their
endings. There is a state before each onset (a consonant, a vowel, a pause), which lets a weak form choose
what may follow it.
"""

import re
from collections.abc import Container, Sequence

import numpy as np

from wfst_tts.fst.layout import Machine
from wfst_tts.text.pronunciation.vocabulary import Headword
from wfst_tts.text.pronunciation.weak_forms import Onset
from wfst_tts.voice.export.allophones import PAUSE_LABEL, Alphabet

PAUSE_WORD = "<pause>"

_START = 0  # and the state after a word that anything may follow
_BEFORE = {onset: 1 + onset for onset in Onset}


def word_symbols(words: Sequence[Headword], marks: Sequence[str]) -> list[str]:
    """The names of the input labels, from 1. A homograph's second reading is "read(2)"."""
    named = (_escaped(word.text) + (f"({word.reading})" if word.reading > 1 else "") for word in words)
    return [PAUSE_WORD, *map(_escaped, marks), *named]


def _escaped(text: str) -> str:
    """A name with no space in it that no other text has, and that is neither "<eps>" nor "read(2)"."""
    text = re.sub(r"[\\_]|^<|\((?=\d+\)$)", r"\\\g<0>", text).replace(" ", "_")
    return text if text.isprintable() else "".join(c if c.isprintable() else f"\\U{ord(c):08x}" for c in text)


def lexicon_machine(
    words: Sequence[Headword], marks: Sequence[str], alphabet: Alphabet, vowels: Container[str], scale: float
) -> Machine:
    """The labels of `word_symbols` to allophones. One nat of a variant's weight costs `scale`."""
    endings: dict[tuple[int, int], int] = {}  # the state from which one allophone leads to another state
    first_ending, pauses = 1 + len(_BEFORE), 1 + len(marks)
    openings = []
    for label, word in enumerate(words, 1 + pauses):
        ends = [_START] if len(word.forms) == 1 else _BEFORE.values()
        for end, variants in zip(ends, word.forms, strict=True):
            for phones, weight in variants:
                first, *rest = alphabet.spellings[phones, word.function]
                state = end
                for allophone in reversed(rest):
                    state = endings.setdefault((allophone, state), first_ending + len(endings))
                onset = Onset.VOWEL if phones[0] in vowels else Onset.CONSONANT
                openings.append((_BEFORE[onset], state, label, first, scale * weight))
    final = np.full(first_ending + len(endings), np.inf)
    final[_BEFORE[Onset.PAUSE]] = 0
    allophones, targets = np.array(list(endings), int).reshape(-1, 2).T
    sources, entered, labels, firsts, weights = map(np.array, zip(*openings, strict=True))
    return Machine.of(
        final,
        (_START, np.array(list(_BEFORE.values())), 0, 0, 0.0),
        (_BEFORE[Onset.PAUSE], _START, 1 + np.arange(pauses), PAUSE_LABEL, 0.0),
        (sources, entered, labels, firsts, weights),
        (first_ending + np.arange(len(endings)), targets, 0, allophones, 0.0),
    )
