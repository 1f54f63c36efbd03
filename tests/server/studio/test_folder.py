from contextlib import closing

import numpy as np
import pytest

from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.errors import CorpusError
from wfst_tts.server.studio.folder import StudioFolder

TEXT = '"Yes | no," said Zoë, 12.'


def level(path):
    return read_audio(path)[0][0]


def add(folder, value, text=TEXT):
    folder.add(text, np.full(8000, value, np.float32), 16000)


def test_no_take_is_lost_and_only_the_kept_one_is_in_the_corpus(tmp_path):
    with closing(StudioFolder(tmp_path)) as folder:
        for value in 0.125, 0.25:
            add(folder, value)
            folder.keep(TEXT)
        assert (level(folder.kept[TEXT]), level(folder.spare(TEXT))) == (0.25, 0.125)
        folder.keep(TEXT)
        add(folder, 0.5)
        add(folder, 0.75, "Never checked.")
    corpus = read_corpus(tmp_path)
    assert [(each.text, level(each.audio)) for each in corpus.recordings] == [(TEXT, 0.125)]
    assert not corpus.problems and sorted(map(level, tmp_path.rglob("*.wav"))) == [0.125, 0.25, 0.5, 0.75]
    with closing(StudioFolder(tmp_path)) as folder:
        assert folder.minutes == 0.5 / 60 and level(folder.spare(TEXT)) == 0.5
        assert set(folder.notes.faults) == folder.with_spare == {TEXT, "Never checked."}


def test_it_adds_to_a_plain_corpus_and_replaces_a_recording_of_any_format(tmp_path, copy_corpus):
    rows = copy_corpus(tmp_path, 3)
    texts = [*rows.values(), TEXT]
    with closing(StudioFolder(tmp_path)) as folder:
        before = folder.kept[texts[0]].read_bytes()
        for text in texts[0], TEXT:
            add(folder, 0.5, text)
            folder.keep(text)
        assert folder.spare(texts[0]).read_bytes() == before
    assert sorted(each.text for each in read_corpus(tmp_path).recordings) == sorted(texts)


def test_a_folder_in_use_or_in_another_layout_is_refused(tmp_path):
    with closing(StudioFolder(tmp_path)), pytest.raises(CorpusError, match="another studio"):
        StudioFolder(tmp_path)
    (tmp_path / "metadata.csv").write_text("a1|Hello.")
    with pytest.raises(CorpusError, match=r"holds metadata\.csv"):
        StudioFolder(tmp_path)
