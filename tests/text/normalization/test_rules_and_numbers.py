"""A user's rule reads a whole number or none of it."""

import pynini
import pytest
from pynini.lib import byte, pynutil

from wfst_tts.text.normalizer import Normalizer

JUMBO = pynini.cross("747", "seven forty seven")
ANYTHING = byte.BYTE.star
STYLES = {
    "bare": JUMBO,
    "everywhere": pynini.cdrewrite(JUMBO, "", "", ANYTHING),
    "small alphabet": pynini.cdrewrite(JUMBO, "", "", (byte.ALNUM | " ").star),
    "second choice": pynini.cdrewrite(pynini.accep("747") | pynutil.add_weight(JUMBO, 1), "", "", ANYTHING),
}
NUMBERS = [
    *("$1,747.50", "3.747", "747,000", "747.5", ".747", "747,747", "17470", "-747", "747th", "747½"),
    *("$747", "747€", "747%", "$747 million", "747 kg", "747°"),
    *("7:47:747", "3/4/747", "1/747", "1 1/747", "700-747", "747–800", "555-747-1234", "v1.747.2"),
]


def readings(grammars, text):
    return [piece.readings for piece in Normalizer(grammars=grammars).pieces(text) if piece.readings]


@pytest.mark.parametrize("style", STYLES)
def test_a_number_is_read_as_without_the_rule(style):
    for number in NUMBERS:
        text = f"It is {number} now."
        assert readings([STYLES[style]], text) == readings([], text), number


@pytest.mark.parametrize("style", ["bare", "everywhere", "small alphabet"])
@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("a 747.", "a seven forty seven"),
        ("the 747, which", "the seven forty seven which"),
        ("a 747-400", "a seven forty seven four hundred"),
        ("two 747s", "two seven forty sevens"),
        ("(747) at 3.747 or 747", "seven forty seven at three point seven four seven or seven forty seven"),
    ],
)
def test_a_number_that_stands_alone_is_rewritten(style, text, said):
    assert Normalizer(grammars=[STYLES[style]]).normalize(text) == said


def test_rows_that_meet_a_number(tmp_path):
    path = tmp_path / "terms.tsv"
    path.write_text("5\tfiver\nWindows 3\told Windows\n24/7\talways\nkg\tkilos\n/\tslash\n")
    normalizer = Normalizer(grammars=[path])
    for text in "5:40", "May 5, 2020", "Windows 3.1", "24/7/2020", "3/4":
        assert normalizer.normalize(text) == Normalizer().normalize(text)
    assert normalizer.normalize("5, Windows 3, 24/7, 2 kg") == "fiver old windows always two kilos"


def test_a_rule_that_is_written_for_numbers_applies_inside_them():
    comma = pynini.cdrewrite(pynini.cross(",", "."), byte.DIGIT, byte.DIGIT, ANYTHING)
    assert Normalizer(grammars=[comma]).normalize("3,747") == "three point seven four seven"


@pytest.mark.parametrize("sigma_star", [ANYTHING, (byte.ALNUM | " ").star])
def test_a_spared_number_is_still_a_context(sigma_star):
    gate = pynini.cdrewrite(pynini.cross("G", "gate"), "", " " + byte.DIGIT, sigma_star)
    rule = gate @ pynini.cdrewrite(JUMBO, "", "", sigma_star)
    assert Normalizer(grammars=[rule]).normalize("G 3.747") == "gate three point seven four seven"
