import pynini
import pytest

from wfst_tts.authoring.templates import start
from wfst_tts.errors import GrammarError
from wfst_tts.linguistic.lattice import Pause, SentenceType, Tune
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.lattices import words
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.prosody.tunes import PHRASES, Tunes


@pytest.fixture(scope="module")
def english(tmp_path_factory):
    """English in which each tune starts at the number of its name."""
    pack = tmp_path_factory.mktemp("tunes") / "en"
    start(pack, "en")
    (pack / "prosody" / "tunes.tsv").write_text(
        "".join(f"{name}\t{n}\t0\n" for n, name in enumerate(PHRASES))
    )
    return FrontEnd(pack)


def tunes(sentences):
    pauses = (t for sentence in sentences for t in sentence.first_choice() if isinstance(t, Pause))
    return " ".join(PHRASES[int(pause.tune.start)] if pause.tune else "-" for pause in pauses)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Tea, milk; and bread", "continuation continuation statement"),
        ("Is it? Why? Stop! Fine.", "question wh-question exclamation statement"),
        ('She asked, "Is it late?"', "continuation question"),
        ("(Is it late?) No.", "question statement"),
        ('"Really?" she asked.', "question statement"),
        ("It is (I think) late.", "weak weak statement"),
        ("we saw the old mill, " * 9 + "did we?", "continuation " * 9 + "question"),
    ],
)
def test_each_phrase_has_its_tune(english, text, expected):
    assert tunes(english.sentences(text)) == expected
    assert tunes(english.sentences(text, ssml=True)) == expected
    assert tunes(english.acceptor(pynini.accep(text))) == expected


@pytest.mark.parametrize(
    ("ssml", "expected"),
    [
        ("Is it?<break/> Yes.", "question statement"),
        ("Is it<break/>? Yes.", "question statement"),
        ("Is it<break/><break/>?", "question question"),
        ("<s>Is it?</s><break/><break/><s>Yes</s>", "question question statement"),
        ("<p>Is it?</p><p>Why?</p>", "question wh-question"),
        ('Is it?<break time="0s"/>', "question"),
        ("<break/>One,<break/> two <break/> three", "- continuation weak statement"),
    ],
)
def test_an_exact_break_takes_the_tune_of_the_pause_it_replaces(english, ssml, expected):
    assert tunes(english.sentences(ssml, ssml=True)) == expected


@pytest.mark.parametrize("few_paths", [1, 32])
def test_each_path_of_an_acceptor_has_its_own_tunes(english, monkeypatch, few_paths):
    monkeypatch.setattr(words, "FEW_PATHS", few_paths)

    def best(*paths):
        return tunes(english.acceptor(pynini.union(pynini.accep(paths[0]), pynini.accep(paths[1], weight=1))))

    assert best("Is it late? Go home.", "Just go.") == "question statement"
    fst = (
        pynini.accep("Where is the ")
        + pynini.union("red", "old")
        + " "
        + pynini.union("hat", "cat")
        + " now?"
    )
    assert tunes(english.acceptor(fst)) == "wh-question"
    (sentence,) = english.acceptor(pynini.union("It is late.", "Is it late?"))
    ends = {PHRASES[int(arc.token.tune.start)] for arc in sentence.arcs if isinstance(arc.token, Pause)}
    assert ends == {"statement", "question"}


@pytest.mark.parametrize(
    "text",
    [
        "When you get home, will you call me?",
        "When you get home will you call me?",
        "When the train comes, Mary, could you wave?",
        "Do you know what time it is?",
        "Is it John, who left early?",
        "John, who lives here, is he in?",
        "What, are you mad?",
        "What you said is true?",
        "You know who did it?",
        "And you?",
    ],
)
def test_yes_no_questions(english, text):
    assert [sentence.sentence_type for sentence in english.sentences(text)] == [SentenceType.QUESTION]


@pytest.mark.parametrize(
    "text",
    [
        "To whom did you speak?",
        "And why not?",
        "So what do you want?",
        "In which year was it?",
        "John, where is it?",
        "When you get home, what will you do?",
        "If it rains what will you do?",
        "Which book, then, do you want?",
        "Where, may I ask, is it?",
        "What do you want, tea or coffee?",
        "Have a seat, what’s wrong?",
        "How'd you do it?",
        "Since when?",
    ],
)
def test_wh_questions(english, text):
    assert [sentence.sentence_type for sentence in english.sentences(text)] == [SentenceType.OPEN_QUESTION]


def test_the_template_supplies_the_tunes_that_a_pack_leaves_out(tmp_path):
    (tmp_path / "tunes.tsv").write_text("question\t0\t4,5\n")
    manifests = {}, {"prosody": {"tunes": "tunes.tsv"}}
    without, partial, template = *(Tunes(Pack(tmp_path, m)) for m in manifests), Tunes(Pack.template())
    assert without.pause(4, SentenceType.QUESTION) == template.pause(4, SentenceType.QUESTION)
    assert partial.pause(4, SentenceType.QUESTION).tune == Tune(0, 4.5, 1)
    assert partial.pause(2) == template.pause(2)


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("query\t0\t1", "should be one of"),
        ("question\thigh\t1", "the start must be a number"),
        ("question\t0\t200", "semitones"),
        ("question\t0\t1\t2", "share"),
        ("question\t0", "expected"),
        ("weak\t0\t1", "already"),
    ],
)
def test_a_bad_row_is_reported_with_its_line(tmp_path, row, cause):
    (tmp_path / "tunes.tsv").write_text(f"phrase\tstart\tend\tshare\nweak\t0\t0\t0\n{row}\n")
    with pytest.raises(GrammarError, match=rf"tunes\.tsv:3: .*{cause}"):
        Tunes(Pack(tmp_path, {"prosody": {"tunes": "tunes.tsv"}}))
