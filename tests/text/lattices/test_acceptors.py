import io
import math
from pathlib import Path

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Pause, SentenceType, Strength, Word
from wfst_tts.linguistic.phones import PhoneSet
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.lattices.acceptors import read_acceptor
from wfst_tts.text.lattices.phones import is_phone_acceptor, phone_acceptor, phone_sentences

PHONES = PhoneSet({"a": frozenset({"vowel"}), "d": frozenset(), "tt": frozenset()})


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def paths(sentence, show=lambda word: word.text):
    """Every string of words through a lattice with its least weight, by brute force."""
    reaching = {0: {(): 0.0}}
    for source, target, token, weight in sentence.arcs:
        for words, so_far in reaching[source].items():
            longer = (*words, show(token)) if isinstance(token, Word) else words
            there = reaching.setdefault(target, {})
            there[longer] = min(so_far + weight, there.get(longer, math.inf))
    return {
        " ".join(words): pytest.approx(weight, abs=1e-3) for words, weight in reaching[sentence.final].items()
    }


def with_symbols(*strings):
    symbols = pynini.SymbolTable()
    for symbol in ("<eps>", *" ".join(strings).split()):
        symbols.add_symbol(symbol)
    fst = pynini.union(*(pynini.accep(s, weight=w, token_type=symbols) for w, s in enumerate(strings)))
    return fst.set_input_symbols(symbols)


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_wordings_and_weights(english, token_type):
    fst = pynini.accep("Café 12", token_type=token_type) | pynini.accep("Gate $5 million", weight=2)
    (sentence,) = english.acceptor(fst.optimize())
    assert paths(sentence) == {"café twelve": 0, "gate five million dollars": 2}
    assert sentence.first_choice()[-1].strength is Strength.SENTENCE


def test_a_table_of_words(english):
    fst = with_symbols("go home", "go away now")
    assert not is_phone_acceptor(fst, english.phones)
    assert [paths(sentence) for sentence in english.acceptor(fst)] == [{"go home": 0, "go away now": 1}]


def test_each_path_has_its_own_reading_of_a_homograph(english):
    (sentence,) = english.acceptor(("I " + pynini.union("had", "will") + " read it.").optimize())
    assert set(paths(sentence, lambda word: word.phones[1] if word.text == "read" else word.text)) == {
        "i had EH1 it",
        "i will IY1 it",
    }


def test_sentences_that_all_paths_share_come_one_by_one(english):
    first, second = english.acceptor(
        pynini.union("Hello", "Hi") + " there. Is it " + pynini.union("1?", "2?")
    )
    assert (set(paths(first)), first.sentence_type) == ({"hello there", "hi there"}, SentenceType.STATEMENT)
    assert (set(paths(second)), second.sentence_type) == ({"is it one", "is it two"}, SentenceType.QUESTION)


def test_exponentially_many_paths_stay_a_small_lattice(english):
    (sentence,) = english.acceptor(pynini.closure(pynini.union("red ", "blue "), 40, 40) + "car")
    assert len(sentence.arcs) == 2 * 40 + 2


@settings(max_examples=25, derandomize=True, deadline=None)
@given(
    st.lists(
        st.dictionaries(st.sampled_from(["", "red", "big red", "old", "cat"]), st.integers(0, 3), min_size=1),
        max_size=4,
    ),
    st.sampled_from([1, 4, 32]),
)
def test_a_random_acceptor_keeps_its_paths_wherever_it_is_cut(english, slots, few_paths):
    fst = pynini.accep("go")
    for slot in slots:
        fst += pynini.union(*(pynini.accep(f" {words}", weight=weight) for words, weight in slot.items()))
    expected = {}
    for text, _, weight in fst.paths().items():
        said = " ".join(text.split())
        expected[said] = min(float(weight), expected.get(said, math.inf))
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("wfst_tts.text.lattices.words.FEW_PATHS", few_paths)
        assert [paths(sentence) for sentence in english.acceptor(fst)] == [expected]


@pytest.mark.parametrize(
    ("fst", "remedy"),
    [
        (pynini.accep("a ").closure(), "cyclic; bound"),
        (pynini.Fst(), "empty"),
        (pynini.accep(""), "accepts no words"),
        (pynini.cross("a", "b"), "project"),
        (pynini.accep("a", arc_type="log"), "to_std"),
        (pynini.accep("[word]"), "escape"),
        (with_symbols("go home").set_input_symbols(None), "set_input_symbols"),
        (pynini.closure(pynini.union(*"0123456789"), 12, 12).optimize(), "offer fewer"),
    ],
)
def test_a_machine_that_cannot_be_spoken_says_what_to_change(english, fst, remedy):
    with pytest.raises(TextError, match=remedy):
        list(english.acceptor(fst))


