"""The Context machine: allophones to the clusters of their two halves.

    state --allophone : first half's cluster--> middle --ε : second half's cluster--> state

Between two words, a state is the pair of phones that meet there: the second is guessed, and a wrong guess
leads nowhere. Inside a word, a state is the guess of whether a pause follows the word.

A path starts in the middle of a pause and ends in the middle of one, whether or not the input has pauses at
its ends. A run of pauses is one pause.
"""

import numpy as np

from wfst_tts.fst.layout import Machine
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.runtime.arrays import Ints
from wfst_tts.voice.export.allophones import OWN, PAUSE_LABEL, Allophones, Alphabet

_START, _END, _INSIDE, _INSIDE_LAST_WORD, _BETWEEN = range(5)


def context_machine(alphabet: Alphabet) -> Machine:
    """Allophones to clusters (cluster c is label c + 1), at no cost."""
    pause = alphabet.groups[0]
    phones = int(pause.left.max()) + 1
    spoken = np.setdiff1d(pause.left, [PAUSE_ID])

    def between(left: Ints | int, right: Ints | int) -> Ints:
        return _BETWEEN + np.asarray(left) * phones + right

    def whole_phones(group: Allophones) -> list[Ints]:
        """Source, target, allophone and two clusters, for each context but the ends of a sentence."""
        source = np.where(group.left == OWN, _INSIDE + group.last_word, between(group.left, group.phone))
        target = np.where(group.right == OWN, _INSIDE + group.last_word, between(group.phone, group.right))
        inner = (group.phone != PAUSE_ID) | ((group.left != PAUSE_ID) & (group.right != PAUSE_ID))
        columns = np.broadcast_arrays(
            source, target, group.labels[:, None], *group.clusters.transpose(2, 0, 1)
        )
        return [column[:, inner].astype(np.int32).ravel() for column in columns]

    source, target, label, first, second = map(
        np.concatenate, zip(*map(whole_phones, alphabet.groups), strict=True)
    )
    states = _BETWEEN + phones**2
    middles, middle = np.unique(second.astype(np.int64) * states + target, return_inverse=True)
    second, target = np.divmod(middles, states)
    opening = (pause.left == PAUSE_ID) & (pause.right != PAUSE_ID)
    closing = (pause.left != PAUSE_ID) & (pause.right == PAUSE_ID)
    # Each run of pauses has one path: its surplus is read after the arcs that say it.
    paused = np.append(between(PAUSE_ID, spoken), _END)
    final = np.full(states + len(middles), np.inf)
    final[_END] = 0
    return Machine.of(
        final,
        (_START, between(PAUSE_ID, pause.right[opening]), 0, pause.clusters[0, opening, 1] + 1, 0.0),
        (source, states + middle, label, first + 1, 0.0),
        (states + np.arange(len(middles)), target, 0, second + 1, 0.0),
        (between(pause.left[closing], PAUSE_ID), _END, 0, pause.clusters[0, closing, 0] + 1, 0.0),
        (paused, paused, PAUSE_LABEL, 0, 0.0),
    )
