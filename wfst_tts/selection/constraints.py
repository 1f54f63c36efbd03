"""A user's own acceptor of units, composed after the unit transducer, and the candidates that it needs."""

from dataclasses import replace

import numpy as np
import pywrapfst

from wfst_tts.errors import OptionError
from wfst_tts.fst.layout import Machine, from_fst, has_negative_cycle, to_fst
from wfst_tts.runtime.arrays import Floats
from wfst_tts.selection.candidates import Candidates, weigh
from wfst_tts.selection.target_costs import TargetCosts
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.unit_transducer import Labels

_MIXER = np.uint64(0x9E3779B97F4A7C15)


class Constraint:
    """`bias` is the least that the acceptor charges for each unit, which is infinite if it never reads it.

    `named` are the units that it singles out by its states, as it does to force one.
    """

    def __init__(self, acceptor: pywrapfst.Fst, labels: Labels) -> None:
        machine = _checked(acceptor, labels)
        self.acceptor = to_fst(machine)
        self.has_states = len(machine.final) > 1
        arcs = np.flatnonzero(machine.ilabel)
        unit = labels.units(machine.ilabel[arcs])
        self.bias = np.full(labels.unit_count, np.inf, np.float32)
        np.minimum.at(self.bias, unit, machine.weight[arcs])
        # A unit's role is a hash of the pairs of states between which it leads.
        states = (machine.source[arcs].astype(np.uint64) << 32 | machine.target[arcs].astype(np.uint64)) + 1
        mixed, roles = states * _MIXER, np.zeros(labels.unit_count, np.uint64)
        np.add.at(roles, unit, mixed ^ mixed >> 29)
        kinds, counts = np.unique(roles, return_counts=True)
        self.named = np.flatnonzero((roles != kinds[counts.argmax()]) & (self.bias < np.inf))

    @classmethod
    def of(cls, acceptor: pywrapfst.Fst | None, labels: Labels) -> "Constraint | None":
        return None if acceptor is None else cls(acceptor, labels)

    def first_refused(self, lattice: pywrapfst.Fst) -> int:
        """In a lattice that it refuses, the target after the one with which it comes nearest to accepting."""
        machine = from_fst(self.acceptor)
        counting = replace(machine, weight=(machine.ilabel > 0).astype(np.float32), olabel=machine.target + 1)
        counter = to_fst(replace(counting, final=np.where(machine.final < np.inf, 0, np.inf)))
        to_go = np.full(len(machine.final), np.inf)
        distances = pywrapfst.shortestdistance(counter, reverse=True)
        to_go[: len(distances)] = [float(distance) for distance in distances]
        reached = from_fst(pywrapfst.compose(lattice, counter, connect=False))
        read = (reached.ilabel > 0) & (reached.olabel > 0)
        following, left = reached.ilabel[read], to_go[reached.olabel[read] - 1]
        return int(following[left == left.min()].max()) if read.any() else 0

    def widen(
        self, found: Candidates, targets: Targets, target_features: Floats, costs: TargetCosts
    ) -> Candidates:
        """Add the named units, and where the acceptor would rather have others than those found, its best."""
        width, kinds = found.units.shape[1], costs.units.kind
        rows = []
        for at, (kind, usual) in enumerate(zip(targets.kind.tolist(), found.units, strict=True)):
            rows.append([usual, self.named[kinds[self.named] == kind]])
            units, [own] = costs.every_target(
                kind, target_features[at, None], targets.context_features[at, None]
            )
            if self.bias[usual].max() > self.bias[units].min():
                rows[-1].append(units[np.argsort(own + self.bias[units], kind="stable")[:width]])
        offered = [np.concatenate(row) for row in rows]
        most = max(map(len, offered))
        return weigh(np.array([np.resize(row, most) for row in offered]), targets, target_features, costs)


def _checked(acceptor: pywrapfst.Fst, labels: Labels) -> Machine:
    if not isinstance(acceptor, pywrapfst.Fst) or acceptor.arc_type() != "standard":
        raise OptionError("a constraint must be an FST with standard (tropical) arcs")
    machine = from_fst(acceptor)
    if machine.start < 0:
        raise OptionError("the constraint is empty, so it accepts nothing")
    if (machine.ilabel != machine.olabel).any():
        raise OptionError("a constraint must be an acceptor of units, not a transducer; project it first")
    if (stray := machine.ilabel[(machine.ilabel < 0) | (machine.ilabel > labels.unit_count)]).size:
        raise OptionError(f"the constraint reads label {stray[0]}, which is no unit of this voice")
    if not (np.append(machine.weight, machine.final) > -np.inf).all():
        raise OptionError("the constraint has a weight that is not a number, or is minus infinity")
    if has_negative_cycle(machine):
        raise OptionError("the constraint has a cycle of epsilons of negative weight, so no path is shortest")
    return machine
