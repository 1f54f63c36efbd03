import warnings
from dataclasses import replace

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Pause, SentenceType, Strength, Word
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.lattices.sentence_cutter import LONGEST_PIECE


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def words(sentence):
    return [token.text for token in sentence.first_choice() if isinstance(token, Word)]


def offered(sentence, text):
    tokens = (arc.token for arc in sentence.arcs)
    return [" ".join(token.phones) for token in tokens if isinstance(token, Word) and token.text == text]


def test_a_plain_sentence(english):
    (sentence,) = english.sentences("The cat sat, purring.")
    tokens = [
        replace(t, prominence=None) if isinstance(t, Word) else t.strength for t in sentence.first_choice()
    ]
    assert tokens == [
        Word("the", ("DH", "AH0"), function=True),
        Word("cat", ("K", "AE1", "T")),
        Word("sat", ("S", "AE1", "T")),
        Strength.COMMA,
        Word("purring", ("P", "ER1", "IH0", "NG")),
        Strength.SENTENCE,
    ]


@pytest.mark.parametrize(
    ("text", "word", "forms"),
    [
        ("the hour", "the", ["DH IY0"]),
        ("the union", "the", ["DH AH0"]),
        ("the 8 cats", "the", ["DH IY0"]),
        ("a cat", "a", ["AH0"]),
        ("A cat", "a", ["AH0"]),
        ("Vitamin A helps", "a", ["EY1"]),
        ("if you want to.", "to", ["T UW1"]),
        ("to go", "to", ["T AH0"]),
        ("tell us", "us", ["AH1 S"]),
        ("twenty", "twenty", ["T W EH1 N T IY0"]),
        ("either", "either", ["IY1 DH ER0", "AY1 DH ER0"]),
    ],
)
def test_only_acceptable_forms_are_offered(english, text, word, forms):
    (sentence,) = english.sentences(text)
    assert offered(sentence, word) == forms


def test_a_transcript_is_one_lattice_with_every_pronunciation(english):
    sentence = english.transcript("I read the book. Did you?")
    assert set(offered(sentence, "read")) == {"R EH1 D", "R IY1 D"}
    assert {"DH AH0", "DH IY0"} <= set(offered(sentence, "the"))
    assert words(sentence) == ["i", "read", "the", "book", "did", "you"]
    assert sum(isinstance(arc.token, Pause) for arc in sentence.arcs) == 2
    assert sentence.sentence_type is SentenceType.QUESTION


def test_other_wordings_keep_their_weights(english, tmp_path):
    (tmp_path / "rules.tsv").write_text("ETA\texpected time\nETA\tlikely time\t0.5\n")
    (sentence,) = FrontEnd(grammars=[tmp_path / "rules.tsv"]).sentences("the ETA")
    the = {arc.token.phones: arc for arc in sentence.arcs if arc.source == 0}
    for phones, following, weight in (("DH", "IY0"), "expected", 0.0), (("DH", "AH0"), "likely", 0.5):
        assert {arc.token.text for arc in sentence.arcs if arc.source == the[phones].target} == {following}
        assert the[phones].weight == weight


def test_a_paragraph_opens_with_a_longer_pause(english):
    _, second, third = english.sentences("One. Two.\n\nThree.")
    assert second.first_choice()[-1].seconds < third.first_choice()[0].seconds


def test_an_endless_sentence_is_all_spoken_in_pieces(english):
    written = ("we saw the old mill and then went home " * 223).split()
    sentences = list(english.sentences(" ".join(written)))
    assert [word for sentence in sentences for word in words(sentence)] == written
    assert max(len(words(sentence)) for sentence in sentences) <= LONGEST_PIECE
    assert min(len(words(sentence)) for sentence in sentences[:-2]) > LONGEST_PIECE // 2
    assert {sentence.sentence_type for sentence in sentences[:-1]} == {SentenceType.UNFINISHED}
    assert all(words(sentence)[0] in ("we", "and") for sentence in sentences[1:])


@pytest.mark.parametrize("as_acceptor", [False, True])
def test_a_sentence_is_cut_only_when_it_is_too_long_and_then_at_its_last_comma(english, as_acceptor):
    def lengths(clauses):
        text = ", ".join(["we saw the old mill beside the river at last"] * clauses) + "."
        found = english.acceptor(pynini.accep(text)) if as_acceptor else english.sentences(text)
        return [len(words(sentence)) for sentence in found]

    assert lengths(4) == [40] and lengths(11) == [40, 40, 30]


def test_a_long_string_of_digits_is_cut_too(english):
    lengths = [len(words(sentence)) for sentence in english.sentences("7" * 300)]
    assert sum(lengths) == 300
    assert max(lengths) <= LONGEST_PIECE


def test_an_endless_word_is_cut_too_and_loses_no_letter(english):
    pieces = ["".join(words(sentence)) for sentence in english.sentences("ba" * 600)]
    assert "".join(pieces) == "ba" * 600 and max(map(len, pieces)) <= 10 * LONGEST_PIECE


@pytest.mark.parametrize("breaks", ['<break time="119s"/>', '<break time="7s"/>' * 17])
def test_a_sentence_is_cut_after_a_long_silence(english, breaks):
    sentences = list(english.sentences(f"<speak>{f'we go on {breaks} ' * 5} home</speak>", ssml=True))
    assert [words(sentence) for sentence in sentences] == [["we", "go", "on"]] * 5 + [["home"]]


def test_later_sentences_are_not_analysed_early(english):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        assert words(next(english.sentences("Hello there. " * 3 + "Привет."))) == ["hello", "there"]


@pytest.mark.parametrize("text", ["", " \n", "...", "?!", "\0"])
def test_nothing_to_say(english, text):
    assert list(english.sentences(text)) == []
    assert english.transcript(text).arcs == ()


def test_unreadable_words_are_named(english):
    with pytest.warns(SpeechWarning, match="Привет"):
        assert [words(sentence) for sentence in english.sentences("Привет. Hello.")] == [["hello"]]
    with pytest.raises(TextError, match="'en' cannot read 'Привет', 'мир'"):
        list(english.sentences("Привет, мир."))


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.text(max_size=30) | st.lists(st.sampled_from([*"([\\]),.'é5 ", "the ", "read ", "A "])).map("".join)
)
def test_any_text_gives_sound_lattices_or_a_text_error(english, text):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SpeechWarning)
        try:
            sentences = list(english.sentences(text))
        except TextError as error:
            assert "cannot read" in str(error)
            return
    for sentence in sentences:
        sources = [arc.source for arc in sentence.arcs]
        assert sources == sorted(sources)
        assert set(sources) == set(range(sentence.final))
        assert {arc.target for arc in sentence.arcs} == set(range(1, sentence.final + 1))
        assert all(arc.source < arc.target and arc.weight >= 0 for arc in sentence.arcs)
        assert isinstance(sentence.first_choice()[-1], Pause)
        for token in (arc.token for arc in sentence.arcs if isinstance(arc.token, Word)):
            assert token.phones and all(english.phones.resolve(phone) == phone for phone in token.phones)
