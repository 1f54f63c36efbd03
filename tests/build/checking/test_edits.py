"""Each edit's gain, beside aligning the edited words afresh."""

import numpy as np
import pytest

from wfst_tts.build.alignment.graphs import density_count, string_graph
from wfst_tts.build.alignment.viterbi import best_states
from wfst_tts.build.checking.edits import edits
from wfst_tts.linguistic.contexts import Inventory
from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PhoneSet


def test_a_skip_gains_what_aligning_without_the_words_does():
    inventory = Inventory(PhoneSet(dict.fromkeys("abc", frozenset())))
    words = [None, Word("ab", ("a", "b")), Word("c", ("c",)), Word("ba", ("b", "a")), None]
    costs = np.random.default_rng(0).uniform(0, 9, (60, density_count(inventory))).astype(np.float32)

    def cost(string):
        graph = string_graph(string, inventory)
        return costs[
            np.arange(60), graph.density[best_states(graph, costs, graph.density.astype(np.intp))]
        ].sum()

    found = edits(words, inventory, costs, np.full(60, 1e3, np.float32))
    assert {(edit.first, edit.end) for edit in found} >= {(1, 2), (2, 2), (1, 4)}
    for edit in found:
        assert edit.gain == pytest.approx(
            cost(words) - cost(words[: edit.first] + words[edit.end :]), abs=0.01
        )
