"""Target features: what each half-phone should sound like."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from wfst_tts.hmm.generation import ITERATIONS, LONGEST_PHONE_FRAMES, Trajectory, generate
from wfst_tts.linguistic.contexts import PAUSE_ID, Column
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import TargetSource
from wfst_tts.runtime.arrays import Bools, Floats, Ints, record
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.intonation import asks_for_intonation, intonation
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import (
    CEPSTRA,
    DECAY_FRAMES,
    F0_KNOTS,
    HALVES,
    LOG_DURATION,
    VOICING_KNOTS,
    describe,
    frame_features,
    half_phone_edges,
)

_TARGET_ITERATIONS = 0  # of GV: for a trajectory that only chooses units, the scaled start is enough


@record
class Prediction:
    """Targets, and the features predicted for each."""

    targets: Targets
    answers: Bools  # (phones, questions)
    features: Floats  # (targets, FEATURES) quantised
    clusters: Ints | None = None  # each target's, where `features` is its mean
    demanded: Floats | None = None  # (targets, 3) how far a tune or an emphasis has set the F0, if any has


def predict(database: UnitDatabase, targets: Targets, source: TargetSource = "trajectory") -> Prediction:
    """Each target's stretch of the HMM trajectory, averaged with the neural predictor's estimate.

    From "clusters" it is the mean of the target's cluster, which can be found on a lattice too.
    """
    tables, share = database.tables, database.settings.predictor_share
    answers = tables.questions.answers(targets.contexts)
    if source == "clusters":
        leaves = tables.clusters.leaves(targets, answers)
        return Prediction(targets, answers, tables.clusters.means[leaves].astype(np.float32), leaves)
    made, spans = trajectory(database, targets, answers, dimensions=CEPSTRA, iterations=_TARGET_ITERATIONS)
    frames = frame_features(made.cepstra, made.f0, tables.scale.mean_f0)
    generated = tables.scale.quantise(describe(frames, spans))
    features = (1 - share) * generated + share * tables.predictor.predict(answers)[1:-1]
    # Averaging two estimates narrows the range of F0, and so does the search's taste for smooth joins.
    f0, spoken = features[:, F0_KNOTS], targets.kind // HALVES != PAUSE_ID
    f0 += (database.settings.f0_range - 1) * (f0 - f0[spoken, 1].mean())
    return Prediction(targets, answers, features)


def intoned(database: UnitDatabase, prediction: Prediction, utterance: Utterance) -> Prediction:
    """The prediction with the utterance's tunes and emphatic accents in its F0."""
    if not asks_for_intonation(utterance):
        return prediction
    scale, targets = database.tables.scale, prediction.targets
    features, sonorant = scale.dequantise(prediction.features), database.sonorant[targets.kind]
    frames = np.exp(np.clip(features[:, LOG_DURATION], 0, np.log(LONGEST_PHONE_FRAMES)))
    found = intonation(utterance, targets, features[:, F0_KNOTS], frames, sonorant)
    if not found.share.any():
        return prediction
    features[:, VOICING_KNOTS] += found.share * sonorant[:, None] * (1 - features[:, VOICING_KNOTS])
    features[:, F0_KNOTS] = found.log_f0
    return replace(prediction, features=scale.quantise(features), demanded=found.share)


def predict_each(database: UnitDatabase, utterances: Iterable[Utterance]) -> list[Prediction]:
    return [predict(database, database.targets(utterance)) for utterance in utterances]


def trajectory(
    database: UnitDatabase,
    targets: Targets,
    answers: Bools,
    stretch: Floats | None = None,
    dimensions: int | None = None,
    iterations: int = ITERATIONS,
) -> tuple[Trajectory, Ints]:
    """The HMMs' trajectory for a string, and the (targets, 2) first and end frame of each half-phone."""
    phones = targets.contexts[:, Column.PHONE]
    pause = phones == PAUSE_ID
    made = generate(
        database.tables.models,
        answers,
        pause,
        durations=np.where(pause, 2 * DECAY_FRAMES, -1),
        stretch=stretch,
        dimensions=dimensions,
        variance=database.settings.variance,
        iterations=iterations,
    )
    lengths = made.durations.sum(axis=1)
    edges = half_phone_edges(lengths, pause, database.closures[phones], made.cepstra[:, 0])
    return made, edges.reshape(-1, 2)[1:-1]
