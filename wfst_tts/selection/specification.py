"""The target specification: all that is decided about a sentence before its units are searched for."""

from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import record
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.prediction import Prediction


@record
class Specification:
    """An utterance that is silent, or is for the vocoder, needs no units and so has nothing else."""

    utterance: Utterance
    prediction: Prediction | None = None
    candidates: Candidates | None = None
    constraint: Constraint | None = None
