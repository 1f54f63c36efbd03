import pytest

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.server.studio.script import RecordingScript
from wfst_tts.text.domains.reading import read_domain


@pytest.fixture
def english(voice):
    return voice._reader.front_end


def test_a_list_keeps_its_order_and_its_short_lines(english):
    with pytest.warns(SpeechWarning, match="你好"):
        script = RecordingScript("Yes\n\n你好\nI would like some water, please.\nNo\n", english, [])
    assert script.prompts == ["Yes", "I would like some water, please.", "No"]
    assert 0 == script.coverage([]) < script.coverage(["Yes"]) < script.coverage(script.prompts) == 1
    with pytest.raises(TextError, match="cannot read"):
        script.check("Hello 你好")


def test_a_grammar_gives_prompts_for_the_words_that_are_still_lacking(english, tmp_path):
    (tmp_path / "gates.jsgf").write_text(
        "#JSGF V1.0; grammar g; public <a> = gate (one | two) is (open | shut);"
    )
    prompts = RecordingScript(read_domain(tmp_path / "gates.jsgf"), english, ["Gate one is open."]).prompts
    assert {"two", "shut"} <= set(" ".join(prompts).lower().replace(".", "").split()) and len(prompts) < 4
