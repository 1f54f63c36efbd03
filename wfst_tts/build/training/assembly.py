"""From aligned recordings to a voice's tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.build.training.clustering import measure_precisions, train_clusters
from wfst_tts.build.training.cutting import Segments
from wfst_tts.build.training.hmms import AlignedUtterance, train_hmms
from wfst_tts.build.training.pauses import measure_pauses
from wfst_tts.build.training.predictor import train_predictor
from wfst_tts.build.training.preselection import (
    Examples,
    TreeSettings,
    default_sentences,
    find_examples,
    train_preselection,
)
from wfst_tts.build.training.screening import Screening
from wfst_tts.build.training.splicing import splicing_costs
from wfst_tts.build.training.text import pattern, training_utterances
from wfst_tts.build.training.words import recorded_words
from wfst_tts.build.workspace import Checkpoints
from wfst_tts.hmm.models import Models
from wfst_tts.linguistic.contexts import PAUSE_ID, Column, Inventory
from wfst_tts.linguistic.lattice import Pause, Sentence
from wfst_tts.linguistic.phones import Language
from wfst_tts.linguistic.questions import Questions
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.candidates import Clusters
from wfst_tts.selection.codebooks import train_codebooks
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.join_costs import boundary_frames
from wfst_tts.selection.predictor import Predictor
from wfst_tts.selection.target_costs import feature_weights
from wfst_tts.selection.units import (
    FEATURES,
    FIRST,
    HALVES,
    LAST,
    PAUSE_UNIT_SECONDS,
    REJECTED_PENALTY,
    Scale,
    Units,
    context_features,
    kinds,
)
from wfst_tts.selection.weights import Weights
from wfst_tts.selection.wording import best_arcs
from wfst_tts.voice.tables import Recordings, Tables

_CALIBRATION_SENTENCES = 30
_PATTERNS = 2000
_REJECTED_SPLICING = 20.0  # times the mean, since the edges of such a phone are likely to be misplaced


@dataclass(frozen=True)
class _Trained:
    """The parts that are trained side by side."""

    clusters: Clusters
    predictor: Predictor


def assemble(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]],
    segments: Segments,
    screening: Screening,
    language: Language,
    rate: int,
    codes: int,
    pool: Pool,
    checkpoints: Checkpoints,
) -> Tables:
    """Train everything that the search needs."""
    inventory, weights = Inventory(language.phones()), Weights()
    recordings = _recordings([take for take, _ in aligned], rate)
    scale, features = _quantised(_features(segments))
    rows = _inner_halves(segments)
    units = _units(segments, screening, features, rows, recordings)
    precisions = measure_precisions(units, scale)
    questions = Questions.about(inventory, segments.contexts)

    def train() -> _Trained:
        contexts, kept = segments.contexts, screening.kept
        importance = np.tile(feature_weights(precisions, weights), HALVES)
        count = HALVES * len(inventory.names)
        calls = (
            partial(train_clusters, units, contexts[rows // HALVES], questions, count, precisions, weights),
            partial(_predictor, questions, contexts[kept], features.reshape(len(kept), -1)[kept], importance),
        )
        return _Trained(*pool.together("Training", *calls))

    trained = checkpoints.stage("clusters", _Trained, train)
    models = checkpoints.stage(
        "models", Models, lambda: train_hmms(_utterances(aligned, segments, questions), pool, len(aligned))
    )
    frames = boundary_frames(units, precisions.join, weights)
    tables = Tables(
        language=language,
        recordings=recordings,
        units=units,
        scale=scale,
        precisions=precisions,
        weights=weights,
        codebooks=train_codebooks(frames, units.kind, len(inventory.names), codes),
        questions=questions,
        clusters=trained.clusters,
        models=models,
        predictor=trained.predictor,
        preselection=trained.clusters.shortlists,
        words=recorded_words(aligned),
        pause_seconds=measure_pauses(aligned),
        patterns=[
            pattern(found.words, take.sentence.sentence_type)
            for take, found in aligned[:: len(aligned) // _PATTERNS + 1]
        ],
        mean_cost=0.0,
    )
    # The last two are found by speaking with the rest.
    utterances = training_utterances(tables, None, None, default_sentences(tables))
    examples = checkpoints.stage("trials", Examples, partial(find_examples, tables, utterances, pool))
    return replace(
        tables,
        preselection=train_preselection(tables, examples, TreeSettings(), pool),
        mean_cost=_mean_cost(tables, utterances[:_CALIBRATION_SENTENCES]),
    )


def _predictor(questions: Questions, contexts: Ints, features: Ints, importance: Floats) -> Predictor:
    return train_predictor(questions.answers(contexts), features, importance)


def _recordings(takes: Sequence[AnalysedRecording], rate: int) -> Recordings:
    first = np.cumsum([0, *(take.length for take in takes)])
    marks = np.concatenate([take.analysis().marks + at for take, at in zip(takes, first, strict=False)])
    steps = np.diff(marks, prepend=0).astype(np.int32)
    return Recordings(rate, [take.name for take in takes], [take.text for take in takes], first, steps)


def _features(segments: Segments) -> Floats:
    """(half-phones, FEATURES). All pauses are alike in the middle, where they are faded out and cut."""
    features, pause = segments.features.copy(), segments.pause
    features[pause, 0, LAST] = features[pause, 1, FIRST] = np.median(features[pause, 1, FIRST], axis=0)
    return features.reshape(-1, FEATURES)


def _quantised(features: Floats) -> tuple[Scale, Ints]:
    """One scale for a unit's three frames, so that one's last can be compared with another's first."""
    moments = features.mean(0, dtype=np.float64), features.std(0, dtype=np.float64)
    mean, deviation = (np.append(np.tile(x[FIRST], 3), x[-1]) for x in moments)
    scale = Scale(mean.astype(np.float32), np.maximum(deviation, 1e-3).astype(np.float32))
    return scale, np.clip(np.rint(scale.quantise(features)), -127, 127).astype(np.int8)


