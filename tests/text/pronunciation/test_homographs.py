import re
from pathlib import Path

import pytest

from wfst_tts.linguistic.lattice import Word
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.pronunciation.context_rules import WORD, Context, Pattern
from wfst_tts.text.tables import read_table

CASES = [
    row.cells for row in read_table(Path(__file__).with_name("homograph_cases.tsv"), ("sentence", "phones"))
]


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


@pytest.mark.parametrize(("marked", "phones"), CASES)
def test_context_decides_and_no_other_reading_is_offered(english, marked, phones):
    word = re.search(r"\*(\w+)", marked)[1].lower()
    (sentence,) = english.sentences(marked.replace("*", ""))
    offered = {
        arc.token.phones for arc in sentence.arcs if isinstance(arc.token, Word) and arc.token.text == word
    }
    assert len(offered) == 1
    assert phones in " ".join(*offered)


def test_every_row_of_the_pack_parses(english):
    homographs = english.pronouncer.homographs
    assert [word for word in homographs.words if len(homographs.ranked([], word, [])) < 2] == []


@pytest.mark.parametrize(
    ("pattern", "text", "matches"),
    [
        ("MODAL ADVERB* _", "will not always _", True),
        ("MODAL ADVERB* _", "will _", True),
        ("MODAL ADVERB? _", "will not always _", False),
        ("_ a|the", "_ the", True),
        ("_ !a|the", "_ the", False),
        ("_ ARTICLE&!the", "_ an", True),
        ("_ ARTICLE", "the _", False),
    ],
)
def test_patterns(english, pattern, text, matches):
    classes = english.pronouncer.classes
    left, right = ([{word, *classes.of(word)} for word in side.split()] for side in text.split("_"))
    assert Pattern(pattern, classes).matches(Context(left[::-1], {WORD}, right)) == matches


@pytest.mark.parametrize(
    ("pattern", "cause"), [("the", "exactly one _"), ("MODLE _", "MODLE is not a word class")]
)
def test_a_malformed_pattern_is_refused(english, pattern, cause):
    with pytest.raises(ValueError, match=cause):
        Pattern(pattern, english.pronouncer.classes)
