import itertools

import numpy as np
import pynini
import pytest

import wfst_tts
from wfst_tts.audio.pitch import track_pitch
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.selection.wording import best_arcs
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice

TEXT = "The engine is running, and the doors are shut. Are we ready?"
METHODS = ["units", "psola", "hmm"]


def words(speech):
    return " ".join(word.text for word in speech.words)


def part(speech, start, end):
    return speech.samples[round(start * speech.sample_rate) : round(end * speech.sample_rate)] / np.float32(
        32768
    )


def f0(speech, start=0, end=60):
    track = track_pitch(part(speech, start, end), speech.sample_rate, (80, 500))
    return np.median(track[track > 0])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("sample_rate", [None, 22_050])
def test_timings_cover_the_audio(voice, method, sample_rate):
    speech = voice.say(TEXT, method=method, sample_rate=sample_rate)
    assert words(speech) == "the engine is running and the doors are shut are we ready"
    assert speech.phones[0].start == 0 and speech.phones[-1].end == speech.duration
    assert all(one.end == other.start for one, other in itertools.pairwise(speech.phones))
    assert 2.5 < speech.duration < 6
    assert all(part(speech, word.start, word.end).std() > 0.005 for word in speech.words)


@pytest.mark.parametrize(
    "options", [{}, {"method": "psola"}, {"method": "hmm"}, {"target_costs": "clusters"}]
)
def test_the_same_text_gives_the_same_samples_whole_or_streamed(voice, options):
    chunks = list(voice.stream(TEXT, **options))
    assert len(chunks) == 2
    assert np.array_equal(
        np.concatenate([chunk.samples for chunk in chunks]), voice.say(TEXT, **options).samples
    )


def test_speech_starts_and_ends_in_silence_and_never_clips(voice):
    for text in ("Stop", "Oh no"):
        samples = voice.say(text, volume=10).samples.astype(int)
        assert np.abs(samples[[0, 1, -2, -1]]).max() < 50
        assert (np.abs(samples) > 25_000).any() and samples.min() > -32768


@pytest.mark.parametrize("text", ["", "  \n", "...!?"])
def test_text_without_words_is_silence(voice, text):
    assert not voice.say(text).samples.any()


def test_unknown_words_and_numbers_are_spoken(voice):
    assert words(voice.say("Blorvish has 21 [snarks].")) == "blorvish has twenty one snarks"


def test_a_long_text_without_punctuation_is_all_spoken_in_order(voice):
    said = np.random.default_rng(0).choice(["red", "horse", "and", "window", "seven", "walks"], 300).tolist()
    assert words(voice.say(" ".join(said))).split() == said


def test_alternatives_are_distinct_and_in_order_of_cost(voice):
    found = voice.alternatives("Mind the gap.", 5)
    assert len({speech.samples.tobytes() for speech in found}) == 5
    assert [speech.cost for speech in found] == sorted(speech.cost for speech in found)
    assert np.array_equal(found[0].samples, voice.say("Mind the gap.").samples)


def test_a_wide_beam_is_no_worse_than_the_preselected_search(voice):
    assert (
        voice.say("Mind the gap.", decoder="beam", beam_width=2000).cost
        <= voice.say("Mind the gap.").cost + 1e-3
    )


@pytest.mark.parametrize("method", METHODS)
def test_rate_and_pitch_change_only_what_they_name(voice, method):
    plain = voice.say(TEXT, method=method)
    fast, high = voice.say(TEXT, method=method, rate=1.5), voice.say(TEXT, method=method, pitch=1.25)
    assert fast.duration == pytest.approx(plain.duration / 1.5, rel=0.03)
    assert f0(fast) == pytest.approx(f0(plain), rel=0.06)
    assert high.duration == plain.duration
    assert f0(high) == pytest.approx(1.25 * f0(plain), rel=0.06)


