"""Forced alignment by five-state phone HMMs, which start from a seed and are trained on the corpus itself."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wfst_tts.build.alignment.graphs import Graph, density_count, lattice_graph, string_graph
from wfst_tts.build.alignment.mixtures import Mixtures, accumulate, frame_costs
from wfst_tts.build.alignment.observations import band_cepstra, observations
from wfst_tts.build.alignment.seed import Seed
from wfst_tts.build.alignment.viterbi import best_states
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Word
from wfst_tts.runtime.arrays import Bools, Floats, Ints, batches
from wfst_tts.runtime.pool import Pool

_TRAINING_SECONDS = 1500  # phone models gain nothing from more
_BATCH = 40
_LONGEST_ONSET = 6  # frames
_SILENCE_BONUS = 1.5  # nats a frame
_SPEECH_RANGE_DB = 30
_SENTENCE_PHONES = 30

# A phone's states start tied and are freed by steps, which keeps them from drifting into its neighbours.
_ONE, _THREE, _FIVE = (0, 0, 0, 0, 0), (0, 1, 1, 1, 2), (0, 1, 2, 3, 4)
_SCHEDULE = [(_ONE, 1)] * 6 + [(_THREE, 1)] * 3 + [(_FIVE, 1)] * 2 + [(_FIVE, 2)] * 2 + [(_FIVE, 4)] * 2


@dataclass(frozen=True)
class Alignment:
    """What a recording was found to say, and when."""

    words: tuple[Word | None, ...]  # None is a pause; there is one at each end
    durations: Ints  # (phones, states) frames
    mismatch: Floats  # (phones,) how much better, in nats a frame, any other states would fit


@dataclass(frozen=True)
class _Example:
    """A take to train on, with its graph and its (frames, CEPSTRA) cepstra."""

    take: AnalysedRecording
    graph: Graph
    cepstra: Floats


def train_aligner(
    takes: Sequence[AnalysedRecording], band: Floats, inventory: Inventory, seed: Seed, pool: Pool
) -> Mixtures:
    """Models of the phones, from as many of the takes as they need."""
    training = takes[:: max(1, round(sum(take.seconds for take in takes) / _TRAINING_SECONDS))]
    tasks = batches(
        [_Example(take, _graph(take, inventory), band_cepstra(take.cepstra(), band)) for take in training],
        _BATCH,
    )
    starts = ([(each, each.take.analysis().energy) for each in batch] for batch in tasks)
    sums = seed.shifted(np.sum(list(pool.map(partial(_even_sums, inventory), starts)), axis=0))
    for tying, components in pool.watch(iter(_SCHEDULE), "Training the aligner", len(_SCHEDULE)):
        mixtures = Mixtures.estimate(seed.adapted(sums, tying))
        if len(mixtures.count) < components:
            mixtures = mixtures.split()
        sums = np.sum(list(pool.map(partial(_aligned_sums, mixtures.coefficients()), tasks)), axis=0)
    return Mixtures.estimate(seed.adapted(sums))


def align(
    takes: Sequence[AnalysedRecording], band: Floats, models: Mixtures, inventory: Inventory, pool: Pool
) -> list[Alignment | None]:
    """An alignment for each take, or None where the audio is too short for its transcript."""
    tasks = ((take, band_cepstra(take.cepstra(), band)) for take in takes)
    aligned = partial(_align, models.coefficients(), inventory)
    return list(pool.map(aligned, tasks, "Aligning", total=len(takes), batch=_BATCH))


def short_take_allowance(words: Sequence[Word | None]) -> float:
    """How many times worse than a sentence these words may fit, and still be rightly read.

    A word said alone is drawn out as none in a sentence is, and has no others to even out its score. So a
    take that is shorter than a sentence is allowed what a mean of so few phones may stray by.
    """
    return max(_SENTENCE_PHONES / sum(len(word.phones) for word in words if word), 1) ** 0.5


def _graph(take: AnalysedRecording, inventory: Inventory) -> Graph:
    if take.labels is None:
        return lattice_graph(take.sentence, inventory)
    return string_graph(take.labels.words, inventory, take.labels.boundaries(take.frames, STATES))


def _even_sums(inventory: Inventory, batch: Sequence[tuple[_Example, Floats]]) -> Floats:
    """The flat start: loud frames are shared evenly among the phones, and the quiet ends go to the pause."""
    sums = []
    for example, energy in batch:
        take, graph = example.take, example.graph
        frames = np.arange(take.frames)
        if take.labels is None:
            words = [token for token in take.sentence.first_choice() if isinstance(token, Word)]
            density = string_graph([None, *words, None], inventory).density
            loud = energy > np.percentile(energy, 95) - _SPEECH_RANGE_DB
            spread = STATES + (loud.cumsum() - 1) * (len(density) - 2 * STATES) // loud.sum()
            states = np.where(loud, spread, frames % STATES)
        else:
            density = graph.density
            edges = np.append(graph.window[::STATES, 0], take.frames)
            states = np.interp(frames, edges, np.arange(len(edges)) * STATES).astype(int)
        shape = 1, density_count(inventory)
        observed = observations(example.cepstra)
        sums.append(accumulate(observed, np.zeros_like(frames), density[states], shape))
    return np.sum(sums, axis=0)


def _favour_silence(costs: Floats) -> Floats:
    """Let a pause's middle state take any silence, which the closure of a stop would otherwise claim.

    The pause's states are the first columns of (frames, densities) `costs`.
    """
    costs[:, STATES // 2] = costs[:, 1 : STATES - 1].min(axis=1) - _SILENCE_BONUS
    return costs


def _aligned_sums(coefficients: Floats, batch: Sequence[_Example]) -> Floats:
    sums = np.zeros(coefficients.shape)
    for example in batch:
        graph, observed = example.graph, observations(example.cepstra)
        used, column = np.unique(graph.density, return_inverse=True)
        costs = frame_costs(coefficients[:, used], observed)
        if (path := best_states(graph, _favour_silence(costs.min(axis=1)), column)) is not None:
            component = costs[np.arange(len(path)), :, column[path]].argmin(axis=1)
            sums += accumulate(observed, component, graph.density[path], (len(sums), len(sums[0])))
    return sums


def _align(
    coefficients: Floats, inventory: Inventory, task: tuple[AnalysedRecording, Floats]
) -> Alignment | None:
    take, cepstra = task
    graph = _graph(take, inventory)
    costs = frame_costs(coefficients, observations(cepstra)).min(axis=1)
    least = costs.min(axis=1)
    if (path := best_states(graph, _favour_silence(costs), graph.density.astype(np.intp))) is None:
        return None
    density = graph.density[path]
    slots, phone = np.unique(graph.slot[path], return_inverse=True)
    durations = np.bincount(phone * STATES + density % STATES).reshape(-1, STATES)
    if take.labels is None:
        _return_onsets(durations, density[np.searchsorted(phone, np.arange(len(slots)))] < STATES)
    shortfall = np.maximum(costs[np.arange(len(path)), density] - least, 0)
    said = (graph.words[word] for word in np.unique(graph.word_of_slot[slots]))
    words = tuple(word and replace(word, source=None) for word in said)  # a checkpoint does not store those
    return Alignment(words, durations, np.bincount(phone, shortfall) / np.bincount(phone))


def _return_onsets(durations: Ints, pause: Bools) -> None:
    """A pause's last state learns the first stir of speech, such as a burst: give it to the next phone."""
    pauses = np.flatnonzero(pause[:-1])
    onsets = np.minimum(durations[pauses, -1] - 1, _LONGEST_ONSET)
    durations[pauses, -1] -= onsets
    durations[pauses + 1, 0] += onsets
