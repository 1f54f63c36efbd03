"""Text that arrives in pieces is read as the whole is, and no later than it must be."""

import itertools
import tracemalloc
import warnings
from itertools import islice, pairwise

import numpy as np
import pynini
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from wfst_tts import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text import incoming
from wfst_tts.text.frontend import FrontEnd

BITS = [
    *("Dr.", "Smith", "St.", "etc.", "p.m.", "3.", "5", "14", "$5.50", "$", "million", "Sept.", "3, 2020"),
    *("the", "The", "read", "lead", "it", "'s", "’", "NASA", "C++", "New York", "kg", "Pl.", "No.", "I"),
    *(
        "**",
        "**",
        "__",
        "*",
        "# ",
        "- ",
        "\n",
        "\n\n",
        "\r\n",
        "\r\n\r\n",
        ". ",
        ".",
        "? ",
        "!",
        '"',
        ")",
        ",",
    ),
    *("cafe\u0301", "\u0301", "$x^2$", r"\(a + b\)", r"\frac{1}{2}", "&amp;", "[3]", "😀", "a.com", ". . ."),
    *("Привет", "。", "7" * 620, "so on and " * 20, "-" * 30),
]
TEXTS = st.lists(st.tuples(st.sampled_from(BITS), st.sampled_from(["", " ", " "])), max_size=25).map(
    lambda pairs: "".join(itertools.chain(*pairs))
)
CUTS = st.lists(st.sampled_from([0, 1, 1, 1, 2, 3, 7, 40]), min_size=1, max_size=6).filter(any)
seeded = settings(derandomize=True, deadline=None)


def cut(text, sizes):
    edges = itertools.accumulate(itertools.cycle(sizes), initial=0)
    return [text[a:b] for a, b in itertools.takewhile(lambda edge: edge[0] < len(text), pairwise(edges))]


@pytest.fixture(scope="module")
def front_ends(tmp_path_factory):
    folder = tmp_path_factory.mktemp("own")
    (folder / "words.tsv").write_text("C++\tS IY1 P L AH1 S\nNew York\tN UW1 Y AO1 K\n")
    (folder / "terms.tsv").write_text("Pl.\tplatform\nit. The\tthat and the\n")
    everywhere = pynini.cdrewrite(pynini.cross("NASA", "the agency"), "", "", pynini.union(*BYTES).closure())
    return {
        "plain": FrontEnd(),
        "table": FrontEnd("en", [folder / "words.tsv"], [folder / "terms.tsv"]),
        "cdrewrite": FrontEnd("en", grammars=[everywhere]),
    }


BYTES = [f"[{byte}]" for byte in range(1, 256)]


def analysed(front_end, text):
    with warnings.catch_warnings(action="ignore", category=SpeechWarning):
        try:
            return repr(list(front_end.sentences(text)))
        except TextError as error:
            return str(error)


@pytest.mark.parametrize(("kind", "count"), [("plain", 150), ("table", 50), ("cdrewrite", 20)])
def test_pieces_give_the_lattices_of_the_whole(front_ends, kind, count):
    @settings(seeded, max_examples=count)
    @given(TEXTS, CUTS)
    def check(text, sizes):
        assert analysed(front_ends[kind], cut(text, sizes)) == analysed(front_ends[kind], text)

    check()


@settings(seeded, max_examples=12)
@given(TEXTS.filter(lambda text: len(text) < 150), CUTS)
@example("# Costs\r\n\r\n**Dr. Lee paid $5.50. Twice!** On Sept. 3, 2020 the cafe\u0301 had $x^2$.\n", [1])
@pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")
def test_pieces_give_the_samples_and_timings_of_the_whole(voice, text, sizes):
    whole, pieces = voice.say(f"Well {text}"), voice.say(iter(cut(f"Well {text}", sizes)))
    assert np.array_equal(pieces.samples, whole.samples)
    assert (pieces.words, pieces.phones, pieces.units) == (whole.words, whole.phones, whole.units)


def first_sentence(front_end, text):
    """Its words, and the text that had been drawn by then."""
    rest = iter(text)
    words = [
        token.text for token in next(front_end.sentences(rest)).first_choice() if isinstance(token, Word)
    ]
    return " ".join(words), text[: len(text) - len(list(rest))]


@pytest.mark.parametrize(
    ("needed", "rest", "words"),
    [
        ("It is late. ", "Go home.", "it is late"),
        ("It is late.\n", "\nGo home.", "it is late"),
        ("Is it late?\r", "\nGo home.", "is it late"),
        ("Ask Dr. Lee. ", "He knows.", "ask doctor lee"),
        ("It is 3.5 now! ", "Go home.", "it is three point five now"),
        ("It is **late.** ", "Go home.", "it is late"),
        ("**Stop. Go home.** ", "Now.", "stop"),
        ("# Title\n", "Go home.", "title"),
        ("No mark\n\n", "Go home.", "no mark"),
        ('He said "go."\n', "We went.", "he said go"),
        ('"Why?" she ', "asked him.", "why"),
    ],
)
def test_a_sentence_waits_for_no_more_than_it_needs(front_ends, needed, rest, words):
    assert first_sentence(front_ends["plain"], needed + rest) == (words, needed)


def test_a_users_grammar_waits_only_while_it_could_match(front_ends):
    assert first_sentence(front_ends["table"], "Go to Pl. 5 now. Run.")[1] == "Go to Pl. 5 now. "
    assert first_sentence(front_ends["table"], "See it. The end. Run.")[0] == "see that and the end"
    assert first_sentence(front_ends["cdrewrite"], "Ask NASA. Now.\nRun.")[1] == "Ask NASA. Now.\n"


@pytest.mark.parametrize("piece", ["and so on ", "7", "**word "])
def test_endless_text_flows(front_ends, piece):
    assert len(list(islice(front_ends["plain"].sentences(itertools.repeat(piece)), 5))) == 5


def test_text_that_has_been_spoken_is_let_go(front_ends):
    sentences = front_ends["plain"].sentences(itertools.repeat("Go." + " " * 20_000))
    next(sentences)
    tracemalloc.start()
    list(islice(sentences, 40))
    held, _ = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert held < 300_000


def test_a_paragraph_has_one_longer_pause(voice):
    def gap(text):
        first, second = voice.say(text).words
        return second.start - first.end

    paragraph = voice.say("<p>Stop.</p>", ssml=True).phones[-1]
    assert gap("Stop. Go.") < gap("Stop.\n\nGo.") == pytest.approx(paragraph.end - paragraph.start)


def test_every_kind_of_text_may_come_in_pieces(voice):
    for text, options in [("<s>Go <break/>on.</s>", {"ssml": True}), ("G OW1 | AA1 N", {"phones": True})]:
        assert voice.say(iter(text), **options).words == voice.say(text, **options).words
    [chunks] = [list(each) for each in voice.stream_each([iter("Go on.")], jobs=1)]
    assert chunks[0].words == voice.say("Go on.").words
    assert voice.say([]).duration == 0


def test_bad_pieces_are_refused_after_the_good_ones_are_spoken(voice, monkeypatch):
    monkeypatch.setattr(incoming, "MOST_CHARACTERS", 20)
    for last, cause in (b"more", "one is a bytes"), ("a" * 20, "more than 20 characters"):
        chunks = voice.stream(["Go on. ", last])
        assert len(next(chunks).words) == 2
        with pytest.raises(TextError, match=cause):
            next(chunks)
