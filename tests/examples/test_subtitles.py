import re

from examples import subtitles


def test_each_sentence_gets_a_cue(tmp_path):
    subtitles.main("Doors closing. Stand clear.", str(tmp_path / "doors"))
    cues = re.findall(r"00:(\S+) --> 00:(\S+)\n(.+)", (tmp_path / "doors.vtt").read_text())
    assert [text for *_, text in cues] == ["doors closing", "stand clear"]
    assert float(cues[0][1]) < float(cues[1][0]) and (tmp_path / "doors.wav").stat().st_size > 50_000
