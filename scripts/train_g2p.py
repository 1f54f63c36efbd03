"""Train the English pack's letter-to-sound transducer: a joint n-gram model of letters and stressed phones.

    python -m scripts.train_g2p cmudict.dict grammars/en/g2p.fst.xz

Bisani and Ney (2008) give the model, and Novak, Minematsu and Hirose (2016) its form as an FST.
"""

import argparse
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import pywrapfst

from scripts.aligned_dictionary import Entry, Graphone, align, read_dictionary
from scripts.compile_lexicon import phone_symbols, write_compressed
from scripts.kneser_ney import END, Model, estimate
from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.runtime.arrays import Floats
from wfst_tts.text.pronunciation.phone_table import PRIMARY

ORDER = 8
LEAST_GAIN = 2.0  # nats of training likelihood that an n-gram must earn to stay
RAREST_GRAPHONE = 10  # rarer ones are mostly the dictionary's errors, and every one slows the search
WEIGHT_STEP = 1 / 8  # coarse weights compress well


def train(entries: Sequence[Entry]) -> pywrapfst.Fst:
    usable = [(word, said) for word, said in entries if sum(p.endswith(PRIMARY) for p in said) == 1]
    aligned = [graphones for graphones in align(usable) if graphones]
    counts = Counter(graphone for graphones in aligned for graphone in graphones)
    inventory = sorted(graphone for graphone, count in counts.items() if count >= RAREST_GRAPHONE)
    tokens = {graphone: token for token, graphone in enumerate(inventory, END + 1)}
    sequences = [
        [tokens[g] for g in graphones] for graphones in aligned if all(g in tokens for g in graphones)
    ]
    return _transducer(estimate(sequences, ORDER), inventory)


def _transducer(model: Model, inventory: Sequence[Graphone]) -> pywrapfst.Fst:
    """A state for each context, with an epsilon arc to back off. A second phone takes one more arc."""
    symbols = phone_symbols(phone for _, phones in inventory for phone in phones)
    spelt = [(ord(letter), *map(symbols.find, phones), 0, 0)[:3] for letter, phones in inventory]
    labels = np.array([(0, 0, 0)] * (END + 1) + spelt)  # (tokens, 3): letter, first phone, second phone

    kept = model.pruned(LEAST_GAIN)
    contexts = np.unique(model.prefix[kept])
    state = np.full(len(kept), -1)
    state[contexts] = np.arange(len(contexts))
    for order in range(1, ORDER + 1):
        rows = (model.order == order) & (state < 0)
        state[rows] = state[model.suffix[rows]]

    cost = -np.log(model.probability)
    grams = np.flatnonzero(kept & (model.token > END))
    letter, first, second = labels[model.token[grams]].T
    target = state[grams]
    pending, index = np.unique(np.stack([target, second])[:, second > 0], axis=1, return_inverse=True)
    between = len(contexts) + np.arange(pending.shape[1])
    target[second > 0] = between[index]
    longer = contexts[1:]
    backing_off = -np.log(model.back_off(kept)[longer])
    arcs = [
        np.broadcast_arrays(state[model.prefix[grams]], target, letter, first, _coarse(cost[grams])),
        np.broadcast_arrays(between, pending[0], 0, pending[1], 0.0),
        np.broadcast_arrays(state[longer], state[model.suffix[longer]], 0, 0, _coarse(backing_off)),
    ]
    final = np.full(len(contexts) + len(between), np.inf)
    ends = np.flatnonzero(kept & (model.token == END))
    final[state[model.prefix[ends]]] = _coarse(cost[ends])
    source, target, ilabel, olabel, weight = map(np.concatenate, zip(*arcs, strict=True))
    fst = to_fst(Machine(source, target, ilabel, olabel, weight, final, start=int(state[1])))
    return pywrapfst.convert(pywrapfst.convert(fst, "vector").set_output_symbols(symbols), "const")


def _coarse(weights: Floats) -> Floats:
    return np.round(weights / WEIGHT_STEP) * WEIGHT_STEP


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("dictionary", type=Path)
    parser.add_argument("output", type=Path)
    args = parser.parse_args()
    write_compressed(train(read_dictionary(args.dictionary)), args.output)


if __name__ == "__main__":
    main()
