"""Nishizawa and Kawai's experiment: mean cost per unit against preselection width.

    python -m benchmarks.preselection --voice slt.voice --text training.txt

Without --text, the training sentences are the examples in Debian's wordnet-base.
"""

import argparse
import re
from collections.abc import Iterator, Sequence
from dataclasses import fields, replace
from pathlib import Path

import numpy as np

from benchmarks import harness
from wfst_tts.build.training.preselection import Examples, TreeSettings, find_examples, train_preselection
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Ints
from wfst_tts.runtime.pool import Pool
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.selection.database import SearchSettings, UnitDatabase
from wfst_tts.selection.prediction import Prediction, predict_each
from wfst_tts.selection.preselection import leaf_units, preselect_online
from wfst_tts.selection.units import LOG_DURATION
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.tables import Tables

WORDNET = Path("/usr/share/wordnet")
_FRAMES_AN_HOUR = 720_000


def wordnet_sentences() -> list[str]:
    glosses = "".join(path.read_text("latin-1") for path in sorted(WORDNET.glob("data.*")))
    found = sorted(set(re.findall(r'"((?:[A-Za-z\',]+ ){5,13}[a-z]+)"', glosses)))
    return [f"{found[at]}." for at in np.random.default_rng(0).permutation(len(found))]


def training(
    lines: Sequence[str], database: UnitDatabase, predictions: Sequence[Prediction], hours: float
) -> tuple[list[Utterance], float]:
    """Enough utterances for these hours, and how many targets make an hour."""
    target_features = database.tables.scale.dequantise(
        np.concatenate([prediction.features for prediction in predictions])
    )
    an_hour = float(_FRAMES_AN_HOUR / np.exp(target_features[:, LOG_DURATION]).mean())
    front_end, utterances, targets = FrontEnd(), [], 0
    for line in lines:
        for utterance in harness.first_choices([list(front_end.sentences(line))]):
            utterances.append(utterance)
            targets += 2 * len(utterance.phones) - 2
        if targets >= an_hour * hours:
            return utterances, an_hour
    raise SystemExit(f"the training text makes only {targets / an_hour:.1f} of {hours} hours")


def mean_cost(database: UnitDatabase, prediction: Prediction, offered: Ints) -> float:
    """The paper's search: the preselected units and the successors of the beam, which is as wide."""
    costs, targets, width = database.costs, prediction.targets, offered.shape[1]
    beam, total = np.zeros(0, int), np.zeros(0)
    for step, row in enumerate(offered):
        successors = beam[costs.units.continued[beam]] + 1
        units = np.union1d(row, successors[costs.units.kind[successors] == targets.kind[step]])
        own = costs.target(
            units[None], prediction.features[step, None], targets.context_features[step, None]
        )[0]
        if step:
            own += (total[:, None] + database.joins.quantised(beam[None], units[None])[0]).min(axis=0)
        else:
            own += database.joins.ends(units, units)[0]
        kept = own.argsort()[:width]
        beam, total = units[kept], own[kept]
    return float((total + database.joins.ends(beam, beam)[1]).min())


def curve(
    database: UnitDatabase, predictions: Sequence[Prediction], offered: Sequence[Ints], widths: list[int]
) -> list[str]:
    targets = sum(len(prediction.targets) for prediction in predictions)
    pairs = list(zip(predictions, offered, strict=True))
    costs = (
        sum(mean_cost(database, prediction, units[:, :width]) for prediction, units in pairs)
        for width in widths
    )
    return [f"{cost / targets:.3f}" for cost in costs]


def rows(tables: Tables, lines: Sequence[str], args: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    database, widest = UnitDatabase(tables), max(args.widths)
    predictions = predict_each(database, harness.first_choices(harness.analysed(args.sentences)))
    yield (
        "Online, by target cost",
        *curve(database, predictions, preselect_online(database, predictions, widest), args.widths),
    )
    utterances, an_hour = training(lines, database, predictions, max(args.hours))
    everything = find_examples(tables, utterances, Pool())
    settings = TreeSettings(gamma=args.gamma, smallest_leaf=args.leaf, width=widest)
    for hours in args.hours:
        some = Examples(*(getattr(everything, f.name)[: round(hours * an_hour)] for f in fields(Examples)))
        by_target_cost = replace(some, degradation=some.excess)
        for name, examples in (("Degradation", some), ("Target-cost", by_target_cost)):
            trees = train_preselection(tables, examples, settings, Pool())
            trained = UnitDatabase(
                replace(tables, preselection=trees), settings=SearchSettings(preselection_width=widest)
            )
            offered = [leaf_units(trained, prediction) for prediction in predictions]
            yield f"{name} trees, {hours:g} h", *curve(database, predictions, offered, args.widths)


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--text", type=Path, help="training sentences, one a line")
    parser.add_argument("--hours", type=float, nargs="+", default=[0.5, 1, 3], help="amounts of training")
    parser.add_argument("--widths", type=int, nargs="+", default=[5, 10, 20, 50, 100, 200])
    parser.add_argument("--leaf", type=int, default=16, help="the fewest targets in a leaf")
    parser.add_argument("--gamma", type=float, default=TreeSettings.gamma)
    args = parser.parse_args()
    lines = read_text(args.text).splitlines() if args.text else wordnet_sentences()
    harness.print_table(("Width", *args.widths), rows(open_voice(args.voice).tables, lines, args))


if __name__ == "__main__":
    main()
