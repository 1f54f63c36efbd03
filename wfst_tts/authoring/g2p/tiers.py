"""N-gram acceptors that weigh a G2P model's output by its vowels alone, and by its rhythm.

Stress and length depend on syllables further off than an n-gram of letters can see.
"""

from collections.abc import Hashable, Mapping, Sequence

import numpy as np
import pywrapfst

from wfst_tts.authoring.g2p.kneser_ney import END, estimate
from wfst_tts.authoring.g2p.model import coarse
from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.text.pronunciation.marks import split_marks
from wfst_tts.text.pronunciation.phone_table import Phones, PhoneTable
from wfst_tts.text.pronunciation.symbols import Symbols

VOWEL_ORDER, VOWEL_WEIGHT = 5, 0.7
RHYTHM_ORDER, RHYTHM_WEIGHT = 10, 1.0
MOST_ARCS = 300_000
LEAST_GAINS = (0.5, 1, 2, 4, 8, 16, 64, np.inf)  # tried in turn, until a tier is small enough


def train_tiers(
    words: Sequence[Phones], labels: Mapping[str, int], table: PhoneTable, symbols: Symbols
) -> list[pywrapfst.Fst]:
    """The tier of vowels and that of rhythm, over the model's output `labels`."""
    vowels: dict[str, Hashable] = {}
    rhythm: dict[str, Hashable] = {}
    for symbol in labels:
        nuclei = [
            table.phones.split(phone)[0] for phone in symbols.phones((symbol,)) if phone in table.vowels
        ]
        _, segment, tone = split_marks(symbol)
        primary = symbols.is_primary(symbol)
        if nuclei or primary or not segment:
            vowels[symbol] = symbol
        rhythm[symbol] = primary, tone, tuple("long" in table.phones.features[vowel] for vowel in nuclei)
    return [
        _acceptor(words, labels, vowels, VOWEL_ORDER, VOWEL_WEIGHT),
        _acceptor(words, labels, rhythm, RHYTHM_ORDER, RHYTHM_WEIGHT),
    ]


def _acceptor(
    words: Sequence[Phones],
    labels: Mapping[str, int],
    classes: Mapping[str, Hashable],
    order: int,
    scale: float,
) -> pywrapfst.Fst:
    """An n-gram of the symbols' classes, blind to symbols that have none. It has no arcs to back off."""
    numbers = {kind: number for number, kind in enumerate(dict.fromkeys(classes.values()), END + 1)}
    tokens = {symbol: numbers[kind] for symbol, kind in classes.items()}
    model = estimate([[tokens[s] for s in word if s in tokens] for word in words], order)
    for gain in LEAST_GAINS:
        kept = model.pruned(gain)
        contexts, state = model.states(kept)
        if len(contexts) * len(labels) <= MOST_ARCS:
            break
    backing_off = -np.log(model.back_off(kept))
    shape = len(contexts), END + 1 + len(numbers)
    cost, target = np.full(shape, -np.log(model.probability.min())), np.zeros(shape, np.int64)
    for length in range(order):
        if length:
            rows = contexts[model.order[contexts] == length]
            shorter = state[model.suffix[rows]]
            cost[state[rows]], target[state[rows]] = cost[shorter] + backing_off[rows, None], target[shorter]
        grams = np.flatnonzero(kept & (model.order == length + 1))
        cells = state[model.prefix[grams]], model.token[grams]
        cost[cells], target[cells] = -np.log(model.probability[grams]), state[grams]
    source, label, token = np.broadcast_arrays(
        np.arange(len(contexts))[:, None], list(labels.values()), [tokens.get(s, -1) for s in labels]
    )
    after = np.where(token < 0, source, target[source, token])
    weight = coarse(scale * np.where(token < 0, 0, cost[source, token]))
    arcs = source.ravel(), after.ravel(), label.ravel(), label.ravel(), weight.ravel()
    return to_fst(Machine(*arcs, coarse(scale * cost[:, END]), start=int(state[1])))
