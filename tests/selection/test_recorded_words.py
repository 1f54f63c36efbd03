"""Recorded sentences come back as recorded, and recorded stretches are used whole."""

import numpy as np
import pytest

from wfst_tts import OptionError, Voice
from wfst_tts.build.shrinking.subset import subset
from wfst_tts.voice.exclusion import exclude
from wfst_tts.voice.format.validation import validate
from wfst_tts.voice.storage import VoiceData


def joins(speech):
    return int((np.diff([unit.unit for unit in speech.units]) != 1).sum())


def sources(speech, first=0, last=-1):
    start, end = speech.words[first].start, speech.words[last].end
    return {unit.recording for unit in speech.units if start <= unit.start and unit.end <= end}


def is_stored_audio(voice, speech):
    """Whether its samples, from before the first word until after the last, are the voice's own."""
    units, rate = voice._data.tables.units, speech.sample_rate
    first, last, margin = speech.units[1], speech.units[-1], rate // 20
    stored = voice._data.audio.read(
        int(units.start[first.unit]) - margin, int(units.start[last.unit]) + margin
    )
    at = round(first.start * rate) - margin
    return np.array_equal(speech.samples[at : at + len(stored)], stored)


def test_every_recorded_sentence_is_its_recording(small_voice):
    for name, text in small_voice.recordings.items():
        speech = small_voice.say(text)
        assert {unit.recording for unit in speech.units} == {name}, text
        assert joins(speech) == 0 and is_stored_audio(small_voice, speech), text


def test_every_recording_can_be_forced_on_its_transcript(small_voice):
    anything = small_voice.any_units()
    for name, text in list(small_voice.recordings.items())[::4]:
        forced = small_voice.say(text, constraint=anything + small_voice.these_units(name) + anything)
        assert sources(forced) == {name}


def test_case_spacing_and_digits_do_not_matter(small_voice):
    assert small_voice.recordings["0001"] == "The baker slid twelve loaves onto a wooden rack."
    speech = small_voice.say("the Baker  slid 12 loaves onto a wooden rack")
    assert np.array_equal(speech.samples, small_voice.say(small_voice.recordings["0001"]).samples)


def test_a_statement_does_not_answer_for_a_question(small_voice):
    asked = small_voice.say(small_voice.recordings["0001"][:-1] + "?")
    assert not is_stored_audio(small_voice, asked)


def test_rate_and_markup_still_apply(small_voice):
    text = small_voice.recordings["0001"]
    plain, slow = small_voice.say(text), small_voice.say(text, rate=0.5)
    assert joins(slow) == 0 and slow.duration == pytest.approx(2 * plain.duration, rel=0.05)
    broken = small_voice.say(text.replace("onto", '<break time="1s"/>onto'), ssml=True)
    assert broken.words[5].start - broken.words[4].end == pytest.approx(1, abs=0.01)
    respelt = text.replace("rack", '<phoneme alphabet="ipa" ph="ɹɛk">rack</phoneme>')
    speech = small_voice.say(respelt, ssml=True)
    assert [phone.text for phone in speech.phones[-4:-1]] == ["R", "EH1", "K"]
    assert sources(speech, 1, 6) == {"0001"}


def test_a_users_lexicon_wins_over_the_recording(small_path, tmp_path):
    (tmp_path / "words.tsv").write_text("slid\tS L AY1 D\n")
    voice = Voice.load(small_path, lexicons=[tmp_path / "words.tsv"])
    assert "AY1" in [phone.text for phone in voice.say(voice.recordings["0001"]).phones]


def test_a_new_sentence_is_made_of_recorded_stretches(small_voice):
    assert small_voice.recordings["0025"] == "That shelf will sag if you add more books."
    speech = small_voice.say("The baker slid twelve loaves if you add more books.")
    assert sources(speech, 0, 3) == {"0001"} and sources(speech, 6, 9) == {"0025"} and joins(speech) <= 5
    among_others = small_voice.say("Nobody in town believes the baker slid twelve loaves under my van, Joe.")
    assert sources(among_others, 5, 7) == {"0001"}


def test_a_recorded_wording_is_preferred_unless_its_weight_forbids(small_voice):
    import pynini

    def lattice(weight):
        rack = pynini.accep("rack", weight=weight)
        return "The baker slid twelve loaves onto a wooden " + pynini.union("shelf", rack) + "."

    assert joins(small_voice.say(lattice(0))) == 0
    assert small_voice.wordings(lattice(0), 1)[0].text.endswith("rack")
    assert small_voice.say(lattice(500)).words[-1].text == "shelf"


def test_an_excluded_take_is_not_played(small_voice):
    data = small_voice._data
    tables = exclude(data.tables, [], ["0001"])
    voice = Voice(VoiceData(tables, data.transducer, data.audio, None, ""), small_voice._reader)
    assert "0001" not in sources(voice.say(small_voice.recordings["0001"]))


def test_a_subset_keeps_the_words_whose_units_it_keeps(small_voice):
    tables = small_voice._data.tables
    kept = np.ones(len(tables.units), bool)
    kept[tables.words.unit[2]] = kept[tables.words.unit[2] + 1] = False
    smaller, _ = subset(tables, kept)
    validate(smaller)
    assert np.flatnonzero(smaller.words.entry == 0).tolist() == [2]


def test_a_failing_constraint_names_the_word(small_voice):
    anything = small_voice.any_units()
    forced = anything + small_voice.these_units("0001") + anything
    with pytest.raises(OptionError, match="no way to say 'buns'"):
        small_voice.say("The baker slid twelve buns onto a wooden rack.", constraint=forced)


@pytest.mark.parametrize("options", [{}, {"decoder": "beam"}])
def test_units_carry_their_costs_outside_the_tuple(small_voice, options):
    speech = small_voice.say("Nobody believes the baker.", **options)
    total = sum(unit.target_cost + unit.join_cost for unit in speech.units)
    assert total == pytest.approx(speech.cost, rel=0.25 if options else 1e-4) and len(speech.units[0]) == 5
    for before, unit in zip(speech.units, speech.units[1:], strict=False):
        assert (unit.join_cost < 1e-4) == (unit.unit == before.unit + 1)


def test_the_two_kinds_of_question_do_not_share_their_endings(voice):
    name = next(
        name for name, text in voice.recordings.items() if text.startswith("Who left these muddy boots")
    )
    assert sources(voice.say("Who put them in the hall?"), -1, -1) == {name}
    assert sources(voice.say("Are they in the hall?"), -1, -1) != {name}


def test_a_recording_that_is_spoken_in_pieces_can_be_forced(small_voice, monkeypatch):
    for module in "text.lattices.sentence_cutter", "voice.acceptors":
        monkeypatch.setattr(f"wfst_tts.{module}.LONGEST_PIECE", 6)
    anything = small_voice.any_units()
    forced = anything + small_voice.these_units("0001") + anything
    pieces = [small_voice.say(text, constraint=forced) for text in ("The baker slid,", "onto a wooden rack.")]
    assert all("0001" in sources(piece) for piece in pieces)
