"""The unit database: the tables that the search reads, and the transducer compiled from them."""

from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
import pywrapfst

from wfst_tts.errors import warn
from wfst_tts.fst.layout import to_fst
from wfst_tts.hmm.generation import Variance
from wfst_tts.hmm.models import Models
from wfst_tts.linguistic.contexts import PHONE_COLUMNS, Inventory
from wfst_tts.linguistic.phones import VOWEL, Language
from wfst_tts.linguistic.questions import Questions
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Bools, record
from wfst_tts.selection.candidates import Clusters, Shortlists
from wfst_tts.selection.codebooks import Codebooks
from wfst_tts.selection.join_costs import JoinCosts
from wfst_tts.selection.predictor import Predictor
from wfst_tts.selection.recorded_words import RecordedWords, WordIndex
from wfst_tts.selection.substitutes import substitute_phones
from wfst_tts.selection.target_costs import Precisions, TargetCosts
from wfst_tts.selection.targets import Targets, string_targets
from wfst_tts.selection.unit_transducer import Labels, unit_transducer
from wfst_tts.selection.units import BODY, HALVES, VOICING, Scale, Units, closures
from wfst_tts.selection.weights import Weights

if TYPE_CHECKING:
    from wfst_tts.selection.beam import BeamDecoder

_SONORANTS = {VOWEL, "nasal", "liquid", "glide"}
_NEARLY_ALWAYS = 0.8
_UNITS_SAMPLED = 100_000  # at most, to tell how often each kind is voiced


@record
class SearchTables:
    """The part of a voice that the search needs."""

    language: Language
    units: Units
    scale: Scale
    precisions: Precisions
    weights: Weights
    codebooks: Codebooks
    questions: Questions
    clusters: Clusters
    models: Models
    predictor: Predictor
    preselection: Shortlists
    words: RecordedWords
    mean_cost: float  # of one target on a best path, so that wordings of any length compete fairly


@record
class SearchSettings:
    """How the target features are predicted, and how many candidates each target has."""

    variance: Variance = "newton"
    predictor_share: float = 0.5  # of the target features; the rest is the HMM trajectory's
    f0_range: float = 1.1  # a factor on the predicted F0's departures from its mean
    wording_width: int = 4  # candidates for each target while the wording is open
    preselection_width: int = 48  # units taken from the trees for each target of the chosen string
    nearest_width: int = 8  # of those, how many of the lowest target cost are kept, with their neighbours
    width: int = 4  # of those again, how many are composed
    cluster_width: int = 12  # candidates for each target of the chosen string, at cluster costs


class UnitDatabase:
    """A voice's tables, ready to search. The unit transducer is compiled from them if it is not given."""

    def __init__(
        self,
        tables: SearchTables,
        transducer: pywrapfst.Fst | None = None,
        settings: SearchSettings | None = None,
    ) -> None:
        self.tables, self.settings, self.labels = (
            tables,
            settings or SearchSettings(),
            Labels(len(tables.units)),
        )
        if transducer is not None:
            self.transducer = transducer
        self.inventory = Inventory(tables.language.phones())
        self.closures = closures(self.inventory)
        self.substitutes = substitute_phones(self.inventory, tables.units.kind[tables.units.usable])
        self.costs = TargetCosts(tables.units, tables.precisions, tables.weights)
        self.joins = JoinCosts(tables.units, tables.codebooks, tables.precisions.join, tables.weights)
        names = self.inventory.names
        self.missing_phones = [name for phone, name in enumerate(names) if self.substitutes[phone] != phone]
        self.half_phones = [f"{name}.{half}" for name in names for half in (1, 2)]  # a name for each kind

    @cached_property
    def transducer(self) -> pywrapfst.Fst:
        return to_fst(unit_transducer(self.joins))

    @cached_property
    def word_index(self) -> WordIndex:
        return WordIndex(self.tables.words, self.tables.units.usable)

    @cached_property
    def sonorant(self) -> Bools:
        """Which kinds of unit can carry a tune: by their features, or as they are nearly always voiced."""
        units, kinds = self.tables.units, len(self.half_phones)
        step = len(units) // _UNITS_SAMPLED + 1 | 1
        kind = units.kind[::step]
        voiced = np.bincount(kind, units.features[::step, BODY.start + VOICING] > 0, kinds)
        listed = np.repeat([bool(_SONORANTS & features) for features in self.inventory.features], HALVES)
        return listed | (voiced > _NEARLY_ALWAYS * np.bincount(kind, minlength=kinds))

    @cached_property
    def beam_decoder(self) -> "BeamDecoder":
        from wfst_tts.selection.beam import BeamDecoder  # it needs numba, which is slow to import

        return BeamDecoder(self.costs, self.joins)

    def targets(self, *utterances: Utterance) -> Targets:
        """The half-phones of each string in turn, with a substitute for any that the voice lacks."""
        contexts, lengths = self.inventory.joined_contexts([(u.words, u.sentence_type) for u in utterances])
        if self.missing_phones:
            contexts[:, PHONE_COLUMNS] = self.substitutes[contexts[:, PHONE_COLUMNS]]
        return string_targets(contexts, lengths)

    def warn_of_substitutes(self, utterance: Utterance) -> None:
        if not self.missing_phones:
            return
        names = self.inventory.names
        for symbol in utterance.phones:
            if (missing := self.inventory.phones.split(symbol)[0]) in self.missing_phones:
                nearest = names[self.substitutes[self.inventory.ids[missing]]]
                warn(f"the voice has no {missing}, so it says {nearest}")
