import json

import pytest


@pytest.fixture
def report(command, tmp_path):
    def run(voice, *lines):
        (tmp_path / "list.txt").write_text("\n".join(lines))
        status, output, _ = command("voice", "coverage", tmp_path / "list.txt", "--voice", voice, "--json")
        assert status == 0
        return json.loads(output)

    return run


@pytest.fixture
def recorded(small_voice):
    return dict(list(small_voice.recordings.items())[10:13])


def test_recorded_sentences_are_covered_in_full(report, small_path, recorded):
    found = report(small_path, *recorded.values())
    assert (found["missing_words"], found["missing_places"], found["worst_sentences"]) == ([], {}, [])
    assert (found["whole_word_share"], found["median_joins"], found["sentences_spoken"]) == (1, 0, 3)


def test_what_lacks_is_named_with_the_worst_join_that_say_makes(report, small_path, small_voice, recorded):
    statement = next(text for text in recorded.values() if text.endswith("."))
    found = report(small_path, statement, statement[:-1] + "?", new := "Nairobi telephones Tokyo.")
    assert sorted(found["missing_words"]) == ["nairobi", "telephones", "tokyo"]
    assert found["missing_places"] == {statement[:-1].split()[-1].lower(): ["question's last word"]}
    assert 0.3 < found["whole_word_share"] < 1 and found["worst_sentences"][0]["text"] == new
    worst = max(small_voice.say(new).units[1:], key=lambda unit: unit.join_cost)
    join = found["worst_sentences"][0]["worst_join"]
    assert (join["units"][1], join["recordings"][1]) == (worst.unit, worst.recording)
    assert (join["cost"], join["seconds"]) == pytest.approx((worst.join_cost, worst.start), abs=0.006)
    at = [word.text for word in small_voice.say(new).words if word.start <= worst.start <= word.end]
    assert join["words"].split() == at


def test_an_excluded_recording_is_lacking_again(command, report, small_path, recorded, tmp_path):
    name, text = next(iter(recorded.items()))
    assert command("voice", "exclude", small_path, "--recording", name, "-o", tmp_path / "v")[0] == 0
    assert report(tmp_path / "v", text)["missing_words"]
    assert command("voice", "prompts", tmp_path / "list.txt", "--voice", tmp_path / "v")[1] == f"{text}\n"
    assert command("voice", "prompts", tmp_path / "list.txt", "--voice", small_path)[1] == ""


def test_the_report_of_a_grammar(command, small_path, tmp_path):
    (tmp_path / "g.jsgf").write_text('public <a> = The (Nairobi | Tokyo) telephone ".";')
    status, output, _ = command("voice", "coverage", tmp_path / "g.jsgf", "--voice", small_path)
    assert status == 0 and "Words recorded: 1 of 4" in output
    assert all(each in output for each in ("telephone, ", "nairobi", "The Tokyo telephone.", "the worst of"))
