import re
import shutil
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.build.shrinking import budget
from wfst_tts.build.shrinking.subset import subset
from wfst_tts.build.shrinking.usage import ranking
from wfst_tts.voice.loading import open_voice

TEXT = "The night train to Denver leaves from platform six."


@pytest.fixture(autouse=True)
def few_sentences(monkeypatch):
    monkeypatch.setattr(budget, "SENTENCES", 80)


@pytest.fixture(scope="module")
def smallest(small_path, tmp_path_factory):
    with pytest.raises(wfst_tts.VoiceError, match="smallest size that works") as refusal:
        wfst_tts.shrink_voice(small_path, tmp_path_factory.mktemp("refused") / "v", 1000)
    return round(float(re.search(r"([\d.]+)MB", str(refusal.value))[1]) * 1e6)


@pytest.mark.parametrize(("extra", "direct"), [(0, True), (400_000, True), (400_000, False)])
def test_the_budget_is_met_and_every_phone_is_speakable(small_path, smallest, tmp_path, extra, direct):
    before = small_path.read_bytes()
    size = wfst_tts.shrink_voice(small_path, tmp_path / "v", smallest + extra, direct=direct)
    assert smallest + 0.8 * extra - 10_000 <= (tmp_path / "v").stat().st_size == size <= smallest + extra
    assert small_path.read_bytes() == before
    full, shrunk = wfst_tts.Voice.load(small_path), wfst_tts.Voice.load(tmp_path / "v")
    assert shrunk.info()["units"] < full.info()["units"]
    phones = full.info()["phones"].split()[1:]
    for options in ({}, {"method": "psola"}, {"target_costs": "clusters"}, {"decoder": "beam"}):
        assert [p.text for p in shrunk.say(" ".join(phones), phones=True, **options).phones[1:-1]] == phones


def test_the_users_text_keeps_its_units(small_path, smallest, tmp_path):
    costs = []
    for text in (None, TEXT):
        wfst_tts.shrink_voice(small_path, tmp_path / "v", smallest + 100_000, text=text, direct=True)
        costs.append(wfst_tts.Voice.load(tmp_path / "v").say(TEXT).cost)
    assert costs[1] < costs[0]


def test_kept_units_keep_their_samples_and_pitch_marks(small_path):
    data = open_voice(small_path)
    old = data.tables
    everything = np.ones(len(old.units), bool)
    kept = (np.random.default_rng(0).random(len(everything)) < 0.3) | (
        ranking(old, everything, everything * 0.0) == np.inf
    )
    new, stretches = subset(old, kept)
    audio = np.concatenate(list(map(data.audio.read, stretches.start, stretches.end)))
    for was, now, length in zip(old.units.start[kept], new.units.start, new.units.length, strict=True):
        assert np.array_equal(audio[now : now + length], data.audio.read(was, was + length))
        marks = [
            t.recordings.mark_steps.cumsum(dtype=np.int64) - start for t, start in ((old, was), (new, now))
        ]
        assert np.array_equal(*(m[(m >= 0) & (m < length)] for m in marks))
    joined = np.flatnonzero(new.units.continued)
    assert (new.units.start[joined] + new.units.length[joined] == new.units.start[joined + 1]).all()


def test_the_source_is_never_the_output(tmp_path):
    path = shutil.copy(Path(__file__).parents[2] / "voice" / "formats" / "plain-2.voice", tmp_path)
    with pytest.raises(wfst_tts.OptionError, match="never changed"):
        wfst_tts.shrink_voice(path, path, 100_000)
