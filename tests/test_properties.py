"""Whatever a reader is given, it gives a sound result or one of our own errors.

Every run draws the same cases. SSML, lexicons and plain text have theirs in text/, and voices in voice/.
"""

import csv
import io
import warnings
from contextlib import suppress
from itertools import pairwise

import numpy as np
import pynini
import pytest
import pywrapfst
from hypothesis import given, settings
from hypothesis import strategies as st

import wfst_tts
from wfst_tts.build.corpus.formats.labels import read_labels
from wfst_tts.build.corpus.formats.transcripts import prompt_rows, table_rows
from wfst_tts.fst.parsing import parse_far, parse_fst
from wfst_tts.runtime.textfiles import decode
from wfst_tts.text.tables import read_table

seeded = settings(max_examples=300, derandomize=True, deadline=None)
ANY_CHARACTER = st.characters(codec=None, exclude_categories=())
WORDS = st.sampled_from(["the", "Café", "it's", "5", '"so"', '"', "well,", "a;b", "(x)", "\\"])
TEXTS = st.lists(WORDS, max_size=6).map(lambda words: " ".join(["Say", "now", *words, "again."]))


def made_of(*pieces):
    return st.lists(st.sampled_from(pieces) | st.text(max_size=2), max_size=30).map("".join)


@pytest.fixture(scope="module")
def file(tmp_path_factory):
    return tmp_path_factory.mktemp("properties") / "file"


@seeded
@given(st.binary(max_size=40))
def test_any_bytes_are_clean_text_or_refused_with_a_line(data):
    try:
        assert not {"\r", "\0", "\ufeff"} & set(decode(data, "f"))
    except wfst_tts.TextError as error:
        assert str(error).startswith("f, line ")


@seeded
@given(
    st.lists(st.text(st.characters(exclude_categories=["Cs", "Cc", "Cf"])), min_size=1),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_every_encoding_and_line_end_gives_the_same_text(lines, encoding, end):
    assert decode(end.join(lines).encode(encoding), "f") == "\n".join(lines)


@seeded
@given(st.lists(TEXTS, min_size=1, max_size=5), st.sampled_from("|\t;,"), st.booleans())
def test_a_spreadsheets_table_of_transcripts_is_read_back(texts, separator, header):
    rows = [(f"a{number}", text) for number, text in enumerate(texts)]
    csv.writer(table := io.StringIO(), delimiter=separator, lineterminator="\n").writerows(
        [("id", "text")] * header + rows
    )
    found = table_rows(table.getvalue(), dict(rows).__contains__)
    assert [(row.name, row.text, row.fault) for row in found] == [(*row, None) for row in rows]


@seeded
@given(st.lists(TEXTS, min_size=1, max_size=5))
def test_a_festvox_list_is_read_back(texts):
    escaped = (text.replace("\\", "\\\\").replace('"', '\\"') for text in texts)
    assert [row.text for row in prompt_rows("\n".join(f'( a "{text}" )' for text in escaped))] == texts


@seeded
@given(made_of(*'|\t;,"\n\n ()#', "a1", "a2", "id", "text", "speaker", "some words"))
def test_any_list_of_transcripts_gives_rows_of_its_own_lines(text):
    text = text.replace("\r", "\n")  # as decoding does
    for rows in (prompt_rows(text), table_rows(text, {"a1", "a2"}.__contains__)):
        numbers = [row.line for row in rows]
        assert numbers == sorted(set(numbers)) and all(1 <= n <= text.count("\n") + 1 for n in numbers)


TEXTGRID = 'File type = "ooTextFile"\nObject class = "TextGrid"\n0 2 <exists> 1 "IntervalTier" "phones" 0 2 '
LABELS = made_of(
    *'\n\n  #"', "0 ", "0.5 ", "2 ", "125 ", "1e999 ", "nan ", "-1 ", "k", "pau", '"a" ', "x-k+y[2]"
)


@seeded
@given(st.sampled_from(["", "#\n", "0 0.1 k\n", TEXTGRID]), LABELS)
def test_any_labels_are_contiguous_or_refused(file, opening, text):
    file.write_text(opening + text)
    with suppress(wfst_tts.Error):
        labels = read_labels(file)
        assert all(0 <= label.start < label.end < np.inf for label in labels)
        assert all(one.end == other.start for one, other in pairwise(labels))


@seeded
@given(made_of(*'\t;,|"\n\n #\r', "written", "spoken", "weight", "a", "0.5"))
def test_any_grammar_table_has_its_columns_or_is_refused(file, text):
    file.write_text(text)
    with suppress(wfst_tts.Error):
        assert all(len(row.cells) == 3 for row in read_table(file, ("written", "spoken", "weight"), 1))


@seeded
@given(st.sampled_from(["vector", "const"]), st.integers(0), st.binary(max_size=8), st.integers(0, 8))
def test_any_damage_to_an_fst_is_refused_or_leaves_a_sound_one(kind, at, new, replaced):
    data = bytearray(pywrapfst.convert(pynini.union("ab", "c"), kind).write_to_string())
    data[at % len(data) : at % len(data) + replaced] = new
    with suppress(ValueError):
        assert parse_fst(bytes(data)).verify()
    with suppress(ValueError):
        assert all(fst.verify() for fst in parse_far(bytes(data)).values())


@settings(seeded, max_examples=200)
@given(
    st.text(ANY_CHARACTER, max_size=30)
    | made_of(*"$5.:/-@'[]\\ \n", "Dr", "the ", "٣", "é", "😀", "\u202e", "½"),
    st.sampled_from([{}, {}, {"ssml": True}, {"phones": True}]),
)
def test_any_unicode_is_spoken_or_refused(voice, text, options):
    with (
        suppress(wfst_tts.TextError),
        warnings.catch_warnings(action="ignore", category=wfst_tts.SpeechWarning),
    ):
        speech = voice.say(text, **options)
        times = [0.0, *(phone.end for phone in speech.phones)]
        assert [phone.start for phone in speech.phones] == times[:-1]
        assert times[-1] == pytest.approx(speech.duration) and (not speech.words or speech.samples.any())
