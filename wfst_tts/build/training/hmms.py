"""Train context-dependent HMMs and their global variance from aligned utterances."""

from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain

import numpy as np

from wfst_tts.build.training.forests import join_trees
from wfst_tts.build.training.screening import DEVIATIONS_PER_MAD
from wfst_tts.build.training.state_boundaries import divide_evenly, realign
from wfst_tts.build.training.state_statistics import AlignedUtterance, Statistics, summarise
from wfst_tts.build.training.state_tying import Moments, Tree, TyingTask, grow_tree
from wfst_tts.errors import CorpusError
from wfst_tts.hmm.models import STATES, WINDOWS, Gaussians, Models
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.pool import Pool

__all__ = ["AlignedUtterance", "train_hmms"]

# Multiples of the description length, and the fewest phones in a leaf.
SPECTRUM_PENALTY, SPECTRUM_ITEMS = 0.7, 3
F0_PENALTY, F0_ITEMS = 1.0, 10
DURATION_PENALTY, DURATION_ITEMS = 0.6, 8

BOOTSTRAP_FRAMES = 180_000  # fifteen minutes
_BATCH = 40

VARIANCE_FLOOR = 0.01  # of the variance over all frames
LEAST_SPECTRAL_VARIANCE = 1e-6
F0_VARIANCE_FLOOR = np.array([[0.03], [0.003], [0.003]]) ** 2
DURATION_VARIANCE_FLOOR = 0.5  # frames squared
UNHEARD_F0 = 150.0  # for a corpus with no voiced frame

GV_SENTENCE_FRAMES = 200  # shorter utterances count towards the GV only if there is nothing else
GV_OUTLIER_DEVIATIONS = 3.0
GV_LEAST_SPREAD = 0.1  # of its mean: a few utterances cannot show how much the GV varies
GV_LEAST_MEAN = 1e-5


def train_hmms(utterances: Iterable[AlignedUtterance], pool: Pool, count: int | None = None) -> Models:
    """Models of the utterances, each of which is read once. Their `count` is for the progress bar.

    Only the phones' lengths are taken from the alignment. Models of the first few utterances, with their
    phones evenly divided, place the state boundaries in all of them.
    """
    remaining = iter(utterances)
    first, frames = [], 0
    while frames < BOOTSTRAP_FRAMES and (utterance := next(remaining, None)):
        first.append(utterance)
        frames += len(utterance.f0)
    rough = _estimate([summarise(divide_evenly(each)) for each in first], pool)
    every, title = chain(first, remaining), "Placing HMM states"
    return _estimate(
        list(pool.map(partial(_realigned, rough), every, title, total=count, batch=_BATCH)), pool
    )


def _realigned(models: Models, utterance: AlignedUtterance) -> Statistics:
    return summarise(realign(models, utterance))


def _estimate(statistics: list[Statistics], pool: Pool) -> Models:
    if not any(each.speech_frames for each in statistics):
        raise CorpusError("there is no aligned speech to train on; add recordings with their transcripts")
    answers = np.concatenate([each.answers for each in statistics])
    spectrum = _by_state([each.spectrum for each in statistics])
    log_f0 = _by_state([each.log_f0 for each in statistics])
    aperiodicity = _by_state([each.aperiodicity for each in statistics])
    durations = _duration_moments(np.concatenate([each.durations for each in statistics]))

    mean, variance = _pooled(spectrum)
    floor = np.maximum(VARIANCE_FLOOR * variance, LEAST_SPECTRAL_VARIANCE)
    f0_mean = _pooled(log_f0)[0]
    f0_mean[0] = f0_mean[0] or np.log(UNHEARD_F0)
    duration_floor = np.full((1, STATES), DURATION_VARIANCE_FLOOR)
    tasks = [
        *(TyingTask(answers, state, floor, mean, SPECTRUM_PENALTY, SPECTRUM_ITEMS) for state in spectrum),
        *(TyingTask(answers, state, F0_VARIANCE_FLOOR, f0_mean, F0_PENALTY, F0_ITEMS) for state in log_f0),
        TyingTask(answers, durations, duration_floor, duration_floor, DURATION_PENALTY, DURATION_ITEMS),
    ]
    trees = list(pool.map(grow_tree, tasks, "Training the HMMs"))

    spectrum_trees, f0_trees, duration_tree = trees[:STATES], trees[STATES:-1], trees[-1]
    return Models(
        forest=join_trees([(tree.question, tree.children) for tree in trees]),
        spectrum=_gaussians(spectrum_trees, np.float16),
        aperiodicity=np.concatenate(
            [_leaf_aperiodicity(*pair) for pair in zip(spectrum_trees, aperiodicity, strict=True)]
        ),
        log_f0=_gaussians(f0_trees, np.float32),
        voicing=np.concatenate([tree.presence[:, 0] for tree in f0_trees], dtype=np.float32),
        duration=Gaussians(
            duration_tree.means[:, 0].astype(np.float32), duration_tree.deviations[:, 0].astype(np.float32)
        ),
        global_variance=_global_variance(statistics),
    )


