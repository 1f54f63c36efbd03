from dataclasses import replace

import numpy as np
import pytest

import wfst_tts
from wfst_tts.build.shrinking import budget
from wfst_tts.build.shrinking.phrases import phrase_worth
from wfst_tts.build.shrinking.usage import most_used, ranking
from wfst_tts.build.training.text import domain_sentences
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.recorded_words import RecordedWords
from wfst_tts.text.domains.reading import read_domain


@pytest.fixture
def recorded(small_voice):
    return dict(list(small_voice.recordings.items())[10:13])


def test_a_domains_recordings_outrank_the_most_used_units(small_voice, recorded, tmp_path):
    (tmp_path / "g.jsgf").write_text("public <a> = " + "|".join(f'"{t}"' for t in recorded.values()) + ";")
    tables = small_voice._data.tables
    sentences = domain_sentences(tables, read_domain(tmp_path / "g.jsgf"), None)[:20]
    phrases = phrase_worth(small_voice._database, sentences)
    played = [each.unit for text in recorded.values() for each in small_voice.say(text).units]
    assert phrases[played].all() and np.count_nonzero(phrases) < 1.2 * len(played)
    worth = ranking(tables, tables.units.usable, 1000.0 * (phrases == 0), phrases)
    assert most_used(worth, lambda kept: kept.sum() <= 2 * len(played))[played].all()
    assert not phrase_worth(UnitDatabase(replace(tables, words=RecordedWords.none())), sentences).any()


def test_a_shrunk_voice_plays_what_fits_whole_and_warns_of_the_rest(
    small_path, small_voice, tmp_path, monkeypatch
):
    monkeypatch.setattr(budget, "SENTENCES", 40)
    texts = list(small_voice.recordings.values())
    with pytest.warns(wfst_tts.SpeechWarning, match=r"phrases do not fit.* about [\d.]+MB would"):
        wfst_tts.shrink_voice(small_path, tmp_path / "v", 800_000, text="\n".join(texts), direct=True, jobs=1)
    shrunk = wfst_tts.Voice.load(tmp_path / "v")
    whole = [text for text in texts if (np.diff([each.unit for each in shrunk.say(text).units]) == 1).all()]
    assert 3 <= len(whole) < len(texts)
    assert len(shrunk.say(whole[0]).samples) == len(small_voice.say(whole[0]).samples)
