"""The unit transducer of Bulyko and Ostendorf (2001), section 4, in a topology that composes quickly.

    start --code j/Enter(j)--> entering code j --u/Sleft(u)--> unit u --(u+1)/0--> unit u+1, as recorded
    unit u --join/Sright(u)--> leaving code i --code j/C(i,j)--> entering code j
    leaving code i --end/Exit(i)--> start, which is final

Unit labels lie on the arcs into the units and code labels on the table's arcs, so composition visits only
the units and codes that a target offers.
"""

from typing import NamedTuple

import numpy as np

from wfst_tts.fst.layout import Machine
from wfst_tts.runtime.arrays import Ints
from wfst_tts.selection.join_costs import JoinCosts


class Labels(NamedTuple):
    """The transducer's alphabet: the units, then the join and end labels, then the codes.

    A unit's label is its number. Since 0 is OpenFst's epsilon, unit 0 takes the label after the last unit's.
    """

    unit_count: int

    @property
    def join(self) -> int:
        return self.unit_count + 1

    @property
    def end(self) -> int:
        return self.unit_count + 2

    def of_codes(self, codes: Ints) -> Ints:
        return codes.astype(np.int32) + (self.unit_count + 3)

    def of_units(self, units: Ints) -> Ints:
        return np.where(units == 0, self.unit_count, units)

    def units(self, labels: Ints) -> Ints:
        return np.where(labels == self.unit_count, 0, labels)


def unit_transducer(joins: JoinCosts) -> Machine:
    """Unit, code, join and end labels to unit labels, in at most 3 arcs a unit and the tables' entries."""
    count, codes, labels = len(joins.units), len(joins.codebooks), Labels(len(joins.units))
    left, right = joins.codebooks.codes.T
    code, unit = np.arange(codes), np.arange(count)
    leaving, entering, state, label = 1 + code, 1 + codes + code, 1 + 2 * codes + unit, labels.of_units(unit)
    # A shrunk voice has codes that no unit is left with.
    left_by, entered_by = np.flatnonzero(np.bincount(right)), np.flatnonzero(np.bincount(left))
    tables = []
    for first, table in zip(joins.codebooks.first.tolist(), joins.concatenation, strict=False):
        i, j = (used[(first <= used) & (used < first + len(table))] for used in (left_by, entered_by))
        costs = table[np.ix_(i - first, j - first)]
        tables.append((leaving[i, None], entering[j], labels.of_codes(j), 0, costs))
    enter, exit = joins.enter_and_exit
    before = np.flatnonzero(joins.units.continued)
    final = np.append(0, np.full(2 * codes + count, np.inf))
    return Machine.of(
        final,
        (0, entering[entered_by], labels.of_codes(entered_by), 0, enter[entered_by]),
        (entering[left], state, label, label, joins.splicing[:, 0]),
        (state[before], state[before + 1], label[before + 1], label[before + 1], 0.0),
        (state, leaving[right], labels.join, 0, joins.splicing[:, 1]),
        *tables,
        (leaving[left_by], 0, labels.end, 0, exit[left_by]),
    )
