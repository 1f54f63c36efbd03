import pytest

from wfst_tts import TextError


def srt(*cues, step=1):
    return "".join(
        f"{n + 1}\r\n00:00:{n * step:02},000 --> 00:00:{n * step + 1:02},000\r\n{cue}\r\n\r\n"
        for n, cue in enumerate(cues)
    )


@pytest.mark.parametrize(
    ("source", "text"),
    [
        (
            srt("<i>We met Dr.</i>", "{\\an8}<font color=red>Lee at\r\ngate</font>", "42"),
            "We met Dr. Lee at gate 42",
        ),
        (srt("If a < b and c > d, {x}", "C:\\new"), "If a < b and c > d, {x} C:\\new"),
        (srt("- Ready?\r\n- No.", "No.", "-5 is cold."), "Ready?\nNo. No. -5 is cold."),
        (srt("I was going...", "...to the", "shop.", "Later.", step=4), "I was going to the shop.\n\nLater."),
        (
            srt("so we", "so we went", "so we went\r\nto town", "to town\r\nand back"),
            "so we went to town and back",
        ),
    ],
)
def test_subrip(read, source, text):
    assert read("srt", source) == text


def test_webvtt(read):
    source = (
        "WEBVTT - a film\nKind: captions\n\nSTYLE\n::cue { color: red }\n\nNOTE one\nand more\n\n"
        "opening\n00:01.000 --> 00:02.000 align:start\n<v Ann>Fish &amp; <c.loud>chips</c>\n\nNOTE two\n\n"
        "second cue\n00:02.000 --> 00:03.000\n<v Ann>for &lt;b&gt;.</v>\n\n"
        "00:03.000 --> 00:04.000\n<v Bo>Yes."
    )
    assert read("vtt", source) == "Fish & chips for <b>.\nYes."


def test_rolling_captions_are_said_once(read):
    cues = (
        " \nwe<00:00:00.500><c> start</c>",
        "we start\n ",
        "we start\nvery very",
        "very very\n ",
        "very very\nsoon",
    )
    timed = (f"00:0{n}.000 --> 00:0{n + 1}.000\n{cue}\n\n" for n, cue in enumerate(cues))
    assert read("vtt", "WEBVTT\n\n" + "".join(timed)) == "we start very very soon"


def test_text_without_cues_is_refused(read):
    with pytest.raises(TextError, match="--input-format text"):
        read("srt", "Just some words.")


def test_ruby_with_a_class_is_left_out_and_a_hard_space_is_a_space(read):
    cue = "00:01.000 --> 00:02.000\n<ruby.big>Tokyo<rt.small>to<i>u</i></rt></ruby> is\\hfar.\\h"
    assert read("vtt", f"WEBVTT\n\n{cue}") == read("srt", f"1\n{cue}") == "Tokyo is far."
