"""The words and cues that a message becomes."""

import numpy as np
import pytest

from wfst_tts.speechd import sounds as sounds_module
from wfst_tts.speechd.markup import LONGEST_PART, message_parts
from wfst_tts.speechd.messages import Message
from wfst_tts.speechd.sounds import FIRST_PIECE, cue, sounds
from wfst_tts.synthesis import synthesise


@pytest.fixture
def said(voice, monkeypatch):
    """The words of a message, with "*" for each cue and "|" between the pieces that are spoken apart."""
    tone, pieces, words = cue(1, voice.sample_rate), [], []

    def noted(*arguments):
        passages = synthesise(*arguments)
        pieces.append([word.text.lower() for word in passages[0].utterance.words if word and word.text])
        if "explode" in pieces[-1]:
            pieces.pop()
            raise RuntimeError
        words.extend(["|"] * bool(words and pieces[-1]) + pieces[-1])
        return passages

    def say(text, kind="SPEAK", **settings):
        words.clear()
        for sound in sounds(Message.of(kind, text, settings), voice):
            words.extend("*" * np.array_equal(sound, tone))
        return " ".join(words)

    monkeypatch.setattr(sounds_module, "synthesise", noted)
    return say


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        ("SPEAK", "<speak>It is $5 .50.</speak>", "it is five dollars and fifty cents"),
        ("SPEAK", "<speak>3 .14</speak>", "three point one four"),
        ("SPEAK", '<speak><mark name="0:1"/>?</speak>', "question mark"),
        ("SPEAK", "<speak>&lt;</speak>", "less than"),
        ("SPEAK", '<speak><say-as interpret-as="tts:char">_</say-as></speak>', "underscore"),
        ("SPEAK", '<speak><sub alias="doctor">D</sub></speak>', "doctor"),
        ("CHAR", "space", "space"),
        ("CHAR", "\t", "tab"),
        ("CHAR", "é", "e acute"),
        ("KEY", "control_alt_delete", "control alt delete"),
        ("KEY", "shift_&", "shift ampersand"),
        ("KEY", "volume_down", "volume down"),
        ("SOUND_ICON", "new-message", "new message"),
    ],
)
def test_what_is_said(said, kind, text, words):
    assert said(text, kind).replace(" and ", " ") == words.replace(" and ", " ")


def test_spelling(said):
    assert said("Hi, 42", spelling_mode="on") == "h i comma four two"
    assert said("a語", spelling_mode="on") == "a *"


def test_capitals(said):
    assert said("A", "CHAR") == "a"
    assert said("A", "CHAR", cap_let_recogn="spell") == "capital a"
    assert said("a", "CHAR", cap_let_recogn="spell") == "a"
    assert said("A", "KEY", cap_let_recogn="icon").count("*") == 1
    assert said("aB", spelling_mode="on", cap_let_recogn="spell") == "a capital b"
    assert said("ask Mary", cap_let_recogn="spell") == "ask capital mary"


@pytest.mark.parametrize(
    ("level", "words"),
    [
        ("none", "don't go pay five dollars"),
        ("some", "don't asterisk go pay five dollars"),
        ("most", "don't asterisk left parenthesis go right parenthesis pay five dollars"),
        ("all", "don't asterisk left parenthesis go right parenthesis comma pay dollar five dot"),
    ],
)
def test_punctuation_levels(said, level, words):
    assert said("Don't *(go), pay $5.", punctuation_mode=level) == words


def test_a_sentence_that_fails_is_a_cue_and_the_rest_is_spoken(said):
    assert said("Stand back. It may explode. All clear.") == "stand back * | all clear"


def test_only_the_first_long_sentence_is_cut_short(said):
    sentence = (
        "When the last train had left the station, we walked home along the river and talked of old times."
    )
    pieces = [piece.split() for piece in said(f"{sentence} {sentence}").split("|")]
    assert pieces[0] + pieces[1] == pieces[2]
    assert len(pieces[0]) <= FIRST_PIECE < len(pieces[2])
    assert pieces[0][-1] == "station"


@pytest.mark.parametrize("phrase", ['Ask Dr.<mark name="m"/> Watson about it later. ', "on and on "])
def test_a_long_message_is_read_in_parts_that_keep_their_markup(voice, phrase):
    text = f'<speak><prosody rate="fast">{phrase * 1000}</prosody></speak>'
    parts = list(message_parts(Message.of("SPEAK", text, {}), voice._reader.front_end))
    assert max(len(part.bare) for part in parts) < LONGEST_PART + 10
    assert all(
        part.ssml.startswith(f'<prosody rate="fast">{phrase[:2]}') for part in parts[:-1] if "Dr" in phrase
    )
    assert all(part.ssml.count("prosody") == 2 for part in parts)
    assert sum(len(part.marks) for part in parts) == text.count("<mark")
    assert sum(part.bare.count("on") for part in parts) == text.count("on")
