"""HTML's character references, which are read as their characters and keep their offsets."""

import html
import random

import pytest

from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import Span

TEXTS = [
    "It's the FBI's café, isn't it? “Yes…” – Dr. Wu paid £5 million in the '90s.",
    "At 20°C, add 1½ cups & 5 kg (pages 10–12). The dogs' bowls: x < 5. I ❤ it!",
]


@pytest.fixture(scope="module")
def english():
    return Normalizer()


def escaped(text, rng):
    def forms(char):
        name = html.entities.codepoint2name.get(ord(char))
        return [f"&#{ord(char)};", f"&#x{ord(char):X};", *([f"&{name};"] if name else [])]

    return "".join(
        rng.choice(forms(c)) if (not c.isalnum() and rng.random() < 0.5) or c == "é" else c for c in text
    )


def heard(sentences):
    """Each sentence's readings, breaks and type, without their offsets."""
    return [([part[2] for part in sentence.parts], sentence.sentence_type) for sentence in sentences]


@pytest.mark.parametrize("text", TEXTS)
def test_a_text_is_read_as_it_would_be_unescaped(english, text):
    rng = random.Random(1)
    for _ in range(30):
        written = escaped(text, rng)
        assert heard(english.sentences(written)) == heard(english.sentences(text)), written


@pytest.mark.parametrize("text", [*TEXTS, "R&D &amp;amp; Q&A &amp"])
def test_references_may_arrive_in_pieces(english, text):
    rng = random.Random(2)
    for size in 1, 2, 3, 7:
        written = escaped(text, rng) if text in TEXTS else text
        pieces = (written[at : at + size] for at in range(0, len(written), size))
        assert list(english.sentences(IncomingText(pieces))) == list(english.sentences(written))


def test_spans_cover_whole_references(english):
    text = "&quot;It&#39;s 5&nbsp;kg&quot; &amp; caf&eacute;"
    spans = [
        part for sentence in english.sentences(text) for part in sentence.parts if isinstance(part, Span)
    ]
    assert [text[span.start : span.end] for span in spans] == [
        "It&#39;s",
        "5&nbsp;kg",
        "&amp;",
        "caf&eacute;",
    ]


def test_references_to_no_character_are_silent(english):
    assert english.normalize("one &#0; &#xD800; &#9999999; &#xFFFF; \uffff two") == "one two"
