"""How far the search's paths lie above the exact optimum, which is what quantising the joins loses.

    python -m benchmarks.optimum --voice slt.voice

Both paths are over the same candidates, and both are measured with exact join costs.
"""

import numpy as np

from benchmarks import harness
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.join_costs import JoinCosts
from wfst_tts.synthesis import select, specify
from wfst_tts.voice.loading import open_voice

HEADER = "Codes", "Table arcs", "Candidates a target", "Mean cost", "Exact optimum", "Above it"


def exact_optimum(units: Ints, own: Floats, joins: JoinCosts) -> float:
    """Viterbi's algorithm over (targets, width) units and their target costs."""
    entering, leaving = joins.ends(units[0], units[-1])
    total = entering + own[0]
    for step, costs in zip(joins.exact(units[:-1], units[1:]), own[1:], strict=True):
        total = (total[:, None] + step).min(axis=0) + costs
    return float((total + leaving).min())


def main() -> None:
    args = harness.arguments(__doc__).parse_args()
    database, options = open_voice(args.voice).database, Options()
    found = best = 0.0
    widths: list[int] = []
    for sentence in (sentence for line in harness.analysed(args.sentences) for sentence in line):
        specification = specify(database, sentence, options)
        if (path := select(database, specification, options)) and (offered := specification.candidates):
            chosen = np.where(offered.units == path.units[:, None], offered.costs, np.inf)
            found += exact_optimum(offered.units, chosen, database.joins)
            best += exact_optimum(offered.units, offered.costs, database.joins)
            widths += (offered.costs < np.inf).sum(axis=1).tolist()
    arcs = sum(table.size for table in database.joins.concatenation)
    sizes = f"{len(database.tables.codebooks):,}", f"{arcs:,}", f"{np.mean(widths):.1f}"
    costs = f"{found / len(widths):.3f}", f"{best / len(widths):.3f}", f"{found / best - 1:.1%}"
    harness.print_table(HEADER, [(*sizes, *costs)])


if __name__ == "__main__":
    main()
