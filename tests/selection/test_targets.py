"""A lattice's targets against those of each of its paths, taken one at a time."""

import numpy as np
import pytest

from wfst_tts.linguistic.contexts import Column, Inventory
from wfst_tts.linguistic.lattice import Arc, Mark, Pause, Sentence, SentenceType, Word
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.selection.substitutes import substitute_phones
from wfst_tts.selection.targets import lattice_targets, string_targets

FEATURES = {"A": "vowel low", "I": "vowel high", "T": "stop", "D": "stop voiced", "S": "fricative"}
INVENTORY = Inventory(PhoneSet({name: frozenset(f.split()) for name, f in FEATURES.items()}))
KNOWN = [Column.PHONE, Column.LEFT, Column.RIGHT, Column.STRESS, Column.PHONES_BEFORE_IN_WORD]


def random_sentence(random):
    def word():
        return Word("w", tuple(random.choice(["A1", "I0", "T", "S"], random.integers(1, 4)).tolist()))

    arcs = []
    for source in range(5):
        for target in (source + 1, *random.integers(source + 1, 6, random.integers(0, 2)).tolist()):
            token = [word(), word(), word(), Pause(0.2), Mark("m"), None][random.integers(6)]
            arcs.append(Arc(source, target, word() if source == 0 else token, float(random.random())))
    return Sentence(tuple(arcs))


def walks(sources, targets, state, end):
    if state == end:
        yield []
    for arc in np.flatnonzero(np.array(sources) == state):
        yield from ([arc, *rest] for rest in walks(sources, targets, targets[arc], end))


def signature(targets, path):
    return tuple((targets.kind[t], *targets.contexts[targets.phone[t], KNOWN]) for t in path)


def signature_of(arcs):
    utterance = Utterance.of([arc.token for arc in arcs if arc.token], SentenceType.STATEMENT)
    targets = string_targets(*INVENTORY.joined_contexts([(utterance.words, utterance.sentence_type)]))
    return signature(targets, range(len(targets)))


@pytest.mark.parametrize("seed", range(40))
def test_a_lattice_holds_each_path_in_its_own_contexts_at_its_own_weight(seed):
    sentence = random_sentence(np.random.default_rng(seed))
    expected, found = {}, {}
    for walk in walks(*list(zip(*sentence.arcs, strict=True))[:2], 0, sentence.final):
        arcs = [sentence.arcs[at] for at in walk]
        key = signature_of(arcs)
        expected[key] = min(expected.get(key, np.inf), sum(arc.weight for arc in arcs))

    targets, commits = lattice_targets(sentence, INVENTORY, np.arange(len(INVENTORY.names)))
    for path in walks(targets.source, targets.target, 0, targets.target.max()):
        key = signature(targets, path)
        assert signature_of([sentence.arcs[arc] for t in path for arc in commits[t]]) == key
        found[key] = min(found.get(key, np.inf), targets.weight[path].sum())
    assert found == pytest.approx(expected)


def test_a_missing_phone_stands_down_to_the_most_similar():
    recorded = [INVENTORY.ids[name] for name in ("pau", "A", "T", "S")]
    chosen = substitute_phones(
        INVENTORY, np.array([2 * phone + half for phone in recorded for half in (0, 1)])
    )
    said = {name: INVENTORY.names[chosen[phone]] for name, phone in INVENTORY.ids.items()}
    assert said == {"pau": "pau", "A": "A", "I": "A", "T": "T", "D": "T", "S": "S"}
