"""Tunes, emphasis and pauses, as a pitch tracker and a clock find them in the speech."""

import shutil
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.audio.frames import FRAMES_PER_SECOND
from wfst_tts.audio.pitch import track_pitch
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.text.packs.pack import Pack

WORDS = ["Is the door open", "Did you mail the money", "Are they in the hall", "Will we know by morning"]


def semitones(speech, start=0.0, end=None):
    """F0 in the voiced frames between two times, above the whole speech's median."""
    f0 = track_pitch(speech.samples / np.float32(32768), speech.sample_rate, (100, 450))
    part = f0[round(start * FRAMES_PER_SECOND) : end and round(end * FRAMES_PER_SECOND)]
    return 12 * np.log2(part[part > 0] / np.median(f0[f0 > 0]))


def ending(speech, end=None):
    return np.median(semitones(speech, end=end)[-16:])


@pytest.mark.parametrize("method", ["units", "psola", "hmm"])
def test_yes_no_questions_rise_and_statements_do_not(voice, method):
    for words in WORDS:
        assert (
            ending(voice.say(f"{words}?", method=method)) > 2 > ending(voice.say(f"{words}.", method=method))
        )


def test_a_voice_that_recorded_no_question_rises_too(small_voice):
    assert not any("?" in text for text in small_voice.recordings.values())
    assert all(ending(small_voice.say(f"{words}?")) > 2 for words in WORDS)


@pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")
def test_a_voice_of_format_1_rises_too():
    old = wfst_tts.Voice.load(Path(__file__).parents[1] / "voice/formats/plain-1.voice")
    assert np.mean([ending(old.say(f"{words}?")) - ending(old.say(f"{words}.")) for words in WORDS]) > 3


def test_wh_questions_fall(voice):
    assert all(ending(voice.say(text)) < 0 for text in ("Where is the money?", "Why are we in the hall?"))


def test_the_rise_is_smooth_and_starts_on_the_last_accent(voice):
    speech = voice.say("Did you mail the money?")
    rise = semitones(speech, speech.words[-1].start)
    assert np.median(rise[:16]) < 1 and np.median(rise[-10:]) > np.median(rise[:16]) + 3
    assert np.percentile(np.abs(np.diff(rise)), 95) < 0.6


def test_list_items_end_higher_than_the_list(voice):
    speech = voice.say("We sell lemons, melons, and onions.")
    assert min(ending(speech, word.end) for word in speech.words[2:4]) > ending(speech) + 1


def test_the_tunes_are_the_packs(tmp_path):
    pack = Path(shutil.copytree(Pack.load("en").folder, tmp_path / "en"))
    (pack / "prosody" / "tunes.tsv").write_text("question\t2\t-4\nstatement\t0\t6\n")
    swapped = wfst_tts.Voice.load(pack=pack)
    assert ending(swapped.say(f"{WORDS[1]}.")) > 2 > 0 > ending(swapped.say(f"{WORDS[1]}?"))


@pytest.mark.parametrize("method", ["units", "hmm"])
@pytest.mark.parametrize(("text", "at"), [("We mailed the {} on Monday.", 3), ("They only wanted {}.", 3)])
def test_emphasis_is_higher_longer_and_louder(voice, method, text, at):
    def measures(speech):
        _, start, end = speech.words[at]
        samples = speech.samples[round(start * speech.sample_rate) : round(end * speech.sample_rate)]
        return np.array(
            [np.percentile(semitones(speech, start, end), 85), np.log(end - start), np.log(samples.std())]
        )

    plain, bold = (voice.say(text.format(word), method=method) for word in ("money", "**money**"))
    assert (measures(bold) - measures(plain) > (1.5, 0.08, 0.1)).all()
    ssml = f"<speak>{text.format('<emphasis>money</emphasis>')}</speak>"
    assert np.array_equal(voice.say(ssml, ssml=True, method=method).samples, bold.samples)


def test_pauses_last_as_long_as_the_speakers(small_voice):
    lengths = small_voice._data.tables.pause_seconds
    pauses = [p.end - p.start for p in small_voice.say("One, two; three.").phones[1:] if p.text == "pau"]
    assert pauses == pytest.approx(lengths[Strength.COMMA - 1 : Strength.SENTENCE], abs=1e-3)
