"""Target features: what each half-phone should sound like."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from wfst_tts.hmm.durations import LONGEST_PHONE_FRAMES
from wfst_tts.hmm.generation import generate
from wfst_tts.hmm.outline import outline
from wfst_tts.linguistic.contexts import PAUSE_ID, Column
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import TargetSource
from wfst_tts.runtime.arrays import Bools, Floats, Ints, batches, record, slices
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.intonation import Intonation, asks_for_intonation, intonation
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import (
    CEPSTRA,
    DECAY_FRAMES,
    F0_KNOTS,
    HALVES,
    LOG_DURATION,
    LOG_F0,
    VOICING_KNOTS,
    describe,
    frame_features,
    half_phone_edges,
)

_AT_ONCE = 16  # utterances
_LONGEST_LOG_DURATION = np.log(LONGEST_PHONE_FRAMES)


@record
class Prediction:
    """Targets, and the features predicted for each."""

    targets: Targets
    answers: Bools  # (phones, questions)
    features: Floats  # (targets, FEATURES) quantised
    clusters: Ints | None = None  # each target's, where `features` is its mean
    intonation: Intonation | None = None  # if a tune or an emphasis has set any F0

    def strings(self) -> list["Prediction"]:
        """That of each string alone."""
        features, clusters = self.features, self.clusters
        return [
            Prediction(one, self.answers[phones], features[at], None if clusters is None else clusters[at])
            for phones, at, one in self.targets.strings()
        ]


def predict(database: UnitDatabase, targets: Targets, source: TargetSource = "trajectory") -> Prediction:
    """Each target's stretch of the HMM trajectory, averaged with the neural predictor's estimate.

    The "trajectory" is an outline, scaled to the global variance; "gv" is generated frame by frame, as in
    Toda and Tokuda (2005). From "clusters" it is the mean of the target's cluster, which can be found
    on a lattice too.
    """
    tables, share = database.tables, database.settings.predictor_share
    answers = tables.questions.answers(targets.contexts)
    if source == "clusters":
        leaves = tables.clusters.leaves(targets, answers)
        return Prediction(targets, answers, tables.clusters.means[leaves].astype(np.float32), leaves)
    if source == "gv":
        made = np.concatenate([_generated(database, one, answers[at]) for at, _, one in targets.strings()])
    else:
        made = _outlined(database, targets, answers)
    estimate = tables.predictor.predict(answers, slices(targets.lengths)).take(targets.half, axis=0)
    features = (1 - share) * tables.scale.quantise(made) + share * estimate
    # Averaging two estimates narrows the range of F0, and so does the search's taste for smooth joins.
    f0, spoken, sizes = features[:, F0_KNOTS], targets.kind // HALVES != PAUSE_ID, targets.sizes
    string = np.arange(len(sizes)).repeat(sizes)
    mean = np.bincount(string, f0[:, 1] * spoken) / np.bincount(string, spoken)
    f0 += (database.settings.f0_range - 1) * (f0 - mean[string, None])
    return Prediction(targets, answers, features)


def intoned(database: UnitDatabase, prediction: Prediction, utterance: Utterance) -> Prediction:
    """The prediction with the utterance's tunes and emphatic accents in its F0."""
    if not asks_for_intonation(utterance):
        return prediction
    scale, targets = database.tables.scale, prediction.targets
    features, sonorant = scale.dequantise(prediction.features), database.sonorant[targets.kind]
    frames = np.exp(np.minimum(np.maximum(features[:, LOG_DURATION], 0), _LONGEST_LOG_DURATION))
    found = intonation(utterance, targets, features[:, F0_KNOTS], frames, sonorant)
    if not found.share.any():
        return prediction
    # Only units that were recorded before a pause die away well, and they must be moved to the tune's F0.
    sought = ~found.dying[:, None]
    features[:, VOICING_KNOTS] += (
        found.share * (sonorant[:, None] & sought) * (1 - features[:, VOICING_KNOTS])
    )
    features[:, F0_KNOTS] = np.where(sought, found.log_f0, features[:, F0_KNOTS])
    return replace(prediction, features=scale.quantise(features), intonation=found)


def predict_each(database: UnitDatabase, utterances: Sequence[Utterance]) -> list[Prediction]:
    groups = batches(utterances, _AT_ONCE)
    return [one for group in groups for one in predict(database, database.targets(*group)).strings()]


def pauses(targets: Targets) -> tuple[Bools, Ints]:
    """Which of a string's phones are pauses, and the durations that the HMMs are to give its phones."""
    pause = targets.contexts[:, Column.PHONE] == PAUSE_ID
    return pause, np.where(pause, 2 * DECAY_FRAMES, -1)


def half_phone_spans(database: UnitDatabase, targets: Targets, durations: Ints, loudness: Floats) -> Ints:
    """(targets, 2) the first and end frames, given the (phones, STATES) frames and each frame's c0."""
    phones = targets.contexts[:, Column.PHONE]
    edges = half_phone_edges(durations.sum(axis=1), phones == PAUSE_ID, database.closures[phones], loudness)
    return edges.reshape(-1, 2).take(targets.half, axis=0)


def _generated(database: UnitDatabase, targets: Targets, answers: Bools) -> Floats:
    """(targets, FEATURES) of the frames that the HMMs generate for one string."""
    tables, (pause, durations) = database.tables, pauses(targets)
    made = generate(tables.models, answers, pause, durations=durations, variance=database.settings.variance)
    frames = frame_features(made.cepstra, made.f0, tables.scale.mean_f0)
    return describe(frames, half_phone_spans(database, targets, made.durations, frames[:, 0]))


def _outlined(database: UnitDatabase, targets: Targets, answers: Bools) -> Floats:
    """(targets, FEATURES) of the frames of the HMMs' outline."""
    models, log_f0 = database.tables.models, database.tables.scale.mean[LOG_F0]
    scaled = database.settings.variance != "none"
    made = outline(models, answers, *pauses(targets), targets.lengths, CEPSTRA, log_f0, scaled)
    return describe(made.frames, half_phone_spans(database, targets, made.durations, made.frames[:, 0]))
