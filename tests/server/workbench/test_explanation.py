import base64

import numpy as np
import pytest

import wfst_tts
from wfst_tts.options import Options
from wfst_tts.server.workbench.explanation import explain
from wfst_tts.voice import bundled

TEXT = (
    "<speak>When the ferry is late, we all walk to the end of the wall to look for it. "
    '<break time="1s"/> Go.</speak>'
)


def test_it_accounts_for_the_speech_that_say_makes(voice):
    found, speech = explain(voice, TEXT, Options(ssml=True)), voice.say(TEXT, ssml=True)
    assert base64.b64decode(found["wav"])[44:] == speech.samples.tobytes()
    units = [unit for sentence in found["sentences"] for unit in sentence["units"]]
    assert [unit["start"] for unit in units[1:]] == pytest.approx([unit["end"] for unit in units[:-1]])
    assert units[-1]["end"] == pytest.approx(speech.duration)
    costs = sum(unit["target"] + sum((unit["join"] or {}).values()) for unit in units)
    assert 0 < speech.cost - costs < 0.005 * speech.cost  # the rest is entering and leaving


def test_a_units_place_in_its_recording_holds_its_sound(voice):
    [sentence] = explain(voice, "A yellow balloon.", Options())["sentences"]
    unit = next(unit for unit in sentence["units"] if unit["name"] == "UW.1")
    recording, rate = bundled.recording(unit["recording"]), bundled.RATE
    start = voice._data.tables.units.start[unit["number"]]
    stored = voice._data.audio.read(start, start + 500)
    assert np.corrcoef(recording[round(unit["recorded_at"] * rate) :][:500], stored)[0, 1] > 0.95
    actual = np.median([hertz for hertz in sentence["f0"]["hertz"] if hertz])
    predicted = np.median([unit["predicted_f0"] for unit in sentence["units"] if unit["predicted_f0"]])
    assert 150 < actual < 260 and actual == pytest.approx(predicted, rel=0.2)


@pytest.mark.parametrize(("text", "message"), [("...", "no words"), ("a " * 1001, "up to 2,000")])
def test_nothing_and_too_much_are_refused(voice, text, message):
    with pytest.raises(wfst_tts.TextError, match=message):
        explain(voice, text, Options())
