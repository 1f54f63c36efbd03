import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.documents.hyphens import Hyphens
from wfst_tts.documents.source_text import Offsets
from wfst_tts.text.frontend import FrontEnd

HYPHENS = Hyphens(lambda: FrontEnd().pronouncer)
CASES = {
    "experi-\nment": "experiment",
    "in- \n   formation": "information",
    "Janu-\nary": "January",
    "EXPERI-\nMENT": "EXPERIMENT",
    "blor-\nvishness": "blorvishness",
    "un-\nhelpfully": "unhelpfully",
    "self-evi-\ndent": "self-evident",
    "well\xad\nknown": "wellknown",
    "one-to-\none": "one-to-one",
    "day-to-\nday": "day-to-day",
    "state-\nof-the-art": "state-of-the-art",
    "well-\nknown": "well-known",
    "Zorbl-\nbased": "Zorbl-based",
    "Anglo-\nSaxon": "Anglo-Saxon",
    "COVID-\n19": "COVID-19",
    "wait -\nno": "wait -\nno",
    "wait--\nno": "wait--\nno",
    "experi-\n\nment": "experi-\n\nment",
    "5-\n6": "5-\n6",
}


@pytest.mark.parametrize(("written", "joined"), CASES.items())
def test_a_divided_word_is_joined_and_a_compound_keeps_its_hyphen(written, joined):
    assert HYPHENS.joined(f"An {written} here") == f"An {joined} here"


def test_lines_keep_their_number():
    assert HYPHENS.joined_lines("an experi-\nment, well-\nknown\n") == "an experiment,\nwell-\nknown\n"


@settings(deadline=None)
@given(st.lists(st.sampled_from([*CASES, " ", "-\n", "."]), max_size=12).map("".join), st.integers(1, 9))
def test_the_cuts_change_nothing_and_each_word_keeps_its_place(text, size):
    pieces, offsets = (text[at : at + size] for at in range(0, len(text), size)), Offsets()
    joined = "".join(HYPHENS.joined_pieces(pieces, offsets))
    assert joined == HYPHENS.joined(text)
    for word in re.finditer(r"\w+", joined):
        assert re.sub(r"[-\xad] ?\n *", "", text[slice(*offsets.source(*word.span()))]) == word[0]
