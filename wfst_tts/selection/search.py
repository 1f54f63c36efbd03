"""The search: OpenFst's composition and shortest path, and exact join costs on what survives pruning."""

import numpy as np
import pywrapfst

from wfst_tts.arrays import Floats, Ints, record
from wfst_tts.fst.layout import Machine, from_fst, paths, to_fst
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.costs import Costs
from wfst_tts.selection.network import FIRST_CODE_LABEL, JOIN_LABEL, Network
from wfst_tts.selection.targets import Targets


@record
class Path:
    """The targets along one path, the unit for each, and the total cost."""

    targets: Ints
    units: Ints
    cost: float


def target_machine(targets: Targets, candidates: Candidates, network: Network) -> Machine:
    """Target ∘ Clusters: target t (label t + 1) to the labels of the unit transducer.

    Each state loops on the join label and on the codes by which its candidates are entered.
    """
    rows, places = np.nonzero(candidates.costs < np.inf)
    units, source = candidates.units[rows, places], targets.source[rows]
    final = np.full(targets.target.max() + 1, np.inf)
    final[-1] = 0
    offered = np.zeros((len(final), network.first_unit_label), bool)
    offered[source, FIRST_CODE_LABEL + network.codes[units, 0].astype(np.intp)] = True
    offered[:, JOIN_LABEL] = True
    state, label = np.divmod(np.flatnonzero(offered), offered.shape[1])
    return Machine.of(
        final,
        (state, state, 0, label, 0.0),
        (
            source,
            targets.target[rows],
            rows + 1,
            units + network.first_unit_label,
            candidates.costs[rows, places],
        ),
    )


def compose(target: Machine, transducer: pywrapfst.Fst) -> pywrapfst.MutableFst:
    """The lattice of every way to say the targets with their candidates."""
    return pywrapfst.compose(to_fst(target, "olabel"), transducer, compose_filter="trivial", connect=False)


def shortest_paths(lattice: pywrapfst.Fst, network: Network, count: int = 1) -> list[Path]:
    """The best paths of a lattice from targets to units, cheapest first."""
    best = from_fst(pywrapfst.shortestpath(lattice, nshortest=count))
    found = []
    for cost, arcs in paths(best):
        spoken = arcs[best.olabel[arcs] > 0]
        found.append(Path(best.ilabel[spoken] - 1, best.olabel[spoken] - network.first_unit_label, cost))
    return found


def survivors(lattice: pywrapfst.Fst, candidates: Candidates, network: Network, beam: float) -> Candidates:
    """The candidates on paths that cost at most `beam` more than the best."""
    pruned = from_fst(pywrapfst.prune(lattice, weight=beam))
    spoken = pruned.olabel > 0
    if not spoken.any():
        return Candidates(candidates.units, np.full_like(candidates.costs, np.inf))
    stride = np.int64(candidates.units.max()) + 1
    kept = np.sort((pruned.ilabel[spoken] - 1) * stride + (pruned.olabel[spoken] - network.first_unit_label))
    offered = np.arange(len(candidates.units))[:, None] * stride + candidates.units
    alive = kept.take(np.searchsorted(kept, offered), mode="clip") == offered
    weights: Floats = np.where(alive, candidates.costs, np.float32(np.inf))
    return Candidates(candidates.units, weights).best(int((weights < np.inf).sum(axis=1).max()))


def exact_lattice(candidates: Candidates, costs: Costs) -> pywrapfst.Fst:
    """A string's candidates, each joined to each of the next at its own cost rather than its code's."""
    count, width = candidates.units.shape
    state = 1 + np.arange(count * width).reshape(count, width)
    label = candidates.units + costs.network.first_unit_label
    entering, leaving = costs.ends(candidates.units[0], candidates.units[-1])
    alive = candidates.costs < np.inf
    step, before, after = np.nonzero(alive[:-1, :, None] & alive[1:, None])
    weight = costs.joins(candidates.units)[step, before, after] + candidates.costs[step + 1, after]
    final = np.full(1 + state.size, np.inf)
    final[state[-1]] = leaving
    first = alive[0]
    return to_fst(
        Machine.of(
            final,
            (0, state[0, first], 1, label[0, first], (entering + candidates.costs[0])[first]),
            (state[step, before], state[step + 1, after], step + 2, label[step + 1, after], weight),
        )
    )
