"""Tables of spelling rules, in a small made-up language."""

import pytest

from wfst_tts.errors import GrammarError
from wfst_tts.text.normalization.outputs import outputs
from wfst_tts.text.rules import number_words

DIGITS = ["o", "a", "be", "ci", "du", "fe", "go", "hi", "ju", "ka"]
UNITS = "".join(f"main\t{digit}\t{word}\n" for digit, word in enumerate(DIGITS))
RICH = f"""{UNITS}main\t10\tten[ >>]
main\t20/20\t<< score[ >>]
main\t100\t<< <%noun<[ >>]
main\t1000\t?
main\t-x\t>> below
main\tx.x\t<< dot >%parts>
noun\t1\thundred
noun\t2\thundreds
parts\t10\t<%main< tenths
parts\t1000\t<%main<<
"""


def compiled(folder, table, *marks):
    (folder / "numbers.tsv").write_text(table, "utf-8")
    return number_words(folder / "numbers.tsv", *marks)


def read(fst, written):
    return [" ".join(spoken.split()) for spoken, _ in outputs(written, fst)]


def spell(number):
    if number < 10:
        return DIGITS[number]
    if number < 20:
        head, rest = "ten", number - 10
    elif number < 100:
        head, rest = f"{DIGITS[number // 20]} score", number % 20
    else:
        head, rest = f"{DIGITS[number // 100]} hundred{'s' * (number >= 200)}", number % 100
    return f"{head} {spell(rest)}" if rest else head


def test_every_number_has_the_one_reading_that_arithmetic_gives(tmp_path):
    words = compiled(tmp_path, RICH)
    assert [read(words.cardinal, str(n)) for n in range(1000)] == [[spell(n)] for n in range(1000)]
    assert read(words.cardinal, "1000") == read(words.cardinal, "07") == []
    assert read(words.digits, "1,000") == ["a o o o"]


def test_signs_and_fractions(tmp_path):
    words = compiled(tmp_path, RICH, ",", ".")
    assert read(words.decimal, "20,5") == ["a score dot fe tenths"]
    assert read(words.decimal, "0,25") == ["o dot be fe"]
    assert read(words.decimal, "1,012") == ["a dot o ten be"]
    assert read(words.negative, "−2") == ["be below"]
    assert read(words.negative, "-02") == ["o be below"]


def test_groups_of_two_and_one_separator_throughout(tmp_path):
    words = compiled(tmp_path, UNITS + "main\t10\t?\nmain\t100000\t<< lakh", ".", ", ", [2])
    assert read(words.cardinal, "2,00,000") == ["be lakh"]
    assert read(words.cardinal, "2,00 000") == read(words.cardinal, "200,000") == []


def test_round_numbers_go_back_to_the_rule_before(tmp_path):
    words = compiled(tmp_path, UNITS + "main\t10\t<< ten\nmain\t11\t<< ten and >>\nmain\t100\t?")
    assert [read(words.cardinal, n) for n in ("20", "21")] == [["be ten"], ["be ten and a"]]


def test_words_are_text_and_not_markup(tmp_path):
    assert read(compiled(tmp_path, UNITS + "main\t10\tx\\y\nmain\t11\t?").cardinal, "10") == ["x\\y"]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        ("main\t10\t<%other<", "no set 'other'"),
        ("main\t5\tfive", "must rise"),
        ("main\tten\tten", "not 'ten'"),
        ("main\t10\tten >", "cannot read"),
        ("main\t10\tten[ >>", "one optional part"),
        ("main\t10\t=%main=", "leads back to itself"),
        ("main\t10\t>> and << ten", "say << before >>"),
        ("main\t-x\tminus", "needs >>"),
    ],
)
def test_a_mistake_is_reported_with_its_line(tmp_path, row, message):
    with pytest.raises(GrammarError, match=rf"numbers\.tsv:11: .*{message}"):
        compiled(tmp_path, UNITS + row)


def test_every_digit_needs_a_word(tmp_path):
    with pytest.raises(GrammarError, match="no word for 0"):
        compiled(tmp_path, "main\t1\tone")