def _by_state(utterances: list[list[Moments]]) -> list[Moments]:
    """Each state's moments over the whole corpus. It empties the lists, so that nothing is held twice."""
    states = []
    for _ in range(STATES):
        parts = [vars(utterance.pop(0)) for utterance in utterances]
        states.append(Moments(**{name: np.concatenate([part[name] for part in parts]) for name in parts[0]}))
    return states


def _duration_moments(durations: Ints) -> Moments:
    """Each phone as a single observation of its five lengths."""
    once = np.minimum(durations.sum(axis=1), 1)
    lengths = durations[:, None].astype(np.float32)
    return Moments(once, once[:, None], lengths, np.zeros_like(lengths))


def _pooled(states: Sequence[Moments]) -> tuple[Floats, Floats]:
    """The mean and variance over all frames, each (WINDOWS, D)."""
    sums, squares = np.zeros((2, *states[0].means.shape[1:]))
    for state in states:
        for window in range(WINDOWS):
            counts = state.counts[:, window].astype(np.float32)
            means = state.means[:, window].astype(np.float32)
            sums[window] += counts @ means
            squares[window] += counts @ (means**2 + state.deviations[:, window].astype(np.float32) ** 2)
    frames = np.maximum(np.sum([state.counts.sum(axis=0) for state in states], axis=0), 1)[:, None]
    return sums / frames, squares / frames - (sums / frames) ** 2


def _gaussians(trees: Sequence[Tree], dtype: type) -> Gaussians:
    return Gaussians(
        np.concatenate([tree.means for tree in trees]).astype(dtype),
        np.concatenate([tree.deviations for tree in trees]).astype(dtype),
    )


def _leaf_aperiodicity(tree: Tree, moments: Moments) -> Floats:
    """The mean over each leaf's voiced frames, (leaves, bands), with one frame of pure noise among them."""
    sums = np.ones((len(tree.means), moments.means.shape[2]))
    np.add.at(sums, tree.leaf_of_item, moments.counts * moments.means[:, 0])
    counts = 1 + np.bincount(tree.leaf_of_item, moments.counts[:, 0], len(sums))
    return (sums / counts[:, None]).astype(np.float16)


def _global_variance(statistics: Sequence[Statistics]) -> Gaussians:
    """The Gaussian of the utterances' variances, without outliers such as a mistracked F0 leaves."""
    sentences = [each for each in statistics if each.speech_frames >= GV_SENTENCE_FRAMES] or statistics
    means, deviations = [], []
    for column in np.array([each.global_variance for each in sentences]).T:
        values = column[~np.isnan(column)] if np.isfinite(column).any() else np.zeros(1)
        departure = np.abs(values - np.median(values))
        usual = values[departure <= GV_OUTLIER_DEVIATIONS * DEVIATIONS_PER_MAD * np.median(departure)]
        means.append(max(usual.mean(), GV_LEAST_MEAN))
        deviations.append(max(usual.std(), GV_LEAST_SPREAD * means[-1]))
    return Gaussians(np.array(means, np.float32), np.array(deviations, np.float32))
