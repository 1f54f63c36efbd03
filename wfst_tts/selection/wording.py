"""The first pass, which chooses among a lattice's wordings, since a trajectory needs one string."""

from collections import defaultdict
from dataclasses import replace

import numpy as np
import pywrapfst

from wfst_tts.errors import VoiceError
from wfst_tts.fst.layout import from_fst, to_fst, to_pynini
from wfst_tts.linguistic.lattice import Sentence, Token, Word
from wfst_tts.selection import search
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import predict
from wfst_tts.selection.preselection import preselect, widened
from wfst_tts.selection.stretches import with_stretches
from wfst_tts.selection.sublattice import open_parts
from wfst_tts.selection.targets import lattice_targets


def choose_wording(
    database: UnitDatabase, sentence: Sentence, constraint: Constraint | None = None
) -> list[Token]:
    """The words and pauses on the path that the voice says best."""
    if not _has_choices(sentence):
        return sentence.first_choice()
    searched, numbers = _narrowed(sentence, constraint)
    passed_over = set(numbers) - {numbers[arc] for arc in best_arcs(database, searched, constraint)[0]}
    return [arc.token for at, arc in enumerate(sentence.arcs) if arc.token and at not in passed_over]


def best_arcs(
    database: UnitDatabase, sentence: Sentence, constraint: Constraint | None = None
) -> tuple[list[int], float]:
    """The arcs of the best path, and its cost."""
    lattice, commits = _lattice(database, sentence, constraint)
    path = search.best_path(lattice, database.labels, constraint)
    return [arc for target in path.targets for arc in commits[target]], path.cost


def ranked_wordings(
    database: UnitDatabase, sentence: Sentence, count: int, constraint: Constraint | None = None
) -> list[tuple[float, tuple[str, ...]]]:
    """The cost and the words of each of the `count` best strings of words, each as it is best pronounced."""
    sentence = with_stretches(sentence, database.word_index)
    if not _has_choices(sentence):
        return [(0.0, tuple(token.text for token in sentence.first_choice() if isinstance(token, Word)))]
    searched, numbers = _narrowed(sentence, constraint)
    lattice, commits = _lattice(database, searched, constraint)
    # A word that the narrowed lattice leaves out is on every path, and goes with the word before it,
    # which is on every path too.
    kept, leading = set(numbers), list[str]()
    said, last = {}, leading
    for at, arc in enumerate(sentence.arcs):
        if isinstance(arc.token, Word):
            if at in kept:
                said[at] = last = []
            last.append(arc.token.text)
    labels: dict[tuple[str, ...], int] = defaultdict(lambda: len(labels), {(): 0})
    spoken = (tuple(word for arc in arcs for word in said.get(numbers[arc], ())) for arcs in commits)
    words = np.array([0, *(labels[each] for each in spoken)])
    machine, texts = from_fst(lattice.connect()), list(labels)
    relabelled = to_pynini(to_fst(replace(machine, olabel=words[machine.ilabel])))
    if not (found := search.best_strings(relabelled, count)):
        raise VoiceError(search.DISJOINTED)
    return [(cost, (*leading, *(word for label in row for word in texts[label]))) for cost, row in found]


def _has_choices(sentence: Sentence) -> bool:
    return len(sentence.arcs) > sentence.final and any(isinstance(arc.token, Word) for arc in sentence.arcs)


def _narrowed(sentence: Sentence, constraint: Constraint | None) -> tuple[Sentence, list[int]]:
    """A constraint with states may ask for units anywhere in the sentence, so it must see all of it."""
    if constraint and constraint.has_states:
        return sentence, list(range(len(sentence.arcs)))
    return open_parts(sentence)


def _lattice(
    database: UnitDatabase, sentence: Sentence, constraint: Constraint | None
) -> tuple[pywrapfst.MutableFst, list[tuple[int, ...]]]:
    """Every path's units at cluster costs, and the arcs of the sentence that each target commits to."""
    tables = database.tables
    targets, commits = lattice_targets(sentence, database.inventory, database.substitutes)
    prediction = predict(database, targets, "clusters")
    candidates = preselect(database, prediction, database.settings.wording_width)
    candidates = widened(database, prediction, candidates, constraint)
    # Without the mean cost taken off, the shortest wording would always win.
    prior = tables.weights.lattice * targets.weight - tables.mean_cost
    candidates = replace(candidates, costs=candidates.costs + prior[:, None])
    target = search.target_transducer(targets, candidates, tables.codebooks)

    def word_of(refused: int) -> str:
        tokens = (sentence.arcs[arc].token for arcs in commits[: refused + 1] for arc in arcs)
        return ["", *(token.text for token in tokens if isinstance(token, Word))][-1]

    return search.compose(target, database.transducer, constraint, word_of), commits
