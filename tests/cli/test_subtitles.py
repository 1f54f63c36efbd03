import io
import json
import re
from contextlib import ExitStack
from itertools import pairwise

import pynini
import pytest

from wfst_tts import OptionError
from wfst_tts.cli.timings import timings_writer

CUE = re.compile(r"(\d+)\n(\d\d:\d\d:\d\d[.,]\d{3}) --> (\d\d:\d\d:\d\d[.,]\d{3})\n((?:.+\n){1,2})\n")
LONG = (
    "Whenever the well-known ferry is late, the people on the quay walk to the end of the wall, and they "
    'look for its lights among the "outer islands" until the 5:40 bus has gone.'
)


def written(name, chunks):
    with ExitStack() as stack:
        writer = timings_writer(name, file := io.BytesIO(), False, stack)
        writer.start()
        for chunk in chunks:
            writer.add(chunk)
        writer.finish("a.wav", chunk.phones[-1].end)
        writer.close()
    return file.getvalue().decode()


def cues(name, chunks):
    """The texts of a well-formed file's cues."""
    text = written(name, chunks)
    assert CUE.sub("", text) == "WEBVTT\n\n" * name.endswith("vtt")
    numbers, starts, ends, texts = zip(*CUE.findall(text), strict=True)
    assert list(map(int, numbers)) == list(range(1, len(numbers) + 1))
    times = [time for pair in zip(starts, ends, strict=True) for time in pair]
    assert all(one <= other for one, other in pairwise(times))
    assert {time[8] for time in times} == {"." if name.endswith("vtt") else ","}
    return [each.removesuffix("\n") for each in texts]


@pytest.mark.parametrize("name", ["a.SRT", "a.vtt"])
def test_each_sentence_is_a_cue_as_it_was_written(voice, name):
    text = '# Fares\n\nDr. Lee paid **$5.50**!\r\n"Is that all?"'
    expected = ["Fares", "Dr. Lee paid $5.50!", '"Is that all?"']
    assert cues(name, voice.stream(text)) == cues(name, [voice.say(text)]) == expected


def test_a_bullet_goes_with_its_own_item(voice):
    assert cues("a.srt", voice.stream("- Tea [\n- Milk. ]\n- Jam")) == ["- Tea [", "- Milk. ]", "- Jam"]


def test_a_long_sentence_is_divided_at_its_phrases(voice):
    found = cues("a.srt", voice.stream(LONG))
    assert " ".join(found).split() == LONG.split()
    assert all(len(line) <= 42 for cue in found for line in cue.split("\n"))
    assert found[0].split("\n")[0].endswith("late,") and any(cue.endswith("wall,") for cue in found)


def test_markup_is_hidden_and_text_is_never_markup(voice):
    ssml = (
        'The <sub alias="web">WWW</sub> &lt;b&gt; &amp; 5<break time="2s"/>6 --&gt; <emphasis>go</emphasis>.'
    )
    speech = [voice.say(ssml, ssml=True)]
    assert cues("a.vtt", speech) == ["The WWW &lt;b&gt; &amp; 5", "6 --&gt; go."]
    assert not re.search("<b|-->", "".join(cues("a.srt", speech)))


def test_an_acceptor_shows_its_spoken_words(voice):
    assert cues("a.srt", voice.stream(pynini.accep("Gate 9."))) == ["gate nine"]


def test_json_has_the_offsets(voice):
    words = json.loads(written("a.json", voice.stream("Gate 21")))["words"]
    assert [(word["char_start"], word["char_end"]) for word in words] == [(0, 4), (5, 7), (5, 7)]


def test_subtitles_for_several_files_are_refused():
    with pytest.raises(OptionError, match="one audio file"):
        timings_writer("a.srt", io.BytesIO(), True, ExitStack())
