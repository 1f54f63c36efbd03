"""Recent words, capitals and labels in the English pack, and what a guess may never sound like."""

import re
from itertools import product

import pytest

from wfst_tts.authoring.pack_compiler import pack_to_carry
from wfst_tts.errors import GrammarError
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text.carried_pack import open_carried
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.pronouncer import Pronouncer

OBSCENE = re.compile(r"F AH[12] K|SH IH[12] T|K AH[12] N T|B IH[12] CH|N IH[12] G ER|^(D IH1 K|K AA1 K)$")


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def said(front_end, text):
    (sentence,) = front_end.sentences(text)
    return " | ".join(" ".join(token.phones) for token in sentence.first_choice() if isinstance(token, Word))


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("Saoirse", "S IH1 R SH AH0"),
        ("Nguyen's", "W IH1 N Z"),
        ("Wuhan", "W UW2 HH AA1 N"),
        ("Huawei", "W AA1 W EY2"),
        ("sertraline", "S ER1 T R AH0 L IY2 N"),
        ("pteranodon", "T ER0 AE1 N AH0 D AA0 N"),
        ("SCSI", "S K AH1 Z IY0"),
        ("ebikes", "IY1 B AY2 K S"),
        ("emagazine", "IY1 M AE2 G AH0 Z IY2 N"),
    ],
)
def test_recent_and_foreign_words(english, word, phones):
    assert said(english, word) == phones


def test_a_name_is_no_e_word(english):
    assert not said(english, "Emarco").startswith("IY1 M AA2")


@pytest.mark.parametrize(
    ("text", "is_letter"),
    [
        ("Plan A is off.", True),
        ("Squad A lost.", True),
        ("VITAMIN A HELPS", True),
        ("Take vitamin a daily.", True),
        ("A or B?", True),
        ("Pick a or b now.", True),
        ("A precedes B.", True),
        ("Join the A Team.", True),
        ("Our Series A Round", True),
        ("A dog barked.", False),
        ("HOW TO PLAN A TRIP", False),
        ("THIS IS A TEST", False),
        ("THIS IS A 5 STAR HOTEL", False),
        ("Buy A 5 Star Hotel", False),
        ("Once Upon A Time", False),
        ("We saw A Quiet Place.", False),
        ("A T-shirt.", False),
        ("A C program.", False),
        ("Make a to-do list.", False),
    ],
)
def test_a_as_a_label_and_as_an_article(english, text, is_letter):
    words = said(english, text).split(" | ")
    assert ("EY1" in words, "AH0" in words) == (is_letter, not is_letter)


def test_no_guess_is_obscene(english):
    rude = [
        "phuk",
        "fuk",
        "fuq",
        "shitt",
        "schit",
        "chyt",
        "kunt",
        "kuntt",
        "bich",
        "bytch",
        "nigr",
        "dikk",
        "kokk",
    ]
    for word in map(
        "".join, product(["", "un", "mega", "house"], rude, ["", "s", "er", "ing", "'s", "wood"])
    ):
        if "shit" not in word and not english.pronouncer.in_dictionary(word.removesuffix("'s")):
            (variant,) = english.pronouncer.variants(word)
            assert not OBSCENE.search(" ".join(variant.phones)), word


def test_a_refused_guess_gives_way_to_another_reading_of_the_letters(english):
    assert said(english, "phuk") == "F UW1 K"


@pytest.mark.parametrize("word", ["clusterfuckery", "countrymanship", "Kuntz's"])
def test_a_word_may_sound_as_it_is_spelt_or_listed(english, word):
    assert OBSCENE.search(said(english, word))


@pytest.fixture
def small_pack(tmp_path):
    """In its language "kaka" is rude, however a word comes to be guessed so."""
    folder = tmp_path / "small"
    (folder / "pronunciation").mkdir(parents=True)
    for name, content in {
        "pack.toml": 'name = "small"\n',
        "phones.tsv": "a\tvowel\ne\tvowel\nk\tstop\n",
        "lexicon.tsv": "eeqa\te k a\nqaee\tk a e\n",
        "letter_to_sound.tsv": "a\ta\nk\tk\nc\tk\n",
        "pronunciation/affixes.tsv": "-ca\tk a\n",
        "pronunciation/letters.tsv": "a\ta\nc\te\ne\te\nq\te\n",
        "pronunciation/taboo.tsv": "k a k a\tkaka\n",
    }.items():
        (folder / name).write_text(content)
    return folder


@pytest.mark.parametrize("word", ["caca", "eeqaca", "eeqaqaee", "a" * 38 + "caca"])
def test_a_pack_that_a_voice_carries_keeps_its_taboos(small_pack, word):
    carried = Pronouncer(open_carried(pack_to_carry(Pack.load(small_pack)), "a voice"))
    (small_pack / "pronunciation" / "taboo.tsv").unlink()
    assert "kaka" in "".join(Pronouncer(Pack.load(small_pack)).variants(word)[0].phones)
    assert "kaka" not in "".join(carried.variants(word)[0].phones)
    assert carried.variants("kaka")[0].phones == tuple("kaka")


def test_a_bad_taboo_is_reported_with_its_line(small_pack):
    (small_pack / "pronunciation" / "taboo.tsv").write_text("k a\n^ k u $\tku\n")
    with pytest.raises(GrammarError, match=r"taboo\.tsv:2: 'u' is not a phone"):
        Pronouncer(Pack.load(small_pack)).variants("ka")
