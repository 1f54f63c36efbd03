"""A text's target in OpenFst's own hands, and the paths that come back."""

import json
import re
import shutil
import subprocess
import sys

import numpy as np
import pynini
import pytest
import soundfile

import wfst_tts
from wfst_tts.selection.database import SearchSettings

SHORT = "Mind the gap."
LONG = (
    "Whenever the ferry is late, the people on the quay walk to the end of the wall and look for its lights."
)
SEVERAL = f"{LONG} It costs $4.50. Is that too much? " + "Stand well back, please. " * 12
needs_tools = pytest.mark.skipif(not shutil.which("fstcompose"), reason="needs OpenFst's command-line tools")


@pytest.fixture(scope="module")
def exported(small_voice, tmp_path_factory):
    small_voice.export(folder := tmp_path_factory.mktemp("export"))
    return folder


@pytest.fixture(scope="module")
def units(small_voice):
    return small_voice.unit_transducer()


def numbers(speech):
    return [unit.unit for unit in speech.units]


@needs_tools
@pytest.mark.parametrize("text", [SHORT, LONG, SEVERAL])
def test_openfsts_tools_find_the_very_speech_that_say_makes(small_path, exported, command, tmp_path, text):
    def run(name, *arguments):
        assert command(name, text, "--voice", small_path, *arguments)[0] == 0

    def shell(line):
        return subprocess.run(
            line, shell=True, check=True, cwd=tmp_path, capture_output=True, text=True
        ).stdout

    run("target", "-o", tmp_path / "t.fst")
    shell(f"fstcompose t.fst {exported}/units.fst | fstshortestpath > best.fst")
    run("say", "-o", tmp_path / "said.wav", "--timings", tmp_path / "said.json")
    run(
        "say",
        "--path",
        tmp_path / "best.fst",
        "-o",
        tmp_path / "path.wav",
        "--timings",
        tmp_path / "path.json",
    )
    assert (tmp_path / "path.wav").read_bytes() == (tmp_path / "said.wav").read_bytes()

    said, path = (
        json.loads((tmp_path / f"{name}.json").read_text()) | {"file": 0} for name in ("said", "path")
    )
    for cost in "target_cost", "join_cost":
        found, expected = ([unit.pop(cost) for unit in each["units"]] for each in (path, said))
        assert found == pytest.approx(expected, abs=1e-3)
    assert path == said
    printed = shell(f"fsttopsort best.fst | fstprint --osymbols={exported}/units.syms")
    assert re.findall(r"\S+/\d+", printed) == [f"{unit['name']}/{unit['unit']}" for unit in said["units"]]


def test_a_units_label_is_its_number(exported, small_voice):
    symbols, count = pynini.SymbolTable.read_text(exported / "units.syms"), small_voice.info()["units"]
    assert all(symbols.find(number or count).endswith(f"/{number}") for number in range(count))


@pytest.mark.parametrize(
    "options", [{}, {"target_costs": "clusters"}, {"method": "psola", "rate": 1.3}, {"sample_rate": 8000}]
)
def test_a_path_is_spoken_as_its_text_with_any_options(small_voice, units, options):
    target, said = small_voice.target(SEVERAL, **options), small_voice.say(SEVERAL, **options)
    assert isinstance(target, pynini.Fst)
    spoken = small_voice.say_path(target @ units, SEVERAL, **options)
    assert np.array_equal(spoken.samples, said.samples) and spoken.units == said.units
    assert spoken.cost == pytest.approx(said.cost, rel=1e-4)


def test_every_target_of_a_long_first_sentence_keeps_its_candidates(voice):
    target, offered = voice.target(LONG), {}
    for state in target.states():
        for arc in target.arcs(state):
            offered.setdefault(arc.ilabel, set()).add(arc.olabel)
    assert len(offered) - 1 == len(voice.say(LONG).units)
    assert min(map(len, offered.values())) >= SearchSettings().width


def test_the_units_cover_the_speech(small_voice):
    speech = small_voice.say(f'<speak>{LONG}<break time="1s"/></speak>', ssml=True)
    assert [unit.start for unit in speech.units] == [0, *(unit.end for unit in speech.units[:-1])]
    assert speech.units[-1].end == speech.duration
    assert [unit.start for unit in speech.units[1::2]] == [phone.start for phone in speech.phones[1:]]
    assert {unit.recording for unit in speech.units} <= set(small_voice.recordings)


def test_a_path_with_no_text_speaks_its_phones(small_voice, units):
    text = "Mind the gap, please. Stand back."
    spoken, said = small_voice.say_path(small_voice.target(text) @ units), small_voice.say(text)
    assert numbers(spoken) == numbers(said) and not spoken.words


def test_a_path_may_say_another_of_the_texts_wordings(small_voice, units):
    lattice = "Take the " + pynini.union("next", "last") + " train home."
    for word, said in (("next", "Take the next train home."), ("last", "Take the last, train home.")):
        spoken = small_voice.say_path(small_voice.target(said) @ units, lattice)
        assert spoken.words[2].text == word and numbers(spoken) == numbers(small_voice.say(said))


@pytest.mark.parametrize(
    ("made_from", "text", "message"),
    [(SHORT, "Stand back.", "does not say 'stand back'"), (f"{SHORT} Go.", SHORT, "goes on after")],
)
def test_a_path_of_another_text_is_refused(small_voice, units, made_from, text, message):
    with pytest.raises(wfst_tts.TextError, match=message):
        small_voice.say_path(small_voice.target(made_from) @ units, text)


@pytest.mark.parametrize(
    ("path", "message"),
    [(pynini.Fst(), "is empty"), (pynini.accep("aaaaaa"), "another voice"), ("best.fst", "not a str")],
)
def test_a_path_of_something_else_is_refused(small_voice, path, message):
    with pytest.raises(wfst_tts.TextError, match=message):
        small_voice.say_path(path)


@pytest.mark.parametrize("option", ["--path", "--target"])
def test_a_path_or_a_target_can_come_through_a_pipe(small_path, small_voice, units, tmp_path, option):
    path = pynini.shortestpath(small_voice.target(SHORT) @ units)
    fst, text = (path, [SHORT]) if option == "--path" else (pynini.accep(SHORT), [])
    say = [sys.executable, "-m", "wfst_tts", "say", "--voice", small_path, "-o", tmp_path / "a.wav"]
    subprocess.run([*say, option, "-", *text], input=fst.write_to_string(), check=True)
    assert np.array_equal(
        soundfile.read(tmp_path / "a.wav", dtype="int16")[0], small_voice.say(SHORT).samples
    )
