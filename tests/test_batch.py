import numpy as np
import pytest

import wfst_tts
from wfst_tts import batch

TEXT = " ".join(f"Boat {number} leaves the harbour before the others have woken up." for number in range(30))


def test_two_jobs_write_the_same_file_and_timings_as_one(command, tmp_path):
    ssml = f'<speak>{TEXT}<break time="1s"/>Then calm.<mark name="end"/></speak>'
    for jobs in (1, 2):
        outputs = "-o", tmp_path / "speech.wav", "--timings", tmp_path / f"{jobs}.json"
        assert command("say", "--ssml", ssml, "--jobs", jobs, *outputs)[0] == 0
        (tmp_path / "speech.wav").rename(tmp_path / f"{jobs}.wav")
    for extension in ("wav", "json"):
        assert (tmp_path / f"1.{extension}").read_bytes() == (tmp_path / f"2.{extension}").read_bytes()


def test_each_text_keeps_its_own_chunks_though_others_are_empty_unread_or_bad(voice):
    streams = voice.stream_each(["", TEXT, "One. Two.", "Привет", "Three."], jobs=2)
    assert list(next(streams)) == []
    next(next(streams))
    assert np.array_equal(np.concatenate([c.samples for c in next(streams)]), voice.say("One. Two.").samples)
    with pytest.raises(wfst_tts.TextError, match="cannot read"):
        list(next(streams))
    assert [chunk.words[0].text for chunks in streams for chunk in chunks] == ["three"]


def test_a_bad_line_is_named_after_those_before_it_are_written(command, tmp_path):
    status, _, error = command("say", "One.\n\nПривет\nFour.", "--lines", "--jobs", 2, "-o", tmp_path)
    assert status == 1 and "line 3" in error
    assert sorted(path.name for path in tmp_path.iterdir()) == ["0001.wav", "0002.wav"]


def test_a_missing_phone_is_still_warned_of(small_path):
    with pytest.warns(wfst_tts.SpeechWarning, match="has no ZH"):
        list(next(wfst_tts.Voice.load(small_path).stream_each(["Beige."], jobs=2)))


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_text_that_the_search_cannot_speak_loses_no_other_of_its_batch(voice, jobs):
    yes = voice.say("Yes.").units
    others = set(range(len(voice._data.tables.units))) - {unit.unit for unit in yes}
    only_yes = voice.any_units(dict.fromkeys(others, np.inf))
    streams = voice.stream_each(["Yes.", "Yes. No. Yes.", "Yes."], jobs=jobs, constraint=only_yes)
    assert len(list(next(streams))) == 1
    failing = next(streams)
    assert next(failing).words[0].text == "yes"
    with pytest.raises(wfst_tts.OptionError, match="constraint"):
        next(failing)
    assert [len(list(chunks)) for chunks in streams] == [1]


def test_lines_are_synthesised_together(command, voice, tmp_path, monkeypatch):
    sizes, synthesise = [], batch.synthesise
    monkeypatch.setattr(batch, "synthesise", lambda *given: sizes.append(len(given[1])) or synthesise(*given))
    assert command("say", "One.\nTwo. Three.\n\nFour.", "--lines", "--format", "raw", "-o", tmp_path)[0] == 0
    assert sizes == [4]
    assert (tmp_path / "0002.raw").read_bytes() == voice.say("Two. Three.").samples.tobytes()


def test_what_is_no_text_at_all_loses_no_other(voice):
    streams = voice.stream_each(["Yes.", b"No.", "Yes."], jobs=1)
    assert len(list(next(streams))) == 1
    with pytest.raises(wfst_tts.TextError, match="cannot speak a bytes"):
        list(next(streams))
    assert [len(list(chunks)) for chunks in streams] == [1]
