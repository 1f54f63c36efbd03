"""The first words of a long sentence, searched ahead of the rest so that speech can start at once.

They are predicted in the context of the whole sentence, with a word or so to spare. The whole sentence then
takes over their targets, with a penalty at the last of them on every unit but the one that was chosen. The
best way to that unit is the one already spoken, so the whole sentence's shortest path begins with it.
"""

from dataclasses import replace

import numpy as np

from wfst_tts.linguistic.lattice import Arc, Pause, Sentence, Word
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.intonation import Intonation
from wfst_tts.selection.prediction import intoned, predict
from wfst_tts.selection.preselection import preselect
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.targets import string_targets
from wfst_tts.selection.units import HALVES
from wfst_tts.selection.wording import choose_wording

# In phones, pauses among them.
LONG_SENTENCE = 40
_WINDOW = 14  # at least
_UNSETTLED = 3  # at the window's end, where the search cannot see what follows
# More than any join could save, and yet finite, so that a user's own machine may ban the chosen unit.
_PENALTY = 500.0


def split_opening(
    database: UnitDatabase, sentence: Sentence, options: Options
) -> tuple[Specification, Sentence] | None:
    """The opening, and the sentence with its wording decided that far. None if it needs no opening."""
    if options.method == "hmm" or options.decoder == "beam" or options.constraint is not None:
        return None
    if not (state := _window_end(sentence)):
        return None
    head = Sentence(tuple(arc for arc in sentence.arcs if arc.source < state), sentence.sentence_type)
    tokens = choose_wording(database, head)
    window = Utterance.of(tokens, sentence.sentence_type)
    if len(window.phones) < 2 * _UNSETTLED:  # it is all breaks
        return None
    shift = len(tokens) - state
    tail = (Arc(arc.source + shift, arc.target + shift, *arc[2:]) for arc in sentence.arcs[len(head.arcs) :])
    sentence = Sentence((*Sentence.of(tokens).arcs, *tail), sentence.sentence_type)

    contexts = database.targets(Utterance.of(sentence.first_choice(), sentence.sentence_type)).contexts
    targets = string_targets(np.vstack([contexts[: len(window.phones) - 1], contexts[-1:]]))
    prediction = intoned(database, predict(database, targets, options.target_costs), window)
    return Specification(window, prediction, preselect(database, prediction)), sentence


def settled(opening: Specification) -> int:
    """How many of the opening's targets the whole sentence keeps."""
    return HALVES * (len(opening.utterance.phones) - 1 - _UNSETTLED) - 1


def continuing(opening: Specification, path: UnitPath, whole: Specification) -> Specification:
    """The whole sentence's specification, changed so that its shortest path begins as the opening's does."""
    assert opening.prediction and opening.candidates and whole.prediction and whole.candidates
    kept, early, later = settled(opening), opening.candidates, whole.candidates
    units = np.vstack([early.units[:kept], later.units[kept:]])
    costs = np.vstack([early.costs[:kept], later.costs[kept:]])
    costs[kept - 1, units[kept - 1] != path.units[kept - 1]] += _PENALTY
    features = np.vstack([opening.prediction.features[:kept], whole.prediction.features[kept:]])
    count = len(features)
    intonation = Intonation(np.zeros((count, 3)), np.zeros((count, 3)), np.zeros(count, bool))
    for part, taken in (opening.prediction, slice(kept)), (whole.prediction, slice(kept, None)):
        for name, values in vars(part.intonation).items() if part.intonation else ():
            getattr(intonation, name)[taken] = values[taken]
    prediction = replace(whole.prediction, features=features, intonation=intonation)
    return Specification(whole.utterance, prediction, Candidates(units, costs))


def _window_end(sentence: Sentence) -> int | None:
    """In a long sentence, the first state that every path passes after enough phones.

    A pause there goes with the opening, since it carries the tune of the words before it.
    """
    fewest, furthest, end = {0: 0}, 0, None
    for source, target, token, _ in sentence.arcs:
        if end is None and source == furthest and fewest[source] >= _WINDOW and not isinstance(token, Pause):
            end = source
        phones = fewest[source] + (len(token.phones) if isinstance(token, Word) else isinstance(token, Pause))
        fewest[target], furthest = min(phones, fewest.get(target, phones)), max(furthest, target)
    return end if end and fewest[furthest] > max(LONG_SENTENCE, fewest[end] + _WINDOW) else None
