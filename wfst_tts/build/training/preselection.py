"""Training a voice's preselection trees on the targets of some text."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import partial

import numpy as np

from wfst_tts.build.training.degradation import degradations, widely_searched
from wfst_tts.build.training.forests import join_trees
from wfst_tts.build.training.preselection_trees import bind, grow
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Floats, Ints, batches
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.candidates import Shortlists
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import predict_each
from wfst_tts.selection.preselection import target_answers
from wfst_tts.selection.units import HALVES
from wfst_tts.voice.tables import Tables

_SEARCHED = 56  # units of lowest target cost whose degradation is found; any other's is taken as infinite
_SENTENCES_A_UNIT = 0.075
_FEWEST_SENTENCES, _MOST_SENTENCES = 100, 6000
_BATCH = 200


@dataclass(frozen=True)
class TreeSettings:
    sharpness: float = 2.0  # the paper's λ, for our scale of costs
    gamma: float = 2.0
    smallest_leaf: int = 24  # targets
    width: int = 48  # units bound to a leaf


@dataclass(frozen=True)
class Examples:
    """Training targets, each with the candidates that were searched for it."""

    kind: Ints  # (targets,)
    answers: Ints  # (targets, questions / 8) bits
    units: Ints  # (targets, searched)
    degradation: Floats  # (targets, searched)
    excess: Floats  # (targets, searched) target cost above the lowest: the paper's equation 10


def default_sentences(tables: Tables) -> int:
    """How many sentences to train on: some hours of targets for an hour of speech, and never much more."""
    return int(np.clip(_SENTENCES_A_UNIT * len(tables.units), _FEWEST_SENTENCES, _MOST_SENTENCES))


def find_examples(
    tables: Tables, utterances: Sequence[Utterance], pool: Pool, searched: int = _SEARCHED
) -> Examples:
    """Search widely for each utterance's units, at the unit transducer's join costs."""
    tasks = batches(utterances, _BATCH)
    return _joined(list(pool.map(partial(_examples, tables, searched), tasks, "Trying out the units")))


def _joined(parts: Sequence[Examples]) -> Examples:
    return Examples(
        *(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(Examples))
    )


def _examples(tables: Tables, searched: int, utterances: Sequence[Utterance]) -> Examples:
    database = UnitDatabase(tables)
    predictions, parts = predict_each(database, utterances), []
    for prediction, candidates in zip(
        predictions, widely_searched(database, predictions, searched), strict=True
    ):
        parts.append(
            Examples(
                kind=prediction.targets.kind,
                answers=np.packbits(target_answers(prediction), axis=1),
                units=candidates.units.astype(np.int32),
                degradation=degradations(candidates, database.joins).astype(np.float16),
                excess=(candidates.costs - candidates.costs.min(axis=1, keepdims=True)).astype(np.float16),
            )
        )
    return _joined(parts)


def train_preselection(tables: Tables, examples: Examples, settings: TreeSettings, pool: Pool) -> Shortlists:
    """A tree for each kind of unit."""
    tasks = []
    for kind in range(HALVES * (1 + len(tables.language.features))):
        rows, everyone = (
            examples.kind == kind,
            np.flatnonzero((tables.units.kind == kind) & tables.units.usable),
        )
        tasks.append((examples.answers[rows], examples.units[rows], examples.degradation[rows], everyone))
    trees = list(pool.map(partial(_tree, settings), tasks, "Growing preselection"))
    return Shortlists.of(
        join_trees([tree[:2] for tree in trees]), [units for *_, bound in trees for units in bound]
    )


def _tree(settings: TreeSettings, task: tuple[Ints, Ints, Floats, Ints]) -> tuple[Ints, Ints, list[Ints]]:
    bits, units, degradation, everyone = task
    if not len(units) or not len(everyone):
        return np.zeros(1, int), np.full((1, 2), -1), [everyone]
    p = np.exp(-settings.sharpness * degradation.astype(np.float32))  # equation 4
    questions, children, leaves = grow(
        np.unpackbits(bits.view(np.uint8), axis=1).view(bool), units, p, settings.smallest_leaf
    )
    popular = everyone[
        np.argsort(-np.bincount(units.ravel(), p.ravel(), everyone[-1] + 1)[everyone], kind="stable")
    ]
    bound = [bind(units[rows], p[rows], settings.width, settings.gamma) for rows in leaves]
    return questions, children, [_filled(best, popular, settings) for best in bound]


def _filled(best: Ints, popular: Ints, settings: TreeSettings) -> Ints:
    """A leaf whose targets wanted too few units is filled up with those that the tree wanted most."""
    if len(best) == settings.width:
        return best
    return np.concatenate([best, popular[~np.isin(popular, best)]])[: settings.width]
