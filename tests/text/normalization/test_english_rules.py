"""The English pack's rules: its own tables of cases, and numbers against an independent parser."""

import random

import pytest

from wfst_tts.authoring.cases import run_cases
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.packs.pack import Pack

SMALL = """zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen
sixteen seventeen eighteen nineteen"""
TENS = "twenty thirty forty fifty sixty seventy eighty ninety"
VALUES = {w: n for n, w in enumerate(SMALL.split())} | {w: 10 * n for n, w in enumerate(TENS.split(), 2)}
SCALES = {"thousand": 10**3, "million": 10**6, "billion": 10**9, "trillion": 10**12}


@pytest.fixture(scope="module")
def english():
    return Normalizer()


def value(words):
    total = group = 0
    for word in words:
        if word in SCALES:
            total, group = total + group * SCALES[word], 0
        elif word == "hundred":
            group *= 100
        elif word != "and":
            group += VALUES[word]
    return total + group


def readings(normalizer, text):
    return [reading for piece in normalizer.pieces(text) for reading in piece.readings]


@pytest.mark.parametrize("path", sorted(Pack.load().folder.glob("rules/*.cases.tsv")), ids=lambda p: p.name)
def test_cases_are_right_and_untied(english, path):
    assert [case.report() for case in run_cases(english, path) if not case.right or case.ties] == []


def test_every_wording_of_a_cardinal_has_its_value(english):
    rng = random.Random(1)
    for _ in range(150):
        number = int("".join(rng.choices("0000123456789", k=rng.randint(1, 15))))
        found = readings(english, f"{number:,}")
        assert {value(str(reading).split()) for reading in found} == {number}


def test_sums_of_money_keep_their_value(english):
    rng = random.Random(2)
    for _ in range(60):
        dollars, cents = rng.randint(2, 10 ** rng.randint(1, 8)), rng.randint(2, 99)
        units, _, hundredths = english.normalize(f"${dollars:,}.{cents:02}").partition(" dollars ")
        assert (value(units.split()), value(hundredths.removesuffix(" cents").split())) == (dollars, cents)


def test_another_wording_has_a_weight(english):
    found = [(str(reading), reading.weight) for reading in readings(english, "105")]
    assert found == [("one hundred five", 0), ("one hundred and five", 0.7)]


@pytest.mark.parametrize(
    ("text", "spoken"),
    [
        ("A dog got an A.", "a dog got an A"),
        ("THIS IS A TEST", "this is a test"),
        ("from A to B", "from A to B"),
        ("the US told us", "the U S told us"),
        ("GIVE US IT", "give us it"),
        ("two CDs", "two C D's"),
    ],
)
def test_letters_are_told_from_words(english, text, spoken):
    assert english.normalize(text) == spoken


@pytest.mark.parametrize(
    ("text", "kind", "format", "spoken"),
    [
        ("1984", "cardinal", None, "one thousand nine hundred eighty four"),
        ("-2.5", "cardinal", None, "minus two point five"),
        ("21", "ordinal", None, "twenty first"),
        ("Café1!", "characters", None, "C A F E one exclamation mark"),
        ("120", "digits", None, "one two zero"),
        ("3/4/2020", "date", None, "March fourth twenty twenty"),
        ("3/4/2020", "date", "dmy", "the third of April twenty twenty"),
        ("2020.03", "date", "ym", "March twenty twenty"),
        ("1815", "date", "y", "eighteen fifteen"),
        ("2:05pm", "time", "hms12", "two oh five P M"),
        ("(555) 0123", "telephone", None, "five five five, zero one two three"),
        ("$2.50", "currency", None, "two dollars and fifty cents"),
        ("2+1/2", "fraction", None, "two and a half"),
        ("3 in", "unit", None, "three inches"),
    ],
)
def test_say_as(english, text, kind, format, spoken):
    assert str(english.say_as(text, kind, format)[0]) == spoken


def test_say_as_gives_nothing_for_what_does_not_fit(english):
    assert (
        english.say_as("soon", "date") == english.say_as("1", "smell") == english.say_as("", "digits") == ()
    )
