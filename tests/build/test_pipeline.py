import re

import numpy as np
import pytest
import soundfile

import wfst_tts
from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.build import pipeline
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.transcription import read_scripts
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.pool import Pool
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice

SENTENCES = [
    f"{who} {does} {what}."
    for who in ("Sam", "Nell", "Josh", "Ruth")
    for does in ("sees", "mashes", "finds")
    for what in ("cheese", "lemons", "socks", "fish", "rum")
]


@pytest.fixture(scope="module")
def spoken_corpus(voice, tmp_path_factory):
    """Synthetic speech, whose phone times are known."""
    folder = tmp_path_factory.mktemp("spoken")
    speeches = [voice.say(text, sample_rate=16_000) for text in SENTENCES]
    for number, (text, speech) in enumerate(zip(SENTENCES, speeches, strict=True)):
        speech.save(folder / f"{number:02}.wav")
        (folder / f"{number:02}.txt").write_text(text)
    return folder, speeches


def labelled_copy(spoken_corpus, folder, rename, texts):
    folder.mkdir()
    for number, speech in enumerate(spoken_corpus[1]):
        speech.save(folder / f"{number:02}.wav")
        rows = [
            f"{p.end:.4f} 125 {p.text if p.text == 'pau' else rename(p.text.rstrip('012'))}"
            for p in speech.phones
        ]
        (folder / f"{number:02}.lab").write_text("\n".join(["#", *rows]))
        if texts:
            (folder / f"{number:02}.txt").write_text(SENTENCES[number])
    return folder


def boundary_errors(folder, speeches, work):
    errors = []
    scripts = read_scripts(read_corpus(folder), FrontEnd())
    for take, alignment in pipeline.align_scripts(scripts, folder, "en", WorkFolder(work), Pool()).aligned:
        ends = alignment.durations.sum(axis=1).cumsum()[:-1] * 0.005 - MARGIN_SECONDS
        expected = [phone.end for phone in speeches[int(take.name)].phones[:-1]]
        if len(ends) == len(expected):
            errors += np.abs(ends - expected).tolist()
    return np.array(errors)


def test_a_flat_start_finds_the_phone_boundaries(spoken_corpus, tmp_path):
    errors = boundary_errors(*spoken_corpus, tmp_path)
    assert len(errors) > 300 and np.median(errors) < 0.015


def test_labels_fix_the_phone_boundaries(spoken_corpus, tmp_path):
    folder = labelled_copy(spoken_corpus, tmp_path / "corpus", str.lower, texts=True)
    errors = boundary_errors(folder, spoken_corpus[1], tmp_path)
    assert len(errors) > 400 and np.percentile(errors, 90) < 0.003


def test_labels_in_another_phone_set_make_a_voice_that_speaks_them(spoken_corpus, tmp_path):
    folder = labelled_copy(spoken_corpus, tmp_path / "corpus", lambda phone: f"ж{phone.lower()}", texts=False)
    wfst_tts.build_voice(folder, tmp_path / "v")
    voice = wfst_tts.Voice.load(tmp_path / "v")
    speech = voice.say("жs жiy жm", phones=True)
    assert [phone.text for phone in speech.phones] == [
        "pau",
        "жs",
        "жiy",
        "жm",
        "pau",
    ] and speech.samples.std() > 300
    with pytest.raises(wfst_tts.VoiceError, match="its own phone set"):
        voice.say("Hello")


def test_bad_recordings_are_named_and_left_out(small_build):
    path, report, _ = small_build
    reasons = {problem.name: problem.reason for problem in report.recordings_left_out}
    assert "does not match" in reasons["0003"] and "0004" in reasons and "too short" in reasons["0005"]
    assert report.recordings >= 55 and not set(reasons) & set(open_voice(path).tables.recordings.names)
    assert re.search(r'\d{4}: \w+ in "\w+" at [\d.]+-[\d.]+ s', str(report))


def test_a_recorded_sentence_is_spoken_mostly_from_its_recording(small_build):
    path, _, rows = small_build
    voice = wfst_tts.Voice.load(path)
    recorded, novel = voice.say(rows["0010"]), voice.say("Purple dragons never ask for help.")
    assert recorded.cost / len(recorded.phones) < 0.7 * novel.cost / len(novel.phones)


def test_one_recording_makes_a_voice_that_warns_of_missing_phones(copy_corpus, tmp_path, caplog):
    copy_corpus(tmp_path / "corpus", 1)
    with caplog.at_level("INFO", "wfst_tts"):
        report = wfst_tts.build_voice(tmp_path / "corpus", tmp_path / "v")
    assert "ZH" in report.missing_phones and "minutes" in caplog.text
    for method in ("units", "psola", "hmm"):
        with pytest.warns(wfst_tts.SpeechWarning) as caught:
            speech = wfst_tts.Voice.load(tmp_path / "v").say("Measure the beige joy.", method=method)
        assert any("has no ZH, so it says" in str(warning.message) for warning in caught)
        assert [word.text for word in speech.words] == ["measure", "the", "beige", "joy"]


def test_a_failed_or_interrupted_build_leaves_the_old_voice(copy_corpus, tmp_path, monkeypatch, command):
    old = tmp_path / "old.voice"
    old.write_bytes(b"the old voice")
    (tmp_path / "silent").mkdir()
    soundfile.write(tmp_path / "silent" / "a.wav", np.zeros(16_000), 16_000)
    (tmp_path / "silent" / "a.txt").write_text("Hello.")
    for corpus, message in (("absent", "absent"), ("silent", "a: the recording is silent")):
        status, _, error = command("voice", "build", tmp_path / corpus, "-o", old, "-q")
        assert status == 1 and message in error and error.count("\n") == 1

    def interrupt(*_):
        raise KeyboardInterrupt

    copy_corpus(tmp_path / "corpus", 2)
    monkeypatch.setattr(pipeline, "assemble", interrupt)
    assert command("voice", "build", tmp_path / "corpus", "-o", old, "-q")[0] == 130
    assert old.read_bytes() == b"the old voice"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["corpus", "old.voice", "silent"]
