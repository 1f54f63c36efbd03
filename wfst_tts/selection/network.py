"""The unit transducer of Bulyko and Ostendorf (2001), section 4, in a topology that composes quickly.

    start --u/Enter(u)--> unit u --(u+1)/0--> unit u+1, if they were recorded together
    unit u --join/Sright(u)--> leaving code i --code j/C(i,j)--> entering code j --v/Sleft(v)--> unit v

A leaving code is final, with weight Exit(i). Unit labels lie on the arcs into the units and code labels
on the table's arcs, so composition visits only the units and codes that a target offers.
"""

import numpy as np

from wfst_tts.arrays import Floats, Ints, record
from wfst_tts.fst.layout import Machine
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.selection.units import HALVES, Units
from wfst_tts.selection.weights import Weights

JOIN_LABEL = 1
FIRST_CODE_LABEL = 2


@record
class Network:
    """The VQ concatenation network and the units' links to it. Each kind of cost has a mean of 1."""

    codes: Ints  # (units, 2) of the left and right boundary frames
    splicing: Floats  # (units, 2) left and right
    concatenation: Floats  # (codes, codes)
    silence: Floats  # (codes,) distance to the mean silent frame

    @property
    def first_unit_label(self) -> int:
        return FIRST_CODE_LABEL + len(self.silence)


def cutting_costs(network: Network, units: Units, weights: Weights) -> Floats:
    """(units, 2) what a join at each unit's left and right edge costs, whatever it is joined to."""
    costs = network.splicing.astype(np.float32) * (weights.splicing / 2)
    costs[:, 1] += np.where(units.kind % HALVES, weights.phone_edge_join, weights.mid_phone_join)
    costs[units.kind == HALVES * PAUSE_ID, 1] = costs[units.kind == HALVES * PAUSE_ID + 1, 0] = 0
    return costs


def unit_transducer(network: Network, units: Units, weights: Weights) -> Machine:
    """Unit, code and join labels to unit labels, in at most 4 * units + codes ** 2 arcs."""
    count, codes = len(units), len(network.silence)
    code = np.arange(codes)
    leaving, entering, state = 1 + code, 1 + codes + code, 1 + 2 * codes + np.arange(count)
    label = network.first_unit_label + np.arange(count)
    left, right = network.codes.T
    cutting = cutting_costs(network, units, weights)
    silence, table = network.silence.astype(np.float32), network.concatenation.astype(np.float32)
    before = np.flatnonzero(units.continued)
    final = np.full(1 + 2 * codes + count, np.inf)
    final[leaving] = weights.exit * silence
    return Machine.of(
        final,
        (0, state, label, label, weights.enter * silence[left]),
        (state[before], state[before + 1], label[before + 1], label[before + 1], 0.0),
        (state, leaving[right], JOIN_LABEL, 0, cutting[:, 1]),
        (leaving[:, None], entering, FIRST_CODE_LABEL + code, 0, weights.concatenation * table),
        (entering[left], state, label, label, cutting[:, 0]),
    )
