"""Sentences, breaks and offsets, and text of any kind."""

import random

import pytest

from wfst_tts.linguistic.lattice import SentenceType, Strength
from wfst_tts.text.normalization.sentences import BATCH
from wfst_tts.text.normalizer import EXCERPT_LENGTH, Normalizer
from wfst_tts.text.spans import Break, Reading, Span, SpokenWord

MARKS = dict(zip(Strength, "~,;.", strict=False))


@pytest.fixture(scope="module")
def english():
    return Normalizer()


def outline(normalizer, text):
    return [
        "¶ " * sentence.opens_paragraph
        + " ".join(MARKS[p.strength] if isinstance(p, Break) else str(p.readings[0]) for p in sentence.parts)
        for sentence in normalizer.sentences(text)
    ]


@pytest.mark.parametrize(
    ("text", "sentences"),
    [
        ("Go. Stop.", ["Go .", "Stop ."]),
        ("it rained. we left", ["it rained .", "we left"]),
        ("Dr. Who met J. K. Lee.", ["Doctor Who met J K Lee ."]),
        ("On Elm St. It shut.", ["On Elm Street .", "It shut ."]),
        ("At 5 p.m. Bob left.", ["At five P M .", "Bob left ."]),
        ("At 5 p.m. Monday.", ["At five P M Monday ."]),
        ("Films, e.g. The Kid", ["Films , for example The Kid"]),
        ("Well... no—yes - so", ["Well ; no ; yes ; so"]),
        ("a well-known (old) one", ["a well known ~ old ~ one"]),
        ('"Why?" she said.', ["Why ,", "she said ."]),
        ("# Title\nText here", ["Title .", "¶ Text here"]),
        ("One\r\n\r\nTwo", ["One .", "¶ Two"]),
        ("Buy:\n- eggs\n- milk", ["Buy .", "eggs .", "milk"]),
        ("wrapped in the\nmiddle", ["wrapped in the middle"]),
        ("Short heading\nThe text", ["Short heading ; The text"]),
        ("", []),
        (" ?! … 🎉 [] \\ \0", []),
    ],
)
def test_sentences_and_breaks(english, text, sentences):
    assert outline(english, text) == sentences


def test_moods(english):
    sentence_types = [
        sentence.sentence_type for sentence in english.sentences("Is it? So, what's that? Stop! Fine.")
    ]
    assert sentence_types == [
        SentenceType.QUESTION,
        SentenceType.OPEN_QUESTION,
        SentenceType.EXCLAMATION,
        SentenceType.STATEMENT,
    ]


def test_offsets_point_into_the_text(english):
    text = "🎉 “Cafe\u0301’s” costs $2.50 [ﬁne]"
    (sentence,) = english.sentences(text)
    spans = [(text[span.start : span.end], str(span.readings[0])) for span in sentence.parts]
    assert spans == [
        ("Cafe\u0301’s", "Café's"),
        ("costs", "costs"),
        ("$2.50", "two dollars and fifty cents"),
        ("ﬁne", "fine"),
    ]


def test_other_scripts_come_through_as_words(english):
    assert english.normalize("Привет, 世界 नमस्ते") == "привет 世界 नमस्ते"


def test_given_spans_come_back_unchanged(english):
    given = Span(4, 6, (Reading((SpokenWord("dozen"),)),))
    (sentence,) = english.sentences("Buy 12 or 13.", [given])
    assert [word.text for word in sentence.first_choice()] == ["Buy", "dozen", "or", "thirteen"]
    assert given in sentence.parts


def test_unpunctuated_text_is_all_spoken_in_bounded_batches(english):
    words = random.Random(3).choices(["red", "apples", "fall", "on", "the", "grass"], k=2000)
    sentences = list(english.sentences(" ".join(words)))
    assert [word.text for sentence in sentences for word in sentence.first_choice()] == words
    assert max(len(sentence.parts) for sentence in sentences) <= BATCH
    assert {sentence.sentence_type for sentence in sentences[:-1]} == {SentenceType.UNFINISHED}


def test_a_giant_number_keeps_every_digit(english):
    assert english.normalize("7" * 3000).split() == ["seven"] * 3000


def test_reading_does_not_depend_on_where_excerpts_are_cut(english):
    unit = "Dr. Lee paid $2.5 million on Sept. 3, 2020, for 12 kg of it. "
    expected = outline(english, unit)
    for shift in range(0, len(unit), 5):
        assert outline(english, " " * shift + unit * 25) == expected * 25


def test_only_the_start_of_a_book_is_read_for_its_first_sentence(english):
    class Watched(str):
        furthest = 0

        def __getitem__(self, part):
            self.furthest = max(self.furthest, part.stop)
            return super().__getitem__(part)

    book = Watched("It was late. " * 10_000)
    next(english.sentences(book))
    assert 0 < book.furthest < 2 * EXCERPT_LENGTH


def test_plain_words_load_no_grammar():
    normalizer = Normalizer()
    assert normalizer.normalize("The kettle is on.") == "the kettle is on"
    assert normalizer.rules.machine.cache_info().currsize == 0


def test_any_text_gives_well_formed_sentences(english):
    rng = random.Random(4)
    bits = [
        *"0159 .,:-/$%#'\"[]\\\n\0()aAIXkmé’—½²@&",
        "St",
        "Dr.",
        "May",
        "pm",
        "kg",
        " ",
        " ",
        "00",
        "com",
        "\ud800",
    ]
    for _ in range(600):
        text = "".join(
            rng.choice(bits) if rng.random() < 0.95 else chr(rng.randrange(0x110000)) for _ in range(14)
        )
        done = 0
        for sentence in english.sentences(text):
            assert isinstance(sentence.parts[0], Span), text
            for part in sentence.parts:
                assert done <= part.start <= part.end <= len(text), text
                done = part.end
                if isinstance(part, Span):
                    assert part.readings[0].words and part.readings[0].weight == 0, text
                    assert not any(char.isdecimal() for char in str(part.readings[0])), text
