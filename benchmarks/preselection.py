"""Nishizawa and Kawai's experiment: mean cost per unit against preselection width.

    python -m benchmarks.preselection --voice slt.voice --text training.txt

Without --text, the training sentences are the examples in Debian's wordnet-base.
"""

import re
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from benchmarks import harness
from wfst_tts.arrays import Ints
from wfst_tts.build.pool import Pool
from wfst_tts.build.preselection_training import Examples, TreeSettings, find_examples, train_preselection
from wfst_tts.planning import Plan, Planner, Settings
from wfst_tts.selection.candidates import Shortlists
from wfst_tts.selection.units import LOG_DURATION
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.textfiles import read_text
from wfst_tts.utterance import Utterance
from wfst_tts.voice.tables import Tables

WIDTHS = (5, 10, 20, 50, 100, 200)
HOURS = (0.5, 1.0, 3.0)
TREES = TreeSettings(smallest_leaf=16, width=max(WIDTHS))
WORDNET = Path("/usr/share/wordnet")
_FRAMES_AN_HOUR = 720_000


def wordnet_sentences() -> list[str]:
    glosses = "".join(path.read_text("latin-1") for path in sorted(WORDNET.glob("data.*")))
    found = sorted(set(re.findall(r'"((?:[A-Za-z\',]+ ){5,13}[a-z]+)"', glosses)))
    return [f"{found[at]}." for at in np.random.default_rng(0).permutation(len(found))]


def training(lines: Sequence[str], planner: Planner, plans: Sequence[Plan]) -> tuple[list[Utterance], float]:
    """Enough utterances for the most hours, and how many targets make an hour."""
    wanted = planner.tables.scale.from_steps(np.concatenate([plan.wanted for plan in plans]))
    an_hour = float(_FRAMES_AN_HOUR / np.exp(wanted[:, LOG_DURATION]).mean())
    front_end, utterances, targets = FrontEnd(), [], 0
    for line in lines:
        for utterance in harness.first_choices([list(front_end.sentences(line))]):
            utterances.append(utterance)
            targets += 2 * len(utterance.phones) - 2
        if targets >= an_hour * max(HOURS):
            return utterances, an_hour
    raise SystemExit(f"the training text makes only {targets / an_hour:.1f} of {max(HOURS)} hours")


def mean_cost(planner: Planner, plan: Plan, offered: Ints) -> float:
    """The paper's search: the preselected units and the successors of the beam, which is as wide."""
    costs, targets, width = planner.costs, plan.targets, offered.shape[1]
    beam, total = np.zeros(0, int), np.zeros(0)
    for step, row in enumerate(offered):
        successors = beam[costs.units.continued[beam]] + 1
        units = np.union1d(row, successors[costs.units.kind[successors] == targets.kind[step]])
        own = costs.target(units[None], plan.wanted[step, None], targets.traits[step, None])[0]
        if step:
            own += (total[:, None] + costs.joins_between(beam[None], units[None])[0]).min(axis=0)
        else:
            own += costs.ends(units, units)[0]
        kept = own.argsort()[:width]
        beam, total = units[kept], own[kept]
    return float((total + costs.ends(beam, beam)[1]).min())


def curve(planner: Planner, plans: Sequence[Plan], offered: Sequence[Ints]) -> list[float]:
    targets = sum(len(plan.targets) for plan in plans)
    pairs = list(zip(plans, offered, strict=True))
    return [
        sum(mean_cost(planner, plan, units[:, :width]) for plan, units in pairs) / targets for width in WIDTHS
    ]


def tree_curve(tables: Tables, trees: Shortlists, plans: Sequence[Plan]) -> list[float]:
    planner = Planner(replace(tables, preselection=trees), Settings(preselection_width=max(WIDTHS)))
    return curve(planner, plans, [planner.preselect(plan) for plan in plans])


def curves(
    tables: Tables, lines: Sequence[str], plans: Sequence[Plan]
) -> Iterator[tuple[str, Sequence[float]]]:
    planner = Planner(tables)
    yield "Online, by target cost", curve(planner, plans, planner.nearest(plans, max(WIDTHS)))
    utterances, an_hour = training(lines, planner, plans)
    everything = find_examples(tables, utterances, Pool())
    for hours in HOURS:
        some = Examples(*(getattr(everything, f.name)[: round(hours * an_hour)] for f in fields(Examples)))
        for name, examples in (
            ("Degradation", some),
            ("Target-cost", replace(some, degradation=some.excess)),
        ):
            trees = train_preselection(tables, examples, TREES, Pool())
            yield f"{name} trees, {hours:g} h", tree_curve(tables, trees, plans)


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--text", type=Path, help="training sentences, one a line")
    args = parser.parse_args()
    tables = harness.load(args.voice).tables
    lines = read_text(args.text).splitlines() if args.text else wordnet_sentences()
    plans = Planner(tables).plans(harness.first_choices(harness.analysed(args.sentences)))
    rows = ((name, *(f"{cost:.3f}" for cost in costs)) for name, costs in curves(tables, lines, plans))
    harness.print_table(("Width", *WIDTHS), rows)


if __name__ == "__main__":
    main()
