"""The exported machines, in OpenFst's own hands."""

import pynini
import pytest

import wfst_tts
from wfst_tts.fst.layout import from_fst
from wfst_tts.options import Options
from wfst_tts.selection import search
from wfst_tts.selection.candidates import weigh
from wfst_tts.synthesis import specify
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice


@pytest.fixture(scope="module")
def exported(small_path, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    wfst_tts.Voice.load(small_path).export(folder)
    return folder


def test_a_string_of_clusters_composes_through_both_exported_machines(small_path, exported):
    database = open_voice(small_path).database
    sentence = next(FrontEnd().sentences("Stand back."))
    predicted = specify(database, sentence, Options(target_costs="clusters")).prediction
    symbols = pynini.SymbolTable.read_text(exported / "clusters.syms")
    names = " ".join(symbols.find(int(leaf) + 1) for leaf in predicted.clusters)
    clusters, units = (pynini.Fst.read(exported / name) for name in ("clusters.fst", "units.fst"))
    found = search.best_path(pynini.accep(names, token_type=symbols) @ clusters @ units, database.labels)

    # The same search laid out directly, less the context costs that only a particular target has.
    database.costs.context_costs[:] = 0
    members = database.tables.clusters.shortlists.units(predicted.clusters, 500)
    candidates = weigh(members, predicted.targets, predicted.features, database.costs)
    target = search.target_transducer(predicted.targets, candidates, database.tables.codebooks)
    expected = search.best_path(search.compose(target, database.transducer), database.labels)
    assert found.units.tolist() == expected.units.tolist()
    assert found.cost == pytest.approx(expected.cost, rel=1e-3)


def test_the_unit_transducer_is_linear_in_the_units(small_build, exported):
    tables = 64 * 66 + 40 * 16 * 18
    assert len(from_fst(pynini.Fst.read(exported / "units.fst")).source) <= 3 * small_build[1].units + tables
