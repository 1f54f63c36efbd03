"""Target and Clusters: what each half-phone should sound like, and which units may say it."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wfst_tts.arrays import Bools, Floats, Ints, record
from wfst_tts.errors import SpeechWarning
from wfst_tts.hmm.contexts import PAUSE_ID, PHONE_COLUMNS, Column, Inventory
from wfst_tts.hmm.generation import ITERATIONS, Trajectory, Variance, generate
from wfst_tts.selection.candidates import Candidates, nearest_units, weigh, with_neighbours
from wfst_tts.selection.costs import Costs
from wfst_tts.selection.preselection import target_answers
from wfst_tts.selection.stand_ins import stand_ins
from wfst_tts.selection.targets import Targets, string_targets
from wfst_tts.selection.units import (
    CEPSTRA,
    DECAY_FRAMES,
    closures,
    describe,
    frame_features,
    half_phone_edges,
)
from wfst_tts.utterance import Utterance
from wfst_tts.voice.tables import Tables

_TARGET_ITERATIONS = 1  # of GV, for a trajectory that only chooses units


@dataclass(frozen=True)
class Settings:
    """How the wanted sound is predicted, and how widely it is searched for."""

    variance: Variance = "newton"
    predictor_share: float = 0.5  # of the wanted sound; the rest is the HMM trajectory's
    wording_width: int = 4  # candidates for each target while the wording is open
    preselection_width: int = 48  # units taken from the trees for each target of the chosen string
    width: int = 12  # of those, how many of the lowest target cost are kept
    leaders: int = 4  # of those, how many bring their recorded neighbours along
    composed: int = 6  # of all those, how many that suit their neighbours are composed
    beam: float = 0.9  # paths within this cost of the best are rescored with exact joins; 0 for neither


@record
class Plan:
    """Targets, and the sound wanted of each."""

    targets: Targets
    answers: Bools  # (phones, questions)
    wanted: Floats  # (targets, FEATURES) in steps
    clusters: Ints | None = None  # each target's, where `wanted` is its mean
    settled: Ints | None = None  # the units of the first targets, if they have been spoken already


class Planner:
    """Everything in a voice that comes before the unit transducer."""

    def __init__(self, tables: Tables, settings: Settings | None = None) -> None:
        self.tables, self.settings = tables, settings or Settings()
        self.inventory = Inventory(tables.language.phones())
        self.stand_ins = stand_ins(self.inventory, tables.units.kind[tables.units.usable])
        self.costs = Costs(tables.units, tables.network, tables.precisions, tables.weights)
        self._closures = closures(self.inventory)
        names = self.inventory.names
        self.missing_phones = [name for phone, name in enumerate(names) if self.stand_ins[phone] != phone]

    def warn_of_stand_ins(self, utterance: Utterance) -> None:
        if not self.missing_phones:
            return
        names = self.inventory.names
        for symbol in utterance.phones:
            if (missing := self.inventory.phones.split(symbol)[0]) in self.missing_phones:
                nearest = names[self.stand_ins[self.inventory.ids[missing]]]
                warnings.warn(
                    f"the voice has no {missing}, so it says {nearest}", SpeechWarning, stacklevel=1
                )

    def targets(self, utterance: Utterance) -> Targets:
        """The half-phones of one string, with a stand-in for any that the voice lacks."""
        contexts = self.inventory.contexts(utterance.words, utterance.mood)
        contexts[:, PHONE_COLUMNS] = self.stand_ins[contexts[:, PHONE_COLUMNS]]
        return string_targets(contexts)

    def by_clusters(self, targets: Targets) -> Plan:
        """Each target wants its cluster's mean. This works on a lattice too."""
        answers = self.tables.questions.answers(targets.contexts)
        leaves = self.tables.clusters.leaves(targets, answers)
        return Plan(targets, answers, self.tables.clusters.means[leaves].astype(np.float32), leaves)

    def by_trajectory(self, targets: Targets) -> Plan:
        """Each target wants its stretch of the HMM trajectory, averaged with what the predictor expects."""
        tables, share = self.tables, self.settings.predictor_share
        answers = tables.questions.answers(targets.contexts)
        trajectory, spans = self.trajectory(
            targets, answers, dimensions=CEPSTRA, iterations=_TARGET_ITERATIONS
        )
        frames = frame_features(trajectory.cepstra, trajectory.f0, tables.scale.usual_f0)
        generated = tables.scale.to_steps(describe(frames, spans))
        return Plan(
            targets, answers, (1 - share) * generated + share * tables.predictor.predict(answers)[1:-1]
        )

    def plans(self, utterances: Sequence[Utterance]) -> list[Plan]:
        return [self.by_trajectory(self.targets(utterance)) for utterance in utterances]

    def trajectory(
        self,
        targets: Targets,
        answers: Bools,
        stretch: Floats | None = None,
        dimensions: int | None = None,
        iterations: int = ITERATIONS,
    ) -> tuple[Trajectory, Ints]:
        """The HMMs' trajectory for a string, and the (targets, 2) first and end frame of each half-phone."""
        phones = targets.contexts[:, Column.PHONE]
        pause = phones == PAUSE_ID
        trajectory = generate(
            self.tables.models,
            answers,
            pause,
            durations=np.where(pause, 2 * DECAY_FRAMES, -1),
            stretch=stretch,
            dimensions=dimensions,
            variance=self.settings.variance,
            iterations=iterations,
        )
        lengths = trajectory.durations.sum(axis=1)
        edges = half_phone_edges(lengths, pause, self._closures[phones], trajectory.cepstra[:, 0])
        return trajectory, edges.reshape(-1, 2)[1:-1]

    def nearest(self, plans: Sequence[Plan], width: int) -> list[Ints]:
        """For each plan, the (targets, width) units of lowest target cost in the whole voice."""
        columns = [(plan.targets.kind, plan.targets.traits, plan.wanted) for plan in plans]
        kinds, traits, wanted = map(np.concatenate, zip(*columns, strict=True))
        units = nearest_units(kinds, traits, wanted, self.costs, width)
        return np.split(units, np.cumsum([len(plan.targets) for plan in plans[:-1]], dtype=int))

    def candidates(self, plan: Plan, width: int) -> Candidates:
        """About `width` units for each target, the recorded neighbours of the best among them."""
        targets, wanted, costs = plan.targets, plan.wanted, self.costs

        def held(units: Ints) -> Ints:
            if plan.settled is not None:
                units[: len(plan.settled)] = plan.settled[:, None]
            return units

        if plan.clusters is not None:
            members = held(self.tables.clusters.shortlists.units(plan.clusters, 3 * width))
            return weigh(
                held(with_neighbours(members, members, targets, costs)), targets, wanted, costs
            ).best(width)
        shortlisted = weigh(held(self.preselect(plan)), targets, wanted, costs).best(width)
        leaders = shortlisted.best(self.settings.leaders).units
        return weigh(
            held(with_neighbours(shortlisted.units, leaders, targets, costs)), targets, wanted, costs
        )

    def preselect(self, plan: Plan) -> Ints:
        """(targets, preselection width) the units bound to each target's leaf."""
        trees = self.tables.preselection
        leaves = trees.forest.leaves(
            target_answers(plan.answers[plan.targets.phone], plan.wanted), plan.targets.kind
        )
        return trees.units(leaves, self.settings.preselection_width)
