"""The exported machines, in OpenFst's own hands."""

import shutil
import subprocess

import pynini
import pytest
import soundfile

import wfst_tts
from wfst_tts.fst.layout import from_fst
from wfst_tts.options import Options
from wfst_tts.selection import search
from wfst_tts.selection.candidates import weigh
from wfst_tts.synthesis import Selector
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice

TEXT = "Mind the gap, please. Stand back."


@pytest.fixture(scope="module")
def exported(small_path, tmp_path_factory):
    folder = tmp_path_factory.mktemp("export")
    wfst_tts.Voice.load(small_path).export(folder)
    return folder


@pytest.mark.skipif(not shutil.which("fstcompose"), reason="needs OpenFst's command-line tools")
def test_openfsts_tools_find_a_path_that_speaks_the_text(small_path, exported, command, tmp_path):
    assert command("target", TEXT, "--voice", small_path, "-o", tmp_path / "t.fst")[0] == 0
    pipeline = f"fstcompose t.fst {exported}/units.fst | fstshortestpath > best.fst"
    subprocess.run(pipeline, shell=True, check=True, cwd=tmp_path)
    assert (
        command("say", "--voice", small_path, "--path", tmp_path / "best.fst", "-o", tmp_path / "a.wav")[0]
        == 0
    )

    voice = wfst_tts.Voice.load(small_path)
    spoken, expected = voice.say_path(pynini.Fst.read(tmp_path / "best.fst")), voice.say(TEXT)
    assert [p.text for p in spoken.phones if p.text != "pau"] == [
        p.text.rstrip("012") for p in expected.phones if p.text != "pau"
    ]
    assert soundfile.info(tmp_path / "a.wav").frames == len(spoken.samples)
    printing = ["fstprint", f"--osymbols={exported}/units.syms", tmp_path / "best.fst"]
    assert "\tM.1/" in subprocess.run(printing, check=True, capture_output=True, text=True).stdout


def test_a_string_of_clusters_composes_through_both_exported_machines(small_path, exported):
    data = open_voice(small_path)
    selector = Selector(data.tables, data.transducer)
    utterance = selector.choose_wording(next(FrontEnd().sentences("Stand back.")))
    plan, costs = (
        selector.plan(selector.planner.targets(utterance), Options(target_costs="clusters")),
        selector.planner.costs,
    )
    symbols = pynini.SymbolTable.read_text(exported / "clusters.syms")
    target = pynini.accep(" ".join(symbols.find(int(leaf) + 1) for leaf in plan.clusters), token_type=symbols)
    lattice = target @ pynini.Fst.read(exported / "clusters.fst") @ pynini.Fst.read(exported / "units.fst")
    [found] = search.shortest_paths(lattice, data.tables.network)

    # The same search laid out directly, less the context costs that only a particular target has.
    costs.trait_weights[:] = 0
    members = weigh(
        data.tables.clusters.shortlists.units(plan.clusters, 500), plan.targets, plan.wanted, costs
    )
    direct = search.compose(
        search.target_machine(plan.targets, members, data.tables.network), data.transducer
    )
    [expected] = search.shortest_paths(direct, data.tables.network)
    assert found.units.tolist() == expected.units.tolist()
    assert found.cost == pytest.approx(expected.cost, rel=1e-3)


def test_the_unit_transducer_is_linear_in_the_units(small_build, exported):
    assert len(from_fst(pynini.Fst.read(exported / "units.fst")).source) <= 4 * small_build[1].units + 64**2


@pytest.mark.parametrize(
    ("path", "message"), [(pynini.Fst(), "is empty"), (pynini.accep("abcdef"), "another voice")]
)
def test_a_path_of_something_else_is_refused(small_path, path, message):
    with pytest.raises(wfst_tts.TextError, match=message):
        wfst_tts.Voice.load(small_path).say_path(path)