def _inner_halves(segments: Segments) -> Ints:
    """The half-phones that become units: all but the outer halves of the pauses around a recording."""
    opens = np.diff(segments.take, prepend=-1) > 0
    return np.flatnonzero(~np.column_stack([opens, np.roll(opens, -1)]))


def _units(
    segments: Segments, screening: Screening, features: Ints, rows: Ints, recordings: Recordings
) -> Units:
    """A phone that the screening rejects is kept for its recorded word, and is dear to use otherwise."""
    edges = _with_whole_pauses(segments, recordings.rate) + recordings.first[segments.take, None, None]
    start, end = edges.reshape(-1, 2)[rows].T
    kind, fit = kinds(segments.contexts[:, Column.PHONE])[rows], screening.kept[rows // HALVES]
    splicing = splicing_costs(segments.change.reshape(-1, *segments.change.shape[2:])[rows])
    return Units(
        kind=kind.astype(np.uint16),
        start=start.copy(),
        length=(end - start).astype(np.int32),
        continued=np.append(np.diff(rows) == 1, False) & (kind != HALVES * PAUSE_ID),
        features=features[rows],
        context_features=context_features(segments.contexts)[rows],
        penalty=np.where(fit, screening.penalty[rows // HALVES], REJECTED_PENALTY).astype(np.float16),
        splicing=np.where(fit[:, None], splicing, _REJECTED_SPLICING).astype(np.float16),
    )


def _with_whole_pauses(segments: Segments, rate: int) -> Ints:
    """`segments.edges`, with the halves of each pause reaching as far into it as a recorded phrase needs."""
    edges, opens = segments.edges.copy(), np.diff(segments.take, prepend=-1) > 0
    closes, start, end = np.roll(opens, -1), edges[:, 0, 0], edges[:, 1, 1]
    middle = np.select([opens, closes], [start, end], (start + end) // 2)
    most, pause = round(PAUSE_UNIT_SECONDS * rate), segments.pause
    edges[pause, 0, 1] = np.minimum(middle, start + most)[pause]
    edges[pause, 1, 0] = np.maximum(middle, end - most)[pause]
    return edges


def _utterances(
    aligned: Sequence[tuple[AnalysedRecording, Alignment]], segments: Segments, questions: Questions
) -> Iterator[AlignedUtterance]:
    first, pause = np.searchsorted(segments.take, np.arange(len(aligned) + 1)), segments.pause
    for number, (take, alignment) in enumerate(aligned):
        analysis, rows = take.analysis(), slice(*first[number : number + 2])
        yield AlignedUtterance(
            answers=questions.answers(segments.contexts[rows]),
            durations=alignment.durations,
            cepstra=analysis.cepstra,
            f0=analysis.f0,
            aperiodicity=analysis.aperiodicity,
            pause=pause[rows],
        )


def _mean_cost(tables: Tables, utterances: Sequence[Utterance]) -> float:
    """The first pass's mean cost for a target."""
    database = UnitDatabase(tables)
    sentences = (Sentence.of([word or Pause(0.0) for word in each.words]) for each in utterances)
    cost = sum(best_arcs(database, sentence)[1] for sentence in sentences)
    return cost / sum(HALVES * (len(each.phones) - 1) for each in utterances)
