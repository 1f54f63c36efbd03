"""Where each word of the speech came from."""

import copy
import pickle
from itertools import groupby

import pynini
import pytest

from wfst_tts import Timing, Voice


def sources(voice, text, **options):
    """Each stretch of the text that was spoken, with its words."""
    words = voice.say(text, **options).words
    stretches = groupby(words, lambda word: (word.char_start, word.char_end))
    return [(text[start:end], " ".join(word.text for word in group)) for (start, end), group in stretches]


def test_offsets_count_code_points_of_the_text_as_given(voice):
    text = "\ufeff🎉 # **Cafe\u0301’s** ﬁne.\r\n\r\nPay $5.50, Ｏｋ?"
    found = sources(voice, text)
    assert [written for written, _ in found if written not in "🎉#"] == [
        "Cafe\u0301’s",
        "ﬁne",
        "Pay",
        "$5.50",
        "Ｏｋ",
    ]
    assert dict(found)["$5.50"].startswith("five")


def test_the_written_forms_add_up_to_the_text(voice):
    text = f'"Well," said Dr. Lee (twice) — pay $5.50!\n\n- Call {"1234567890" * 5} now? Привет yes.'
    with pytest.warns(match="Привет"):
        assert "".join(word.written for word in voice.say(text).words) == text


@pytest.mark.parametrize("opening", ["", "\ufeff \n<?xml version='1.0' encoding='UTF-16'?>\r\n<speak>"])
def test_offsets_in_ssml_count_its_markup(voice, opening):
    ssml = opening + (
        "<s>Café  \r\n it&apos;s<!-- é --> <![CDATA[in]]></s> <sub alias='big web'> WWW </sub> &#116;ea"
        "<break/><say-as interpret-as='ordinal'>3</say-as> <phoneme ph='N IY1 S'>Nice</phoneme>'s."
    )
    ssml += "</speak>" * bool(opening)
    assert sources(voice, ssml, ssml=True) == [
        ("Café", "café"),
        ("it&apos;s", "it's"),
        ("in", "in"),
        ("WWW", "big web"),
        ("&#116;ea", "tea"),
        ("3", "third"),
        ("Nice</phoneme>'s", "nice's"),
    ]
    assert "".join(word.written for word in voice.say(ssml, ssml=True).words[3:]) == "WWW tea 3 Nice's."


def test_offsets_survive_a_users_grammars_and_lexicon(tmp_path):
    (tmp_path / "first.tsv").write_text("KGX\tKings X\n")
    (tmp_path / "words.tsv").write_text("C++\tS IY1 P L AH1 S\n")
    voice = Voice.load(
        lexicons=[tmp_path / "words.tsv"],
        grammars=[tmp_path / "first.tsv", pynini.cross("X", "Cross station")],
    )
    text = "See KGX. Learn C++ at KGX, now"
    assert [written for written, _ in sources(voice, text)] == [
        "See",
        "KGX",
        "Learn",
        "C++",
        "at",
        "KGX",
        "now",
    ]
    assert "".join(word.written for word in voice.say(text).words) == text


def test_phones_have_offsets_and_acceptors_have_none(voice):
    assert sources(voice, " g ow1 | AA1 N", phones=True) == [("g ow1", "G OW1"), ("AA1 N", "AA1 N")]
    assert voice.say(pynini.accep("Go.")).words[0].char_start is None


def test_a_timing_is_still_a_tuple_of_three(voice):
    word = voice.say("Oh, go.").words[1]
    text, start, end = word
    assert word == Timing(text, start, end) == ("go", start, end) and hash(word) == hash(tuple(word))
    assert word._asdict() == {"text": text, "start": start, "end": end} and repr(word).startswith("Timing(")
    for same in pickle.loads(pickle.dumps(word)), copy.deepcopy(word), word._replace(text="go"):
        assert (same, same.char_start, same.char_end, same.written) == (word, 4, 6, "go.")
