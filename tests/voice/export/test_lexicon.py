import pytest

from wfst_tts.selection.weights import Weights


def test_a_weak_form_suits_what_follows_it(english):
    assert list(english.pronunciations("the", "end")) == ["DH IY EH N D"]
    assert list(english.pronunciations("the", "start")) == ["DH AH S T AA R T"]
    assert list(english.pronunciations("a", ",", "end")) == ["EY pau EH N D"]


def test_each_reading_of_a_homograph_has_a_name(english):
    readings = [english.pronunciations(name) for name in ("wind", "wind(2)")]
    assert sorted(readings, key=list) == [{"W AY N D": 0}, {"W IH N D": 0}]


def test_the_users_entries_win_at_their_own_weights(english):
    assert english.pronunciations("tomato") == {"T AH M AA T OW": 0, "T AH M EY T OW": 2 * Weights.lattice}
    assert english.pronunciations("ada's") == {"AA D AA Z": 0}
    assert english.pronunciations("record") == {"R EH K": 0}
    assert not english.words.member("record(2)")


@pytest.mark.parametrize(
    ("symbol", "phones"),
    [
        ("new_york", "N UW Y AO R K"),
        (r"new\_york", "N UW"),
        (r"\<eps>", "EH P S"),
        (r"\<pause>", "P AO Z"),
        (r"a\\b", "B IY"),
        ("<pause>", "pau"),
    ],
)
def test_any_word_has_a_symbol_of_its_own(english, symbol, phones):
    assert english.pronunciations(symbol) == {phones: 0}


def test_every_line_of_the_tables_is_a_symbol(english):
    for name, table in ("words", english.words), ("phones", english.phones):
        assert table.num_symbols() == (english.folder / f"{name}.syms").read_bytes().count(b"\n")
        assert table.find("<eps>") == 0
