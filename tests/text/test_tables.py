"""The table reader, against the csv module's writer."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.errors import TextError
from wfst_tts.text.tables import named_rows, read_table

CELLS = st.lists(st.sampled_from([*'",;| \n', "a", "Say so.", "é"])).map(lambda p: f"x{''.join(p)}".strip())


def named(text):
    rows = named_rows(text, "rows.csv", ("name", "text"))
    for row, fault in rows:
        if fault:
            raise TextError(f"rows.csv, line {row.number}: {fault}")
    return [tuple(row.cells) for row, _ in rows]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(CELLS, CELLS, CELLS), max_size=4), st.sampled_from("\t,;|"), st.booleans())
def test_what_a_spreadsheet_writes_is_read_back(rows, separator, quote_all):
    writer = csv.writer(
        written := io.StringIO(), delimiter=separator, quoting=int(quote_all), lineterminator="\n"
    )
    writer.writerows([["My rows", "", ""], [], ["Text", "note", "Name"], *rows])
    assert named(written.getvalue()) == [(name, text) for text, _, name in rows]


def test_a_comma_before_a_space_needs_no_quotes():
    assert named('name,text\na,Well, "no".\nb,\n') == [("a", 'Well, "no".'), ("b", "")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("a,Hello.\n", "a header must name"),
        ("name,text,text\na,Hello.,Hallo.\n", "once: name, text"),
        ("name,text\n\na,I came,I saw\n", "line 3: expected 2 columns, found 3; put a text .* in quotes"),
    ],
)
def test_what_is_ambiguous_is_refused(text, cause):
    with pytest.raises(TextError, match=f"rows.csv.*{cause}"):
        named(text)


def test_quotes_that_are_no_spreadsheets_are_text(tmp_path):
    (path := tmp_path / "rules.tsv").write_text('"\tinch\n5"\tfive "\n~\t""\n')
    rows = read_table(path, ("written", "spoken"))
    assert [row.cells for row in rows] == [('"', "inch"), ('5"', 'five "'), ("~", '""')]
