"""The search: Target ∘ Clusters laid out as a transducer, OpenFst's composition, and its shortest paths."""

from collections.abc import Callable, Iterable

import numpy as np
import pywrapfst

from wfst_tts.errors import OptionError, VoiceError
from wfst_tts.fst.layout import Machine, from_fst, paths, to_fst
from wfst_tts.runtime import mapping
from wfst_tts.runtime.arrays import Floats, Ints, distinct, record
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.codebooks import Codebooks
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.unit_transducer import Labels

DISJOINTED = "the voice's units do not join up, so it is damaged; copy or build it again"


@record
class UnitPath:
    """The targets along one path, the unit for each, and the total cost."""

    targets: Ints
    units: Ints
    cost: float
    steps: Floats | None = None  # what reaching and saying each unit adds to it, if OpenFst found the path


def target_transducer(
    targets: Targets, candidates: Candidates, codebooks: Codebooks, earlier: int = 0
) -> pywrapfst.Fst:
    """Target ∘ Clusters: target t (label `earlier` + t + 1) to its candidates, at their target costs.

    A candidate is offered directly, for the unit recorded before it, and after the join label and its code.
    """
    rows, places = (candidates.costs < np.inf).nonzero()
    units, costs = candidates.units[rows, places], candidates.costs[rows, places]
    labels, source = Labels(len(codebooks.codes)), targets.source[rows]
    points = int(targets.target.max()) + 1  # each has a state after a join, and one after a unit
    wanted = source * len(codebooks) + mapping.take(codebooks.codes, units)[:, 0]
    offers = distinct(wanted)
    joined, code = np.divmod(offers, len(codebooks))
    point, coded = np.arange(points), np.arange(2 * points, 2 * points + len(offers))
    final = np.full(2 * points + len(offers) + 1, np.inf)
    final[-1] = 0
    said = points + targets.target[rows], earlier + rows + 1, labels.of_units(units), costs
    machine = Machine.of(
        final,
        (joined, coded, 0, labels.of_codes(code), 0.0),
        (points - 1, len(final) - 1, 0, labels.end, 0.0),
        (points + source, *said),
        (points + point, point, 0, labels.join, 0.0),
        (2 * points + offers.searchsorted(wanted), *said),
    )
    return to_fst(machine, "olabel")


def compose(
    target: pywrapfst.Fst,
    units: pywrapfst.Fst,
    constraint: Constraint | None = None,
    word_of: Callable[[int], str] = lambda target: "",
) -> pywrapfst.MutableFst:
    """The lattice of every way to say the targets. If a constraint allows none, the error names a word."""
    lattice = pywrapfst.compose(target, units, compose_filter="trivial", connect=False)
    if not constraint:
        return lattice
    if (allowed := pywrapfst.compose(lattice, constraint.acceptor)).start() >= 0:
        return allowed
    word = word_of(constraint.first_refused(lattice))
    raise OptionError(
        f"the constraint accepts no way to say {repr(word) if word else 'a sentence'}; it must let each "
        "sentence through from pause to pause, and can force only units that have the sentence's phones"
    )


def best_path(lattice: pywrapfst.Fst, labels: Labels, constraint: Constraint | None = None) -> UnitPath:
    """The shortest path of a result of `compose`. Only a constraint can give that a cycle."""
    return best_paths([lattice], labels, acyclic=not constraint)[0]


def best_paths(lattices: Iterable[pywrapfst.Fst], labels: Labels, acyclic: bool) -> list[UnitPath]:
    """That of each. They are found sooner if the lattices are known to be `acyclic`."""
    shortest = [pywrapfst.shortestpath(each, queue_type="top" if acyclic else "auto") for each in lattices]
    found = [path for each in shortest if (path := unit_path(each, labels))]
    if len(found) < len(shortest):
        raise VoiceError(DISJOINTED)
    return found


def unit_path(shortest: pywrapfst.Fst, labels: Labels) -> UnitPath | None:
    """What a result of `shortestpath` says, if it has a path."""
    best = from_fst(shortest)
    for cost, arcs in paths(best):
        speaks = best.olabel[arcs] > 0
        spoken = arcs[speaks]
        # What follows the last unit goes to the first, which has no join of its own.
        step = (speaks.cumsum() - speaks) % max(len(spoken), 1)
        steps = np.bincount(step, best.weight[arcs], len(spoken)).astype(float, copy=False)
        return UnitPath(best.ilabel[spoken] - 1, labels.units(best.olabel[spoken]), cost, steps)
    return None


def best_strings(lattice: pywrapfst.MutableFst, count: int) -> list[tuple[float, Ints]]:
    """The cost and the labels of each of the `count` best distinct output strings. The lattice is changed."""
    acceptor = lattice.connect().project("output").rmepsilon()
    best = from_fst(pywrapfst.shortestpath(acceptor, nshortest=count, unique=True))
    return [(cost, best.olabel[arcs[best.olabel[arcs] > 0]]) for cost, arcs in paths(best)]
