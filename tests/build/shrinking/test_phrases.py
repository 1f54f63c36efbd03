import re

import numpy as np

import wfst_tts
from wfst_tts.build.shrinking import budget


def test_a_domains_recorded_sentences_stay_whole(command, small_path, small_voice, tmp_path, monkeypatch):
    monkeypatch.setattr(budget, "SENTENCES", 40)
    texts = list(small_voice.recordings.values())[10:13]
    (tmp_path / "g.jsgf").write_text("public <a> = " + "|".join(f'"{text}"' for text in texts) + ";")

    def shrink(size):
        options = "--direct", "--jobs", 1, "--domain", tmp_path / "g.jsgf", "-o", tmp_path / "v"
        return command("voice", "shrink", small_path, "--size", size, *options)[2]

    smallest = re.search(r"works is ([\d.]+MB)", shrink("1kB"))[1]
    enough = re.search(r"phrases do not fit.* about ([\d.]+MB) would", shrink(smallest))[1]
    assert "do not fit" not in shrink(enough)
    shrunk = wfst_tts.Voice.load(tmp_path / "v")
    for text in texts:
        speech = shrunk.say(text)
        assert (np.diff([each.unit for each in speech.units]) == 1).all()
        assert len(speech.samples) == len(small_voice.say(text).samples)
