import pynini
import pytest

from wfst_tts.linguistic.lattice import Style, Word
from wfst_tts.text.frontend import FrontEnd


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def words(sentences):
    return [token for sentence in sentences for token in sentence.first_choice() if isinstance(token, Word)]


def test_content_words_are_accented_however_the_text_comes(english):
    text = "The doctor is in the garden with a visitor."
    for sentences in (
        english.sentences(text),
        english.sentences(text, ssml=True),
        english.acceptor(pynini.accep(text)),
        [english.transcript(text)],
    ):
        assert [w.text for w in words(sentences) if w.prominence > 0.5] == ["doctor", "garden", "visitor"]


def test_a_letter_is_not_taken_for_the_article(english):
    article, _, letter, _ = words(english.sentences("A vitamin A pill."))
    assert article.prominence < 0.5 < letter.prominence


@pytest.mark.parametrize(
    ("level", "emphasis"), [("strong", 1.5), ("moderate", 1), ("none", -0.5), ("reduced", -1)]
)
def test_emphasis_sets_only_the_emphasis_and_the_prominence(english, level, emphasis):
    ssml = f'It <emphasis level="{level}"><prosody rate="50%">was</prosody></emphasis> me'
    _, was, me = words(english.sentences(ssml, ssml=True))
    assert (was.style, me.style) == (Style(rate=0.5, emphasis=emphasis), Style())
    assert (was.prominence, was.function) == (emphasis > 0, emphasis < 0)


@pytest.mark.parametrize(
    ("text", "bold"),
    [
        ("It **was** me.", "was"),
        ("__Not now__, but **later**.", "not now later"),
        ("**Note:** pay **$5** today", "note five dollars"),
        ("a ***very*** big one", "very"),
        ("a ** b ** c", ""),
        ("2**3 and 4**5", ""),
        ("pass **kwargs and **options", ""),
        ("my__long__name", ""),
    ],
)
def test_bold_is_emphasised_and_read_as_before(english, text, bold):
    for said in words(english.sentences(text)), words(english.acceptor(pynini.accep(text))):
        assert " ".join(word.text for word in said if word.style.emphasis == 1) == bold
        assert " ".join(word.text for word in said) == english.normalizer.normalize(text).lower()


def test_bold_does_not_cross_a_paragraph(english):
    assert [word.style for word in words(english.sentences("**one\n\ntwo**"))] == [Style(), Style()]


def test_a_run_of_bold_words_accents_only_its_content_words_and_a_long_one_mildly(english):
    def emphases(text):
        [sentence] = english.sentences(text)
        return [token.style.emphasis for token in sentence.first_choice() if isinstance(token, Word)]

    assert emphases("Take **the red door** now") == [0, 0, 1, 1, 0]
    assert emphases("It was **to him**")[2:] == [1, 1]
    assert 0 < max(emphases("**Seven ways to keep your garden green**")) < 0.8
