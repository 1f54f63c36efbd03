"""The module in a process of its own, driven as the server drives it."""

import os
import shutil
import subprocess
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

from benchmarks.dispatcher import BEGIN, END, OURS, PAUSED, STOPPED, ModuleProcess
from wfst_tts.speechd.sounds import cue

STORED = Path(__file__).parents[1] / "voice/formats"
LONG = " ".join(f'The train is late again.<mark name="__spd_{n}"/>' for n in range(3000))


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("voices")
    shutil.copy(STORED / "plain-2.voice", folder / "Anna.voice")
    (folder / "broken.voice").write_text("not a voice")
    (folder / "noisy.py").write_text("print('702 END')\n\ndef rules():\n    return []\n")
    return folder


@pytest.fixture(scope="module")
def module(voice, folder):
    with closing(
        ModuleProcess([*OURS, "unused.conf"], os.environ | {"WFST_TTS_VOICES": str(folder)})
    ) as module:
        yield module
    assert module.process.returncode == 0


def same(one, other):
    return np.array_equal(one.samples, other.samples)


def test_the_audio_is_what_say_makes_less_the_silence_at_its_ends(module, voice):
    text = "The engine is running. Is it warm?"
    heard, whole = module.say(text), voice.say(text)
    assert (heard.codes[0], heard.codes[-1], heard.rate) == (BEGIN, END, voice.sample_rate)
    start = heard.samples[200 : heard.rate // 2].tobytes()
    assert start in whole.samples.tobytes()
    spoken = whole.words[-1].end - whole.words[0].start
    assert len(heard.samples) / heard.rate == pytest.approx(spoken, abs=0.2)


@pytest.mark.parametrize(("kind", "text"), [("CHAR", "a"), ("CHAR", "."), ("KEY", "enter"), ("SPEAK", "OK.")])
def test_a_short_message_has_little_silence(module, kind, text):
    before, after = module.say(text, kind).silences()
    assert before <= 0.02
    assert after <= 0.1


def test_breaks_at_the_ends_are_kept(module):
    before, after = module.say('<break time="1s"/>Go<break time="2s"/>').silences()
    assert (before, after) == pytest.approx((1, 2), abs=0.15)


def test_marks_fall_where_their_words_begin(module, voice):
    words = (sentence := "Please close the door, and then sit down.").split()
    text = "".join(f'<mark name="{n}:&amp;"/>{word} ' for n, word in enumerate(words))
    heard, timed = module.say(text + '<mark name="end"/>'), voice.say(sentence).words
    assert list(heard.marks) == [*(f"{n}:&" for n in range(len(words))), "end"]
    times = [at / heard.rate for at in heard.marks.values()]
    assert np.diff(times[1:-1]) == pytest.approx(np.diff([word.start for word in timed[1:]]), abs=0.002)
    assert heard.marks["end"] == len(heard.samples)


def test_stop_ends_a_long_text_and_nothing_of_it_follows(module):
    expected = module.say("a", "CHAR")
    module.start(LONG)
    assert module.read()[0] == BEGIN
    module.send(b"STOP\n")
    heard = module.listen()
    assert heard.codes[-1] == STOPPED
    assert len(heard.marks) < 5
    module.send(b"STOP\nPAUSE\n")  # with nothing to stop, these have no answer
    assert same(module.say("a", "CHAR"), expected)


def test_pause_waits_for_a_mark_that_the_server_can_resume_from(module):
    module.start(LONG)
    module.send(b"PAUSE\n")
    heard = module.listen()
    assert heard.codes[-2:] == [700, PAUSED]
    assert len(heard.marks) < 5


def test_pause_in_the_last_sentence_resumes_from_its_start(module):
    module.start('Go.<mark name="__spd_0"/> And this one goes on for a good while after the last mark.')
    while module.read()[0] != 700:
        pass
    module.send(b"PAUSE\n")
    heard = module.listen()
    assert (list(heard.marks), heard.codes[-1]) == (["__spd_0"], PAUSED)


def test_rate_pitch_and_volume(module, voice):
    text = "We were away a year ago."
    usual = module.say(text).samples
    assert len(module.say(text, rate=50).samples) == pytest.approx(len(usual) / 2, rel=0.15)
    assert module.say(text, volume=0).samples.std() == pytest.approx(usual.std() / 2, rel=0.05)
    assert not module.say(text, volume=-100).samples.any()
    assert (
        module.say(text, pitch=100).samples[500:5000].tobytes() in voice.say(text, pitch=2).samples.tobytes()
    )
    assert np.array_equal(module.say(text, rate="fast", volume=900).samples, usual)


def test_the_users_voices_are_listed_and_chosen_by_name(module):
    assert module.ask("LIST VOICES") == (200, [b"bundled\ten-US\tnone", b"Anna\ten-US\tnone"])
    usual = module.say("Hello")
    assert not same(module.say("Hello", synthesis_voice="anna"), usual)
    assert same(module.say("Hello", synthesis_voice="broken", language="tlh"), usual)


@pytest.mark.parametrize(("kind", "text"), [("CHAR", "\ue000"), ("CHAR", "語"), ("SPEAK", "日本語")])
def test_what_cannot_be_said_gives_a_cue(module, kind, text):
    heard = module.say(text, kind)
    assert np.array_equal(heard.samples, cue(1, heard.rate))


@pytest.mark.parametrize(
    "text",
    [
        '<prosody rate="warp">Hello</prosody>',
        "Hello</p></prosody>",
        "<emphasis level=>Hello",
        "\x01Hello\udcff\n.",
    ],
)
def test_bad_markup_and_bytes_lose_no_words_or_marks(module, text):
    heard = module.say(text + '<mark name="end"/>')
    assert len(heard.samples) == pytest.approx(len(module.say("Hello").samples), rel=0.3)
    assert list(heard.marks) == ["end"]


def test_an_empty_message_and_an_unknown_command_are_answered(module):
    assert module.say(" ").codes == [BEGIN, END]
    assert module.ask("DANCE")[0] == 300
    assert module.ask("AUDIO", "audio_output_method=pulse")[0] == 300


def test_it_speaks_though_its_voice_has_gone_and_a_rule_file_prints(voice, folder):
    command = [*OURS, "--voice", folder / "gone.voice", "--grammar", folder / "noisy.py"]
    done = subprocess.run(command, input=b"INIT\nCHAR\na\n.\n", capture_output=True, timeout=300)
    assert done.stdout.startswith(b"299-")
    assert done.stdout.endswith(b"705 AUDIO\n702 END\n")
    assert b"gone.voice: no such voice" in done.stderr
    assert b"702 END" in done.stderr
