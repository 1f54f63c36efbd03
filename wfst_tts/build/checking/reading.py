"""Faults of reading: a word misread, added or skipped.

A take is heard with models of its speaker's other takes, since models that it helped to train would have
learnt its mistake.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np

from wfst_tts.build.alignment.aligner import Alignment, short_take_allowance
from wfst_tts.build.alignment.graphs import density_count, lattice_graph, string_graph
from wfst_tts.build.alignment.mixtures import Mixtures, accumulate, frame_costs
from wfst_tts.build.alignment.observations import band_cepstra, observations
from wfst_tts.build.alignment.seed import Seed
from wfst_tts.build.alignment.viterbi import best_states
from wfst_tts.build.checking.edits import WordEdit, edits, loop_costs
from wfst_tts.build.checking.faults import Fault
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.hmm.models import STATES
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Sentence, Word
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.pool import Pool

# Nats a frame, above the state that fits best.
_WORST_COST = 15.0  # so that a click or a creak counts for little
_QUIET_PAUSE_COST = 1.0  # a pause may hold a breath
_FILLER_COST = 4.5  # beyond that of the best phones
_QUIET_DB = 25  # below the loud frames
_LEAST_GAIN = 110.0  # nats that show a fault
_GAIN_RATIO = 3.5  # to the usual gain, which is higher where the models or the lexicon are poor
_USUAL_PERCENTILE = 40
_PLAINER_SHARE = 0.7  # of the best gain, at which a plain skip or addition explains it
_BATCH = 40

MISMATCH = Fault("mismatch", "This does not sound like its text. Read the text exactly as it is written.")


@dataclass(frozen=True)
class TakeReading:
    """The likeliest fault of a take's words, however unlikely."""

    gain: float  # nats by which the take would fit better with that fault allowed
    fault: Fault
    first: bool = False  # whether it touches the first word
    last: bool = False

    def is_faulty(self, usual_gain: float) -> bool:
        return self.fault == MISMATCH or self.gain > max(_LEAST_GAIN, _GAIN_RATIO * usual_gain)


def usual_gain(gains: Sequence[float]) -> float:
    """That of a speaker's good takes, given those of takes of which a fair share may be bad."""
    return float(np.percentile(gains, _USUAL_PERCENTILE))


def hear(
    sentence: Sentence, observed: Floats, energy: Floats, models: Mixtures, inventory: Inventory
) -> tuple[TakeReading, Ints | None]:
    """How a take was read, and each frame's density, unless it has too few frames for its text."""
    costs = frame_costs(models.coefficients(), observed).min(axis=1)
    costs = np.minimum(costs - costs.min(axis=1, keepdims=True), _WORST_COST)
    quiet, pause = energy < np.percentile(energy, 95) - _QUIET_DB, costs[:, :STATES].min(axis=1)
    costs[:, STATES // 2] = np.where(quiet, np.minimum(pause, _QUIET_PAUSE_COST), pause)
    graph = lattice_graph(sentence, inventory)
    if (path := best_states(graph, costs, graph.density.astype(np.intp))) is None:
        return TakeReading(0.0, MISMATCH), None
    words = [graph.words[at] for at in np.unique(graph.word_of_slot[graph.slot[path]])]
    density, filler = graph.density[path], loop_costs(costs) + _FILLER_COST
    allowance = short_take_allowance(words)
    found = edits(words, inventory, costs, filler)
    best = max(found)
    gain = best.gain / allowance
    if np.mean((costs[np.arange(len(path)), density] - filler)[~quiet]) > _FILLER_COST * (allowance - 1):
        return TakeReading(gain, MISMATCH), density
    plain = [edit for edit in found if not edit.frames or not any(words[edit.first : edit.end])]
    edit = max(plain) if max(plain).gain > _PLAINER_SHARE * best.gain else best
    return TakeReading(
        gain, _fault(words, edit), not any(words[: edit.first]), not any(words[edit.end :])
    ), density


def density_sums(observed: Floats, density: Ints, inventory: Inventory) -> Floats:
    """What one take adds to the sums from which its speaker's models are estimated."""
    return accumulate(observed, np.zeros_like(density), density, (1, density_count(inventory)))


def hear_each(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]], band: Floats, inventory: Inventory, pool: Pool
) -> list[TakeReading | None]:
    """A reading of each take of a corpus, but for those whose labels say what they hold."""
    total = np.zeros(1)
    for take, alignment in aligned:
        total = total + _own_sums(observations(band_cepstra(take.cepstra(), band)), alignment, inventory)
    tasks = (
        (take, alignment, band_cepstra(take.cepstra(), band), take.energy()) for take, alignment in aligned
    )
    heard = partial(_heard_without, Seed.of(inventory), total, inventory)
    return list(pool.map(heard, tasks, "Checking the words", total=len(aligned), batch=_BATCH))


def _own_sums(observed: Floats, alignment: Alignment, inventory: Inventory) -> Floats:
    density = string_graph(alignment.words, inventory).density.repeat(alignment.durations.ravel())
    return density_sums(observed, density, inventory)


def _heard_without(
    seed: Seed, total: Floats, inventory: Inventory, task: tuple[AnalysedRecording, Alignment, Floats, Floats]
) -> TakeReading | None:
    take, alignment, cepstra, energy = task
    if take.labels is not None:
        return None
    observed = observations(cepstra)
    models = Mixtures.estimate(seed.adapted(total - _own_sums(observed, alignment, inventory)))
    return hear(take.sentence, observed, energy, models, inventory)[0]


def _fault(words: Sequence[Word | None], edit: WordEdit) -> Fault:
    before, edited = (
        [word.text for word in part if word] for part in (words[: edit.first], words[edit.first : edit.end])
    )
    if not edited:
        place = f'after "{before[-1]}"' if before else "before the first word"
        return Fault("added", f"There seems to be an extra word {place}. Read only what is written.")
    if not edit.frames:
        return Fault("skipped", f'"{" ".join(edited)}" seems to be skipped. Read every word.')
    return Fault("misread", f'"{" ".join(edited)}" seems to be misread. Read it as it is written.')