def test_reading_a_file(tmp_path):
    pynini.accep("hello").write(tmp_path / "good.fst")
    assert pynini.Fst.from_pywrapfst(read_acceptor(tmp_path / "good.fst")).string() == "hello"
    (tmp_path / "text.fst").write_text("a b c\n")
    (tmp_path / "cut.fst").write_bytes((tmp_path / "good.fst").read_bytes()[:-9])
    for name, cause in ("text", "line 1 is not AT&T text"), ("cut", "damaged"), ("missing", "cannot be read"):
        with pytest.raises(TextError, match=f"{name}.fst: .*{cause}"):
            read_acceptor(tmp_path / f"{name}.fst")


def test_a_phone_string():
    (sentence,) = phone_sentences("d A1|tt a # # d pau pau a pau", PHONES)
    assert [getattr(token, "phones", token) for token in sentence.first_choice()] == [
        ("d", "a1"),
        ("tt", "a"),
        ("d",),
        Pause(0.2),
        ("a",),
        Pause(0.35),
    ]
    assert list(phone_sentences(" pau # ", PHONES)) == []
    with pytest.raises(TextError, match=r"'x' is not a phone.*a d tt"):
        list(phone_sentences("a x", PHONES))


@pytest.mark.parametrize("unit", ["d a " * 20 + "pau ", "d a # ", "d a "])
def test_a_long_phone_string_is_cut_and_loses_nothing(unit):
    text = unit * (4000 // len(unit))
    sentences = [sentence.first_choice() for sentence in phone_sentences(text, PHONES)]
    pieces = [
        [p for token in tokens if isinstance(token, Word) for p in token.phones] for tokens in sentences
    ]
    assert [phone for piece in pieces for phone in piece] == [p for p in text.split() if p in ("d", "a")]
    assert max(map(len, pieces)) <= 300
    assert "pau" not in unit or all(isinstance(tokens[-1], Pause) for tokens in sentences)


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from(["a", "d", "tt", "pau", "#"]), max_size=8))
def test_one_path_of_phones_is_the_same_as_its_string(symbols):
    text = " ".join(["a", *symbols])
    expected = list(phone_sentences(text, PHONES))
    assert list(phone_acceptor(pynini.accep(text), PHONES)) == expected
    assert list(phone_acceptor(with_symbols(text), PHONES)) == expected


def test_a_phone_knows_whether_its_word_goes_on():
    fst = with_symbols("d a tt", "d a # tt").optimize()
    assert is_phone_acceptor(fst, PHONES)
    (sentence,) = phone_acceptor(fst, PHONES)
    assert paths(sentence, lambda word: word.text + " |" * (not word.continues)) == {
        "d a tt |": 0,
        "d a | tt |": 1,
    }


@pytest.mark.parametrize(
    ("kaldi", "plain"),
    [
        ("<s> !SIL IT IS #1 US !SIL </s>", "it is us"),
        ("<s> go #0 [NOISE] <SPOKEN_NOISE> [cough] SPN home </s>", "go home"),
        ("wait <sil> then SIL go", "wait, then, go"),
        ("<s> the BBC </s>", "the BBC"),
        ("we are #1", "we are number one"),
    ],
)
def test_a_recognisers_words(english, kaldi, plain):
    fst = with_symbols(kaldi)
    assert not is_phone_acceptor(fst, english.phones)
    assert list(english.acceptor(fst)) == list(english.acceptor(pynini.accep(plain)))


def test_an_unknown_word_is_left_out_with_a_warning(english):
    with pytest.warns(SpeechWarning, match="<UNK>"):
        assert [paths(s) for s in english.acceptor(with_symbols("go <UNK> home"))] == [{"go home": 0}]
    with pytest.raises(TextError, match="accepts no words"):
        list(english.acceptor(with_symbols("<s> !SIL </s>")))


@pytest.mark.parametrize(
    ("kaldi", "plain"),
    [
        ("d_B a1_I tt_E #1 a0_S d_B a_E", "d a1 tt # a0 # d a"),
        ("<s> SIL d_B a_E SPN_S sil #0 a_S SIL </s>", "pau d a pau a"),
        ("d a sp tt a", "d a # tt a"),
    ],
)
def test_a_recognisers_phones(kaldi, plain):
    expected = list(phone_sentences(plain, PHONES))
    assert is_phone_acceptor(with_symbols(kaldi), PHONES)
    assert list(phone_acceptor(with_symbols(kaldi), PHONES)) == expected
    assert list(phone_sentences(kaldi, PHONES)) == expected


@pytest.mark.parametrize(
    "data",
    [
        pynini.accep("go").write_to_string(),
        pynini.accep("go").print().encode(),
        b"0 1 go\n1\n",
        b"0 1 #0 <eps>\n1 2 go go\n2\n",
    ],
)
def test_reading_standard_input(english, monkeypatch, data):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(data)))
    assert [paths(sentence) for sentence in english.acceptor(read_acceptor(Path("-")))] == [{"go": 0}]
    with pytest.raises(TextError, match="standard input: it is empty"):
        read_acceptor(Path("-"))
