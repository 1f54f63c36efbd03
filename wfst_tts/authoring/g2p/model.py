"""Joint n-gram models of letters and the symbols that they spell, as acceptors of graphones.

Bisani and Ney (2008) give the model, and Novak, Minematsu and Hirose (2016) its form as an FST.
"""

from collections import Counter
from collections.abc import Sequence

import numpy as np
import pywrapfst

from wfst_tts.authoring.g2p.kneser_ney import END, Model, estimate
from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.runtime.arrays import Bools, Floats
from wfst_tts.text.pronunciation.graphones import (
    COMPACT,
    Graphone,
    graphone_symbols,
    graphones_of,
    reads_backward,
    unstressed,
)

ORDER = 8
# The two thresholds shrink in proportion for a smaller dictionary, whose model is small anyway.
LEAST_GAIN, LEAST_GAIN_FROM = 1.0, 50_000  # nats of training likelihood that an n-gram must earn; entries
RAREST_GRAPHONE, RAREST_FROM = 10, 100_000  # rarer ones are mostly errors, and every one slows the search
WEIGHT_STEP = 1 / 8  # coarse weights compress well
MIRROR_ORDER, MIRROR_LEAST_GAIN, MIRROR_WEIGHT = 6, 4.0, 0.5

Words = Sequence[Sequence[Graphone]]


def train(aligned: Words, backward: bool = False) -> pywrapfst.Fst:
    """The model of these words. A backward one reads a word from its end."""
    counts = Counter(graphone for word in aligned for graphone in word)
    usual = {graphone[0]: graphone for graphone, _ in reversed(counts.most_common())}
    rarest = RAREST_GRAPHONE * min(len(aligned) / RAREST_FROM, 1)
    inventory = {graphone for graphone, count in counts.items() if count >= rarest} | set(usual.values())
    return _trained(aligned, inventory, backward, ORDER, LEAST_GAIN, 1.0)


def train_mirror(aligned: Words, model: pywrapfst.Fst) -> pywrapfst.Fst:
    """A second opinion on the readings of `model`, from the word's other end and without stress or tone."""
    plain = {graphone: unstressed(graphone) for graphone in {g for word in aligned for g in word}}
    words = [[plain[graphone] for graphone in word] for word in aligned]
    inventory = set(map(unstressed, graphones_of(model).values()))
    return _trained(
        words, inventory, not reads_backward(model), MIRROR_ORDER, MIRROR_LEAST_GAIN, MIRROR_WEIGHT
    )


def _trained(
    words: Words, inventory: set[Graphone], backward: bool, order: int, least_gain: float, scale: float
) -> pywrapfst.Fst:
    numbered = list(enumerate(sorted(inventory), END + 1))
    tokens = {graphone: token for token, graphone in numbered}
    step = -1 if backward else 1
    sequences = [[tokens[g] for g in word[::step]] for word in words if inventory.issuperset(word)]
    unseen = set(tokens.values()).difference(*sequences)
    model = estimate([*sequences, *([token] for token in sorted(unseen))], order)
    fst = _acceptor(model, model.pruned(least_gain * min(len(words) / LEAST_GAIN_FROM, 1)), scale)
    symbols = graphone_symbols(numbered, backward)
    return pywrapfst.convert(fst.set_input_symbols(symbols).set_output_symbols(symbols), COMPACT)


def _acceptor(model: Model, kept: Bools, scale: float) -> pywrapfst.MutableFst:
    """A state for each context, with an epsilon arc to back off."""
    contexts, state = model.states(kept)
    cost = coarse(-scale * np.log(model.probability))
    final = np.full(len(contexts), np.inf)
    ends = np.flatnonzero(kept & (model.token == END))
    final[state[model.prefix[ends]]] = cost[ends]
    grams, longer = np.flatnonzero(kept & (model.token > END)), contexts[1:]
    backing_off = coarse(-scale * np.log(model.back_off(kept)[longer]))
    machine = Machine.of(
        final,
        (state[model.prefix[grams]], state[grams], model.token[grams], model.token[grams], cost[grams]),
        (state[longer], state[model.suffix[longer]], 0, 0, backing_off),
    )
    return pywrapfst.convert(to_fst(machine), "vector").set_start(int(state[1]))


def coarse(weights: Floats) -> Floats:
    return np.round(weights / WEIGHT_STEP) * WEIGHT_STEP
