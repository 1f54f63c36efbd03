"""The mean cost of one target in the cascade.

The voice's own `mean_cost` is too high here, so that the longest wording would win: it counts differences
of context, which Clusters alone cannot see, and it comes from a search of fewer candidates.
"""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import reduce

import numpy as np
import pywrapfst

from wfst_tts.errors import VoiceError
from wfst_tts.fst.layout import Machine, from_fst, to_fst
from wfst_tts.runtime.arrays import Ints

_SENTENCES = 16
_WORDS = 8  # in a sentence


def mean_cost(
    vocabulary: Mapping[str, int], transcripts: Sequence[str], machines: Sequence[pywrapfst.Fst]
) -> float:
    """The mean cost of a unit on the best paths through `machines`, which read the `vocabulary`'s labels."""
    states = np.arange(_WORDS + 1)
    final = np.where(states == _WORDS, 0, np.inf)
    cost, units = 0.0, 0
    for labels in _sentences(vocabulary, transcripts):
        sentence = to_fst(Machine.of(final, (states[:-1], states[1:], labels, labels, 0.0)))
        best = from_fst(pywrapfst.shortestpath(reduce(pywrapfst.compose, machines, sentence)))
        if best.start < 0:
            raise VoiceError("the voice's units do not join up, so it is damaged; copy or build it again")
        cost += float(best.weight.sum() + best.final.min())
        units += int(np.count_nonzero(best.olabel))
    return cost / units


def _sentences(vocabulary: Mapping[str, int], transcripts: Sequence[str]) -> Ints:
    """(sentences, words) labels, drawn as often as the transcripts have them.

    Recorded words are cheap, so new text's share of unrecorded ones matters. By Good and Turing's estimate
    it is the share of those recorded once, which therefore give way to other words of their lengths.
    """
    random, shape = np.random.default_rng(0), (_SENTENCES, _WORDS)
    written = re.findall(r"\w+(?:'\w+)*", " ".join(transcripts).lower())
    counts = Counter(word for word in written if word in vocabulary)
    if not counts:
        return random.choice(list(vocabulary.values()), shape)
    by_length: dict[int, list[int]] = {}
    for word, label in vocabulary.items():
        by_length.setdefault(len(word), []).append(label)
    drawn = random.choice(list(counts.elements()), _SENTENCES * _WORDS)
    labels = [vocabulary[w] if counts[w] > 1 else random.choice(by_length[len(w)]) for w in drawn]
    return np.reshape(labels, shape)
