"""A letter-to-sound transducer: a joint n-gram model of letters and the symbols that they spell.

Bisani and Ney (2008) give the model, and Novak, Minematsu and Hirose (2016) its form as an FST.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pywrapfst

from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.runtime.arrays import Bools, Floats
from wfst_tts.text.authoring.g2p.alignment import Graphone
from wfst_tts.text.authoring.g2p.kneser_ney import END, Model, estimate
from wfst_tts.text.authoring.g2p.lexicon import phone_symbols
from wfst_tts.text.pronunciation.trained import BACKWARD, FORWARD

ORDER = 8
# The two thresholds shrink in proportion for a dictionary below the full size, whose model is small anyway.
FULL_SIZE = 100_000  # entries
LEAST_GAIN = 2.0  # nats of training likelihood that an n-gram must earn to stay
RAREST_GRAPHONE = 10  # rarer ones are mostly the dictionary's errors, and every one slows the search
WEIGHT_STEP = 1 / 8  # coarse weights compress well


def train(aligned: Sequence[Sequence[Graphone]], backward: bool = False) -> pywrapfst.Fst:
    """The model of these words. A backward one reads a word, and writes its symbols, from the end."""
    size = min(len(aligned) / FULL_SIZE, 1)
    if backward:
        aligned = [[(letter, said[::-1]) for letter, said in reversed(word)] for word in aligned]
    counts = Counter(graphone for word in aligned for graphone in word)
    usual = {graphone[0]: graphone for graphone, _ in reversed(counts.most_common())}
    common = {graphone for graphone, count in counts.items() if count >= RAREST_GRAPHONE * size}
    inventory = sorted(common | set(usual.values()))
    tokens = {graphone: token for token, graphone in enumerate(inventory, END + 1)}
    sequences = [[tokens[g] for g in word] for word in aligned if all(g in tokens for g in word)]
    unseen = set(tokens.values()).difference(*sequences)
    model = estimate([*sequences, *([token] for token in sorted(unseen))], ORDER)
    fst = _transducer(model, model.pruned(LEAST_GAIN * size), inventory)
    letters = pywrapfst.SymbolTable(BACKWARD if backward else FORWARD)
    letters.add_symbol("<eps>", 0)
    for letter in sorted(usual):
        letters.add_symbol(letter, ord(letter))
    return pywrapfst.convert(fst.set_input_symbols(letters), "const")


def _transducer(model: Model, kept: Bools, inventory: Sequence[Graphone]) -> pywrapfst.MutableFst:
    """A state for each context, with an epsilon arc to back off. Each further symbol takes one more arc."""
    symbols = phone_symbols(phone for _, phones in inventory for phone in phones)
    labels = np.zeros((END + 1 + len(inventory), 2 + max(len(phones) for _, phones in inventory)), np.int64)
    for token, (letter, phones) in enumerate(inventory, END + 1):
        labels[token, : 1 + len(phones)] = ord(letter), *map(symbols.find, phones)

    contexts, state = model.states(kept)
    cost = -np.log(model.probability)
    grams = np.flatnonzero(kept & (model.token > END))
    letters, first, *further = labels[model.token[grams]].T
    target, states = state[grams], len(contexts)
    arcs = []
    for label in reversed(further):
        pending, index = np.unique(np.stack([target, label])[:, label > 0], axis=1, return_inverse=True)
        between = states + np.arange(pending.shape[1])
        target[label > 0] = between[index.ravel()]
        arcs.append(np.broadcast_arrays(between, pending[0], 0, pending[1], 0.0))
        states += len(between)
    longer = contexts[1:]
    backing_off = -np.log(model.back_off(kept)[longer])
    arcs += [
        np.broadcast_arrays(state[model.prefix[grams]], target, letters, first, coarse(cost[grams])),
        np.broadcast_arrays(state[longer], state[model.suffix[longer]], 0, 0, coarse(backing_off)),
    ]
    final = np.full(states, np.inf)
    ends = np.flatnonzero(kept & (model.token == END))
    final[state[model.prefix[ends]]] = coarse(cost[ends])
    source, target, ilabel, olabel, weight = map(np.concatenate, zip(*arcs, strict=True))
    fst = to_fst(Machine(source, target, ilabel, olabel, weight, final, start=int(state[1])))
    return pywrapfst.convert(fst, "vector").set_output_symbols(symbols)


def coarse(weights: Floats) -> Floats:
    return np.round(weights / WEIGHT_STEP) * WEIGHT_STEP
