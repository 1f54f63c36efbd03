"""A voice's machines, written for other OpenFst programs."""

from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
import pywrapfst

from wfst_tts.fst.layout import Machine, to_fst
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.transaction import reserve
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.export.cascade import compile_cascade
from wfst_tts.voice.storage import VoiceData


def _write_fst(fst: pywrapfst.Fst, path: Path) -> None:
    """In the "vector" format, which every OpenFst tool reads."""
    with replacing(reserve(path)) as file:
        file.write(pywrapfst.convert(fst, "vector").write_to_string())


def clusters_machine(database: UnitDatabase) -> Machine:
    """Cluster c (label c + 1) to its units, at their distance from its mean, and to their codes."""
    tables, labels = database.tables, database.labels
    members, first = tables.clusters.shortlists.members, tables.clusters.shortlists.first
    cluster = np.arange(len(first) - 1)
    leaf = np.repeat(cluster, np.diff(first))
    distance = (tables.units.features[members] - tables.clusters.means[leaf].astype(np.float32)) ** 2
    cost = distance @ database.costs.feature_weights + database.costs.penalties(members)
    entered, code = np.unique([leaf, tables.codebooks.codes[members, 0]], axis=1)
    said, joined, end = range(3)
    state = end + 1 + cluster
    final = np.full(end + 1 + len(cluster), np.inf)
    final[end] = 0
    return Machine.of(
        final,
        (said, state, cluster + 1, 0, 0.0),
        (state, state, 0, labels.join, 0.0),
        (state[entered], state[entered], 0, labels.of_codes(code), 0.0),
        (state[leaf], said, 0, labels.of_units(members), cost),
        (said, joined, 0, labels.join, 0.0),
        (joined, end, 0, labels.end, 0.0),
    )


def export(voice: VoiceData, folder: Path, load_front_end: Callable[[], FrontEnd]) -> None:
    """Write the formula's machines, each sorted on its input labels, and their symbol tables."""
    make_folder(folder)
    tables, database = voice.tables, voice.database
    names = database.half_phones
    units = [f"{names[kind]}/{number}" for number, kind in enumerate(tables.units.kind.tolist())]
    codes = [f"<code{code}>" for code in range(len(tables.codebooks))]
    lists = tables.clusters.shortlists
    clusters = [
        f"{names[tables.units.kind[lists.members[first]]] if first < end else 'empty'}/cluster{leaf}"
        for leaf, (first, end) in enumerate(zip(lists.first, lists.first[1:], strict=False))
    ]
    _write_fst(database.transducer, folder / "units.fst")
    _write_fst(clusters_fst := to_fst(clusters_machine(database)), folder / "clusters.fst")
    _write_symbols([*units[1:], units[0], "<join>", "<end>", *codes], folder / "units.syms")
    _write_symbols(clusters, folder / "clusters.syms")
    if cascade := compile_cascade(tables, clusters_fst, database.transducer, load_front_end):
        _write_fst(cascade.lexicon, folder / "lexicon.fst")
        _write_fst(cascade.context, folder / "context.fst")
        _write_symbols(cascade.words, folder / "words.syms")
        _write_symbols(cascade.phones, folder / "phones.syms")


def _write_symbols(names: Sequence[str], path: Path) -> None:
    with replacing(reserve(path)) as file:
        file.write("".join(f"{name}\t{label}\n" for label, name in enumerate(["<eps>", *names])).encode())
