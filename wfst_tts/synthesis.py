"""The formula: the shortest path of Target ∘ Clusters ∘ Units."""

from dataclasses import replace
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pywrapfst

from wfst_tts.arrays import record
from wfst_tts.errors import VoiceError
from wfst_tts.fst.layout import Machine
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.lattice import Sentence, Token, Word
from wfst_tts.narrowing import open_parts
from wfst_tts.options import Options
from wfst_tts.planning import Plan, Planner, Settings
from wfst_tts.selection import search
from wfst_tts.selection.lookahead import promising
from wfst_tts.selection.search import Path
from wfst_tts.selection.targets import Targets, lattice_targets
from wfst_tts.selection.units import HALVES
from wfst_tts.utterance import Utterance
from wfst_tts.voice.tables import Tables

if TYPE_CHECKING:
    from wfst_tts.selection.beam import BeamDecoder


@record
class Choice:
    """An utterance, what was wanted of it, and its units. A silent or vocoded one has no units."""

    utterance: Utterance
    plan: Plan | None = None
    path: Path | None = None


class Selector:
    """Chooses a voice's units for sentences."""

    def __init__(self, tables: Tables, transducer: pywrapfst.Fst, settings: Settings | None = None) -> None:
        self.planner = Planner(tables, settings)
        self.tables, self.transducer, self.settings = tables, transducer, self.planner.settings

    @cached_property
    def _beam_decoder(self) -> "BeamDecoder":
        from wfst_tts.selection.beam import BeamDecoder  # it needs numba, which is slow to import

        return BeamDecoder(self.planner.costs)

    def choose(self, sentence: Sentence, options: Options, count: int = 1) -> list[Choice]:
        """Up to `count` ways to say a sentence, the best first."""
        utterance = self.choose_wording(sentence)
        if options.method == "hmm" or not any(utterance.words):
            return [Choice(utterance)]
        plan = self.plan(self.planner.targets(utterance), options)
        if options.decoder == "beam":
            return [
                Choice(
                    utterance, plan, self._beam_decoder.decode(plan.targets, plan.wanted, options.beam_width)
                )
            ]
        return [Choice(utterance, plan, path) for path in self.best_paths(plan, count)]

    def choose_wording(self, sentence: Sentence) -> Utterance:
        return Utterance.of(self.choose_tokens(sentence), sentence.mood)

    def choose_tokens(self, sentence: Sentence) -> list[Token]:
        """The first pass, which only a lattice needs: a trajectory is generated for a single string."""
        arcs = sentence.arcs
        if len(arcs) <= sentence.final or not any(isinstance(arc.token, Word) for arc in arcs):
            return sentence.first_choice()
        narrowed, numbers = open_parts(sentence)
        passed_over = set(numbers) - {numbers[arc] for arc in self.best_wording(narrowed)[0]}
        return [arc.token for at, arc in enumerate(arcs) if arc.token and at not in passed_over]

    def best_wording(self, sentence: Sentence) -> tuple[list[int], float]:
        """The arcs of the path that the voice says best by cluster costs, and its cost."""
        planner, network = self.planner, self.tables.network
        targets, commits = lattice_targets(sentence, planner.inventory, planner.stand_ins)
        candidates = planner.candidates(planner.by_clusters(targets), self.settings.wording_width)
        # Without the usual cost taken off, the shortest wording would always win.
        prior = self.tables.weights.lattice * targets.weight - self.tables.usual_cost
        candidates = replace(candidates, costs=candidates.costs + prior[:, None])
        lattice = search.compose(search.target_machine(targets, candidates, network), self.transducer)
        path = _required(search.shortest_paths(lattice, network))[0]
        return [arc for target in path.targets for arc in commits[target]], path.cost

    def plan(self, targets: Targets, options: Options) -> Plan:
        by_clusters = options.target_costs == "clusters"
        return self.planner.by_clusters(targets) if by_clusters else self.planner.by_trajectory(targets)

    def target_machine(self, plan: Plan) -> Machine:
        """Target ∘ Clusters with every candidate, for those who add costs of their own."""
        candidates = self.planner.candidates(plan, self.settings.width)
        return search.target_machine(plan.targets, candidates, self.tables.network)

    def best_paths(self, plan: Plan, count: int = 1) -> list[Path]:
        """Up to `count` sequences of units, cheapest first, that differ in more than their silences."""
        network, settings, costs = self.tables.network, self.settings, self.planner.costs
        every = candidates = self.planner.candidates(plan, settings.width)
        if settings.beam:
            candidates = promising(every, costs, settings.beam, settings.composed)
        lattice = search.compose(search.target_machine(plan.targets, candidates, network), self.transducer)
        if not settings.beam:
            return _required(search.shortest_paths(lattice, network))
        survivors = search.survivors(lattice, candidates, network, settings.beam)
        [best] = paths = _required(search.shortest_paths(search.exact_lattice(survivors, costs), network))
        pause = plan.targets.kind[:, None] // HALVES == PAUSE_ID
        for offered in (survivors, every):
            if len(paths) < count:
                barred = pause & (offered.units != best.units[:, None])
                offered = replace(offered, costs=np.where(barred, np.inf, offered.costs))
                paths = search.shortest_paths(search.exact_lattice(offered, costs), network, count)
        return paths


def _required(paths: list[Path]) -> list[Path]:
    if not paths:
        raise VoiceError("the voice's units do not join up, so it is damaged; copy or build it again")
    return paths
