from pathlib import Path

import numpy as np
import pytest

from wfst_tts import OptionError, SpeechWarning, TextError, Voice
from wfst_tts.linguistic.lattice import Pause, Sentence
from wfst_tts.streaming import grouped

PLAIN = Path(__file__).parent / "voice" / "formats" / "plain-2.voice"
LONG = (
    "Whenever the ferry is late, the people on the quay walk to the end of the wall and look for "
    "its lights among the islands"
)


@pytest.mark.parametrize("options", [{}, {"method": "psola"}, {"target_costs": "clusters"}])
def test_a_long_sentence_has_the_same_units_whether_it_is_first_or_not(voice, options):
    [first] = voice.stream(f"{LONG}.", **options)
    _, later = voice.stream(f"Yes. {LONG}.", **options)
    assert [unit.unit for unit in first.units] == [unit.unit for unit in later.units]
    assert np.array_equal(first.samples, later.samples)


def test_ssml_switches_among_voices_on_one_clock(voice, tmp_path):
    (tmp_path / "terms.tsv").write_text("KGX\tthe stop\n")
    other = Voice.load(PLAIN, grammars=[tmp_path / "terms.tsv"])
    ssml = 'Stop. <voice name="OTHER">See KGX.</voice><break time="1s"/><voice name="own">Go</voice> on.'
    voices, rate = {"own": voice, "other": other}, other.sample_rate + 6050
    first, second, third = voice.stream(ssml, ssml=True, voices=voices, sample_rate=rate)
    alone = other.say('See KGX.<break time="1s"/>', ssml=True, sample_rate=rate)
    assert np.array_equal(second.samples, alone.samples) and second.sample_rate == rate
    assert second.phones[0].start == first.duration and third.words[0].start == pytest.approx(
        second.words[-1].end + 1
    )
    assert [ssml[word.char_start : word.char_end] for word in second.words] == ["See", "KGX", "KGX"]
    assert [word.text for word in third.words] == ["go", "on"]


def test_a_voice_that_is_not_there_warns(voice):
    with pytest.warns(SpeechWarning, match="no voice 'max'; the voices are ann"):
        speech = voice.say('<voice name="max">Go.</voice>', ssml=True, voices={"ann": voice})
    assert np.array_equal(speech.samples, voice.say("Go.").samples)
    with pytest.raises(OptionError, match="each name to a Voice"):
        voice.say("Go.", voices={"ann": "ann.voice"})


def test_an_expletive_is_a_tone(voice):
    speech = voice.say('Oh <say-as interpret-as="expletive">bother</say-as> it.', ssml=True)
    word = speech.words[1]
    heard = speech.samples[round(word.start * speech.sample_rate) : round(word.end * speech.sample_rate)]
    power = np.abs(np.fft.rfft(heard)) ** 2
    near = np.abs(np.fft.rfftfreq(len(heard), 1 / speech.sample_rate) - 1000) < 50
    assert power[near].sum() > 0.99 * power.sum() and 0.15 < word.end - word.start < 1
    assert (word.text, word.written) == ("****", "**** ")


def test_the_sentences_before_one_that_cannot_be_spoken_are_heard(small_voice):
    text, heard = "We sat. " * 6 + "We saw a boy. We sat.", []
    banned = dict.fromkeys(units_of_phone(small_voice, "OY"), np.inf)
    with pytest.raises(OptionError, match="constraint"):
        for chunk in small_voice.stream(text, constraint=small_voice.any_units(banned)):
            heard += [word.text for word in chunk.words]
    assert heard == ["we", "sat"] * 6


def units_of_phone(voice, phone):
    kind = voice._database.half_phones.index(f"{phone}.1")
    return np.flatnonzero(voice._data.tables.units.kind == kind).tolist()


def test_groups_grow_with_what_has_been_heard_and_outlast_an_error():
    def sentences():
        yield from [Sentence.of([Pause(0.3)] * 16)] * 27
        raise TextError("unreadable")

    sizes = []
    with pytest.raises(TextError):
        for group in grouped(sentences()):
            sizes.append(len(group))
    assert sizes == [1, 1, 2, 4, 8, 8, 3]


def test_long_silences_are_not_held_together():
    assert max(map(len, grouped([Sentence.of([Pause(119.0, exact=True)])] * 30))) == 1
