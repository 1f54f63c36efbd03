import pytest

import wfst_tts
from wfst_tts.build import pipeline, workspace
from wfst_tts.build.corpus import takes
from wfst_tts.build.training import assembly


def fail(*_):
    raise AssertionError("a finished stage was run again")


def interrupt(*_):
    raise KeyboardInterrupt


@pytest.fixture
def analysed(monkeypatch):
    """The names of the recordings that are analysed, by a build of one job."""
    names, analyse = [], takes._analysed

    def counted(rate, f0_range, source):
        names.append(source[0].stem)
        return analyse(rate, f0_range, source)

    monkeypatch.setattr(takes, "_analysed", counted)
    return names


def test_an_interrupted_build_resumes_to_the_same_voice(copy_corpus, tmp_path, monkeypatch):
    corpus, work = tmp_path / "corpus", tmp_path / "work"
    copy_corpus(corpus, 8)
    wfst_tts.build_voice(corpus, tmp_path / "whole", jobs=1, work=tmp_path / "other")
    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(assembly, "train_preselection", interrupt)
        wfst_tts.build_voice(corpus, tmp_path / "resumed", jobs=1, work=work)

    [damaged] = work.glob("stages-*/models-*.zip")
    damaged.write_bytes(damaged.read_bytes()[:-100])
    for module, name in [
        (takes, "_analysed"),
        (pipeline, "train_aligner"),
        (pipeline, "align"),
        (assembly, "train_clusters"),
        (assembly, "find_examples"),
    ]:
        monkeypatch.setattr(module, name, fail)
    wfst_tts.build_voice(corpus, tmp_path / "resumed", jobs=1, work=work)
    assert (tmp_path / "resumed").read_bytes() == (tmp_path / "whole").read_bytes()
    assert not list(work.glob("stages-*/*.zip"))


def test_a_changed_transcript_is_not_resumed_from(copy_corpus, tmp_path, monkeypatch):
    copy_corpus(tmp_path / "corpus", 3)
    monkeypatch.setattr(pipeline, "assemble", interrupt)
    for text in ("One.", "Two."):
        (tmp_path / "corpus" / "0001.txt").write_text(text)
        with pytest.raises(KeyboardInterrupt):
            wfst_tts.build_voice(tmp_path / "corpus", tmp_path / "v", jobs=1, work=tmp_path / "work")
    assert len(list(tmp_path.glob("work/stages-*/alignment.zip"))) == 2


def test_only_new_and_damaged_recordings_are_analysed_again(copy_corpus, tmp_path, analysed):
    corpus, work = tmp_path / "corpus", tmp_path / "work"
    copy_corpus(corpus, 5)
    wfst_tts.build_voice(corpus, tmp_path / "v", jobs=1, work=work)
    stored = next(work.glob("analysis-*/*.npz"))
    data = bytearray(stored.read_bytes())
    data[len(data) // 2] ^= 1
    stored.write_bytes(data)
    analysed.clear()

    copy_corpus(corpus, 8)
    for extension in ("wav", "txt"):
        (corpus / f"0002.{extension}").rename(corpus / f"renamed.{extension}")
    wfst_tts.build_voice(corpus, tmp_path / "v", jobs=1, work=work)
    assert len(analysed) == 4 and {"0006", "0007", "0008"} < set(analysed)


def test_a_builds_work_is_evicted_only_after_it_and_never_from_a_chosen_folder(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    monkeypatch.setenv("WFST_TTS_CACHE_MB", "0")

    def store(work, *sources):
        return [work.entry("test", [], each).file("data", lambda file: file.write(b"x")) for each in sources]

    for chosen in None, tmp_path / "chosen":
        paths = store(workspace.WorkFolder(chosen), b"1", b"2")
        assert all(path.exists() for path in paths)
        store(workspace.WorkFolder(chosen), b"3")
        assert [path.exists() for path in paths] == [bool(chosen)] * 2


def test_the_cache_may_be_unwritable_but_not_a_chosen_folder(tmp_path, monkeypatch):
    (blocked := tmp_path / "file").touch()
    monkeypatch.setenv("WFST_TTS_CACHE", str(blocked))
    with workspace.work_folder(None) as work:
        path = work.entry("test", []).file("data", lambda file: file.write(b"x"))
    assert not path.exists()
    with pytest.raises(wfst_tts.OutputError, match="not writable"), workspace.work_folder(blocked):
        pass