@pytest.mark.parametrize("method", METHODS)
def test_prosody_acts_on_the_span_that_it_encloses(voice, method):
    template = "<speak>Many <prosody {}>yellow lions</prosody> remain alone.</speak>"
    plain, slow, high, soft = (
        voice.say(template.format(attribute), ssml=True, method=method, volume=0.5)  # below the limiter
        for attribute in ('rate="100%"', 'rate="50%"', 'pitch="+30%"', 'volume="-6dB"')
    )
    for word, slowed, factor in zip(plain.words, slow.words, (1, 2, 2, 1, 1), strict=True):
        assert slowed.end - slowed.start == pytest.approx(factor * (word.end - word.start), abs=0.012)
    for number, pitch, volume in ((2, 1.3, 0.5), (3, 1, 1)):
        _, start, end = plain.words[number]
        assert f0(high, start, end) == pytest.approx(pitch * f0(plain, start, end), rel=0.07)
        assert part(soft, start, end).std() == pytest.approx(volume * part(plain, start, end).std(), rel=0.03)


@pytest.mark.parametrize("rate", [0.5, 1, 2])
@pytest.mark.parametrize("before", ["Wait", "Wait."])
def test_a_break_lasts_as_asked(voice, rate, before):
    speech = voice.say(
        f'<speak>{before} <break time="700ms"/> Go<break time="1.5s"/></speak>', ssml=True, rate=rate
    )
    wait, go = speech.words
    assert go.start - wait.end == pytest.approx(0.7, abs=1e-3)
    assert speech.duration - go.end == pytest.approx(1.5, abs=1e-3)


def test_a_mark_changes_no_sample_and_is_timed(voice):
    marked = voice.say(
        '<speak><mark name="a"/>Turn <mark name="b"/>left.<mark name="c"/> Stop.</speak>', ssml=True
    )
    assert np.array_equal(marked.samples, voice.say("Turn left. Stop.").samples)
    a, b, c = marked.marks
    turn, left, stop = marked.words
    assert (a.text, b.text, c.text) == ("a", "b", "c")
    assert a.start <= turn.start and b.start == left.start and left.end <= c.start <= stop.start


def test_weights_on_a_lattice_decide_between_wordings(voice):
    for light, heavy in itertools.permutations(["large", "small"]):
        lattice = "a " + (pynini.accep(light) | pynini.accep(heavy, weight=50)) + " box"
        assert words(voice.say(lattice)) == f"a {light} box"


def test_phones_are_spoken_from_a_string_or_an_acceptor(voice):
    symbols = pynini.SymbolTable()
    for name in ("<eps>", "Y", "EH1", "S"):
        symbols.add_symbol(name)
    acceptor = (
        pynini.accep("Y EH1 S", token_type=symbols).set_input_symbols(symbols).set_output_symbols(symbols)
    )
    speech = voice.say("Y EH1 S", phones=True)
    assert [phone.text for phone in speech.phones] == ["pau", "Y", "EH1", "S", "pau"]
    assert np.array_equal(voice.say(acceptor).samples, speech.samples)


def test_the_joint_search_beats_the_front_ends_first_choice():
    data, front_end = open_voice(None), FrontEnd()
    lattice = "Take the " + pynini.union("zhoozh voyage", pynini.accep("next train", weight=0.5)) + " home."
    [sentence] = front_end.acceptor(lattice)
    first = Sentence.of(sentence.first_choice(), sentence.sentence_type)
    chosen, cost = best_arcs(data.database, sentence)
    assert [arc.token.text for arc in first.arcs[2:4]] == ["zhoozh", "voyage"]
    assert [sentence.arcs[arc].token.text for arc in chosen[2:4]] == ["next", "train"]
    assert cost < best_arcs(data.database, first)[1]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"rate": 0}, "rate must be"),
        ({"pitch": float("nan")}, "pitch must be"),
        ({"method": "x"}, "one of units"),
    ],
)
def test_a_wrong_option_is_named(voice, options, message):
    with pytest.raises(wfst_tts.OptionError, match=message):
        voice.say("Hello", **options)
