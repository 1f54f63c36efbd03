import shutil
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.build.shrinking import budget
from wfst_tts.cli import main
from wfst_tts.voice.loading import open_voice

TEXT = "The lamp stood by the window."
FORMATS = Path(__file__).parent / "formats"


def chosen(path, **options):
    return {unit.unit for unit in wfst_tts.Voice.load(path).say(TEXT, **options).units}


@pytest.fixture(scope="module")
def excluded(small_path, tmp_path_factory):
    """A voice without the units that it would choose, nor one recording; and all the units that it lacks."""
    path = shutil.copy(small_path, tmp_path_factory.mktemp("excluded"))
    assert main(["voice", "exclude", path, *(f"--unit={unit}" for unit in chosen(path))]) == 0
    assert main(["voice", "exclude", path, "--recording", "0010"]) == 0
    tables = open_voice(small_path).tables
    at = tables.recordings.names.index("0010")
    start, end = tables.recordings.first[at : at + 2]
    inside = np.flatnonzero((start <= tables.units.start) & (tables.units.start < end))
    return Path(path), chosen(small_path) | set(inside.tolist())


@pytest.mark.parametrize("options", [{}, {"target_costs": "clusters"}, {"decoder": "beam"}])
def test_excluded_units_are_never_chosen(excluded, options):
    path, barred = excluded
    assert not chosen(path, **options) & barred
    assert wfst_tts.Voice.load(path).info()["excluded_units"] == len(barred)


def test_tuning_keeps_them_out_and_shrinking_drops_them(excluded, tmp_path, monkeypatch):
    monkeypatch.setattr(budget, "SENTENCES", 80)
    path, barred = excluded
    wfst_tts.tune_voice(path, tmp_path / "tuned", TEXT, jobs=1)
    assert not barred & {
        *chosen(tmp_path / "tuned"),
        *open_voice(tmp_path / "tuned").tables.preselection.members.tolist(),
    }
    wfst_tts.shrink_voice(path, tmp_path / "shrunk", 1_200_000, direct=True)
    info = wfst_tts.Voice.load(tmp_path / "shrunk").info()
    assert info["excluded_units"] == 0 and info["units"] <= len(open_voice(path).tables.units) - len(barred)


@pytest.mark.parametrize("name", ["plain-1.voice", "compact-1.voice"])
def test_a_lost_phone_gets_a_substitute_and_the_audio_is_kept(command, tmp_path, name):
    status, _, error = command(
        "voice", "exclude", FORMATS / name, "--recording", "0002", "-o", tmp_path / "v"
    )
    assert status == 0 and "it no longer has" in error
    old, new = open_voice(FORMATS / name), open_voice(tmp_path / "v")
    assert new.shrunk == old.shrunk and np.array_equal(new.audio.read(0, 9999), old.audio.read(0, 9999))
    with pytest.warns(wfst_tts.SpeechWarning):
        assert wfst_tts.Voice.load(tmp_path / "v").say(old.tables.recordings.texts[1]).duration > 1


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "name a --unit or a --recording"),
        (["--unit", "-1"], "no unit -1"),
        (["--recording", "0003"], "no recording '0003'"),
        (["--recording", "0001", "--recording", "0002"], "too few units"),
    ],
)
def test_a_mistake_changes_nothing(command, tmp_path, arguments, message):
    path = Path(shutil.copy(FORMATS / "plain-1.voice", tmp_path))
    status, _, error = command("voice", "exclude", path, *arguments)
    assert status == 2 and message in error and path.read_bytes() == (FORMATS / "plain-1.voice").read_bytes()
