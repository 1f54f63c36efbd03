"""Training the VQ concatenation network and the splicing costs: Bulyko and Ostendorf (2001), section 4."""

import numpy as np
from scipy.spatial.distance import cdist, pdist
from sklearn.cluster import KMeans

from wfst_tts.arrays import Bools, Floats, Ints
from wfst_tts.selection.network import Network
from wfst_tts.selection.units import HALVES

STEADY_CHANGE = 0.25  # of the median change; anything steadier costs the same to cut
_TRAINING_FRAMES = 40_000
_SELF_COST_FRAMES = 200
_ENERGY_AND_F0_EMPHASIS = 2.0  # they are one number each, beside fourteen LSFs
_UNVOICED_DEVIATIONS = 3.0


def train_network(boundary: Floats, change: Floats, kind: Ints, silent: Floats, codes: int) -> Network:
    """From each unit's (units, 2, features) left and right frames, and the change across each.

    The features are LSFs, energy, and log F0 or 0. `silent` holds frames from the middle of pauses.
    """
    random = np.random.default_rng(0)
    frames = boundary.reshape(-1, boundary.shape[-1])
    whitened, silence = _whiten(frames, frames), _whiten(silent, frames).mean(axis=0)
    sample = np.unique(whitened[random.permutation(len(frames))[:_TRAINING_FRAMES]], axis=0)
    quantiser = KMeans(min(codes, max(len(sample) // 4, 1)), n_init=1, max_iter=25, random_state=0).fit(
        sample
    )
    centres, code = quantiser.cluster_centers_, quantiser.predict(whitened)

    # Two frames that share a code still differ: their cost is the mean distance within the code.
    within = np.zeros(len(centres))
    for number in range(len(centres)):
        members = whitened[random.permutation(np.flatnonzero(code == number))[:_SELF_COST_FRAMES]]
        within[number] = pdist(members).mean() if len(members) > 1 else 0
    within[within == 0] = within.max() or 1
    # Frames of two codes lie as far apart as the centres do, and again by their spreads.
    table = np.sqrt(cdist(centres, centres, "sqeuclidean") + np.add.outer(within**2, within**2) / 2)

    code = code.reshape(-1, 2)
    before, after = possible_joins(kind)
    to_silence = np.linalg.norm(centres - silence, axis=1)
    splicing = splicing_costs(change[..., :-2])
    return Network(
        codes=code.astype(np.uint16),
        splicing=(splicing / splicing.mean()).astype(np.float16),
        concatenation=(table / table[code[before, 1], code[after, 0]].mean()).astype(np.float16),
        silence=(to_silence / (to_silence.mean() or 1)).astype(np.float16),
    )


def splicing_costs(change: Floats) -> Floats:
    """Cost of cutting at each boundary: the inverse Mahalanobis size of the (..., LSFs) change across it."""
    deviation = change.reshape(-1, change.shape[-1]).std(axis=0) + 1e-9
    distance = np.linalg.norm(change / deviation, axis=-1)
    return 1 / np.maximum(distance, STEADY_CHANGE * np.median(distance) + 1e-9)


def possible_joins(kind: Ints) -> tuple[Ints, Ints]:
    """Random pairs of units that could meet: each first half with a second half of the same phone."""
    random = np.random.default_rng(0)
    order = np.argsort(kind, kind="stable")
    before = np.flatnonzero((kind % HALVES == 0) & np.isin(kind + 1, kind))
    low, high = (np.searchsorted(kind[order], kind[before] + step) for step in (1, 2))
    return before, order[random.integers(low, high)]


def _whiten(frames: Floats, corpus: Floats) -> Floats:
    """Euclidean distance becomes diagonal Mahalanobis distance. Unvoiced frames sit below voiced ones."""
    voiced: Bools = corpus[:, -1] > 0
    log_f0 = corpus[voiced, -1] if voiced.any() else np.zeros(1)
    scaled = (frames - corpus.mean(axis=0)) / (corpus.std(axis=0) + 1e-6)
    pitch = np.clip((frames[:, -1] - log_f0.mean()) / (log_f0.std() + 1e-6), -2.5, 4)
    scaled[:, -1] = np.where(frames[:, -1] > 0, pitch, -_UNVOICED_DEVIATIONS)
    scaled[:, -2:] *= _ENERGY_AND_F0_EMPHASIS
    return scaled.astype(np.float32)
