import numpy as np

from wfst_tts.build.training.cutting import Segments
from wfst_tts.build.training.prominence import label_prominence
from wfst_tts.linguistic.contexts import PROMINENT, Column, Inventory
from wfst_tts.linguistic.lattice import SentenceType, Word
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.selection.units import BODY, FEATURES, LOG_F0


def test_words_that_are_higher_louder_and_longer_are_labelled_prominent():
    inventory = Inventory(PhoneSet({"m": frozenset({"nasal"}), "a": frozenset({"vowel"})}))
    contexts = inventory.contexts([None, *[Word("ma", ("m", "a1"))] * 12, None], SentenceType.STATEMENT)
    accented = np.concatenate([[0], np.repeat(np.arange(12) % 3 == 1, 2), [0]])
    features, nothing = np.zeros((len(contexts), 2, FEATURES)), np.zeros(len(contexts), int)
    features[:, :, BODY.start + LOG_F0] = (5.3 + 0.15 * accented - 0.01 * np.arange(len(contexts)))[:, None]
    features[:, :, BODY.start] = 0.4 * accented[:, None]
    undecided = nothing + 0.5
    segments = Segments(
        nothing, nothing, contexts, undecided, nothing, 12 + 6 * accented, nothing, features, nothing
    )
    labelled = label_prominence(segments).contexts
    assert ((labelled[:, Column.PROMINENCE] >= PROMINENT) == accented).all()
    assert labelled[1:-1:2, Column.PROMINENT_WORDS_AFTER].tolist() == [4, 3, 3, 3, 2, 2, 2, 1, 1, 1, 0, 0]
