"""A voice as data: everything but its audio and its compiled unit transducer."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from wfst_tts.arrays import Ints, record
from wfst_tts.hmm.models import Models
from wfst_tts.hmm.questions import Questions
from wfst_tts.phones import PhoneSet
from wfst_tts.selection.candidates import Clusters, Shortlists
from wfst_tts.selection.costs import Precisions
from wfst_tts.selection.network import Network
from wfst_tts.selection.predictor import Predictor
from wfst_tts.selection.units import Scale, Units
from wfst_tts.selection.weights import Weights

RATES = 8000, 48_000  # the lowest and the highest
MOST_PHONES = 255  # contexts are stored as bytes
MOST_CODES = 2048


@record
class Recordings:
    """The recordings, which lie end to end in the voice's audio."""

    rate: int
    names: list[str]
    texts: list[str]
    first: Ints  # (recordings + 1,) samples
    mark_steps: Ints  # samples from each pitch mark to the next, from sample 0

    @cached_property
    def marks(self) -> Ints:
        return self.mark_steps.cumsum(dtype=np.int64)

    def holding(self, samples: Ints) -> Ints:
        """The recording that each sample of the voice's audio lies in."""
        return np.minimum(np.searchsorted(self.first, samples, side="right"), len(self.names)) - 1


@dataclass(frozen=True)
class Language:
    """The voice's phones, and the pack that read its transcripts, if one did."""

    pack: str | None
    features: dict[str, list[str]]
    aliases: dict[str, str]

    @classmethod
    def of(cls, pack: str | None, phones: PhoneSet) -> "Language":
        return cls(pack, {name: sorted(f) for name, f in phones.features.items()}, dict(phones.aliases))

    def phones(self) -> PhoneSet:
        return PhoneSet({name: frozenset(features) for name, features in self.features.items()}, self.aliases)


@record
class Tables:
    language: Language
    recordings: Recordings
    units: Units
    scale: Scale
    precisions: Precisions
    weights: Weights
    network: Network
    questions: Questions
    clusters: Clusters
    models: Models
    predictor: Predictor
    preselection: Shortlists
    patterns: list[str]  # what some of the recordings say, from which training text is made
    usual_cost: float  # of one target on a best path, so that wordings of any length compete fairly
