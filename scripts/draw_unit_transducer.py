"""Draw a unit transducer of six units, and its best path for the word "oh". It needs Graphviz.

    python -m scripts.draw_unit_transducer docs/tutorials/units.png

The units are the bundled voice's: the start of a recording that begins with the vowel, and the end of one
that ends with it. The codes, the machine and the path are made by the code that builds voices and speaks.
"""

import argparse
import subprocess
from dataclasses import fields, replace
from pathlib import Path

import numpy as np
import pywrapfst
from numpy.lib.stride_tricks import sliding_window_view

from wfst_tts.fst.layout import from_fst, paths
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Ints
from wfst_tts.selection import search
from wfst_tts.selection.candidates import weigh
from wfst_tts.selection.codebooks import train_codebooks
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.join_costs import boundary_frames
from wfst_tts.selection.units import Units
from wfst_tts.synthesis import specify
from wfst_tts.text.reader import Reader
from wfst_tts.voice.loading import open_voice

TEXT = "Oh."
STRETCHES = ("pau.2", "OW.1", "OW.2"), ("OW.1", "OW.2", "pau.1")
# The states from top to bottom, as they are said. Code 0 is at phone edges, 1 in the pause, 2 in the vowel.
ROWS = (
    *("start", "entering code 1", "pau.2/0", "leaving code 0", "entering code 0", "OW.1/1", "OW.1/3"),
    *("leaving code 2", "entering code 2", "OW.2/2", "OW.2/4", "pau.1/5", "leaving code 1", "start again"),
)
UNIT = 'shape=box, style=filled, fillcolor="#e3eefa"'
CHOSEN = 'color="#c62828", fontcolor="#c62828", penwidth=2.5'
OTHER = 'color="#808080", fontcolor="#404040"'


def recorded(database: UnitDatabase, names: tuple[str, ...]) -> Ints:
    """The first units with these names that follow one another in a recording."""
    units, kinds = database.tables.units, [database.half_phones.index(name) for name in names]
    alike = (sliding_window_view(units.kind, len(names)) == kinds).all(axis=1)
    unbroken = sliding_window_view(units.continued, len(names))[:, :-1].all(axis=1)
    return np.flatnonzero(alike & unbroken)[0] + np.arange(len(names))


def tiny_database(database: UnitDatabase) -> UnitDatabase:
    """The voice with only the units of `STRETCHES`, and one code for each place where two can meet."""
    tables = database.tables
    rows = np.concatenate([recorded(database, names) for names in STRETCHES])
    units = Units(**{field.name: getattr(tables.units, field.name)[rows] for field in fields(Units)})
    units = replace(units, continued=np.append(np.diff(rows) == 1, False))
    frames = boundary_frames(units, tables.precisions.join, tables.weights)
    codebooks = train_codebooks(frames, units.kind, len(database.inventory.names), 1)
    return UnitDatabase(replace(tables, units=units, codebooks=codebooks))


def best_labels(database: UnitDatabase, tiny: UnitDatabase) -> list[int]:
    """What the tiny transducer reads on its best path for `TEXT`, with all its units as candidates."""
    options = Options()
    [sentence] = Reader(database.tables.language, None, (), ()).sentences(TEXT, options)
    prediction = specify(database, sentence, options).prediction
    assert prediction
    targets, kind = prediction.targets, tiny.tables.units.kind
    offered = np.array([np.resize(np.flatnonzero(kind == each), len(STRETCHES)) for each in targets.kind])
    candidates = weigh(offered, targets, prediction.features, tiny.costs)
    target = search.target_transducer(targets, candidates, tiny.tables.codebooks)
    offers = pywrapfst.convert(target, "vector").project("output")
    best = from_fst(pywrapfst.shortestpath(search.compose(offers, tiny.transducer)))
    [(_, arcs)] = paths(best)
    return [label for label in best.ilabel[arcs].tolist() if label]


def graph(tiny: UnitDatabase, chosen: list[int]) -> str:
    """The transducer in Graphviz's language, with each arc's input label and weight."""
    machine, codes = from_fst(tiny.transducer), range(len(tiny.tables.codebooks))
    units = [f"{tiny.half_phones[kind]}/{unit}" for unit, kind in enumerate(tiny.tables.units.kind.tolist())]
    symbols = ["", *units[1:], units[0], "<join>", "<end>", *(f"<code{code}>" for code in codes)]
    on_path, state = set(), machine.start
    for label in chosen:
        [arc] = np.flatnonzero((machine.source == state) & (machine.ilabel == label)).tolist()
        on_path.add(arc)
        state = machine.target[arc]
    sides = [f"{side} code {code}" for side in ("leaving", "entering") for code in codes]
    names = ["start", *sides, *units]
    lines = [
        "digraph { ranksep=0.2; nodesep=0.3; dpi=80;",
        'node [fontname="Helvetica"]; edge [fontname="Helvetica", fontsize=13];',
    ]
    for name in ROWS:
        shape = UNIT if name in units else "peripheries=2" if name.startswith("start") else ""
        lines.append(f'"{name}" [{shape}];')
    for arc, (source, target) in enumerate(zip(machine.source, machine.target, strict=True)):
        caption = f"{symbols[machine.ilabel[arc]]}  {machine.weight[arc]:.2f}"
        ends = names[source], names[target] if target else "start again"
        upper, lower = sorted(ends, key=ROWS.index)
        arrow = "forward" if upper == ends[0] else "back"
        style = CHOSEN if arc in on_path else OTHER
        lines.append(f'"{upper}" -> "{lower}" [label=" {caption} ", dir={arrow}, {style}];')
    return "\n".join([*lines, "}"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("output", type=Path, help="a .png, .svg or .pdf file")
    output = parser.parse_args().output
    database = open_voice(None).database
    tiny = tiny_database(database)
    drawing = graph(tiny, best_labels(database, tiny))
    subprocess.run(["dot", f"-T{output.suffix[1:]}", "-o", output], input=drawing, text=True, check=True)


if __name__ == "__main__":
    main()
