"""Reading pronunciation dictionaries, and choosing phones for them."""

import unicodedata

import pytest

from wfst_tts.authoring.dictionaries.headwords import Headwords
from wfst_tts.authoring.dictionaries.inventory import MOST_PHONES, inventory_of
from wfst_tts.authoring.dictionaries.ipa import features_of
from wfst_tts.authoring.dictionaries.pack import train_pack
from wfst_tts.authoring.dictionaries.reading import read_dictionary
from wfst_tts.authoring.g2p.alignment import align
from wfst_tts.errors import GrammarError
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.entries import Entries
from wfst_tts.text.pronunciation.phone_table import PhoneTable

FORMATS = {
    "wikipron": "tçé\tt͡ʃ eː\nmana\tm a n a\nmana\tm a n\n",
    "mfa": "tçé\t0.99\t0.1\t1.0\t1.2\tt͡ʃ eː\nmana\tm a n a\nmana\t0.2\tm a n\n<unk>\tspn\n",
    "kaldi": "!SIL sil\n<UNK> spn\n[noise] nsn\ntçé t͡ʃ eː\nmana m a n a\nmana m a n\n",
    "lexiconp": "!SIL 1 sil\ntçé 1 t͡ʃ eː\nmana 1.0 m a n a\nmana 0.5 m a n\n",
    "cmu": ";;; a comment\ntçé  t͡ʃ eː # another\nmana  m a n a\nmana(2)  m a n\n",
    "spaced": "tçé\tt͡ʃ e ː\nmana\tm a . n a\nmana\tm a n\n",
    "unsegmented": "tçé\t/t͡ʃeː/\nmana\t/ma.na/, /man/\n",
    "spreadsheet": 'My words\nipa;word\n"t͡ʃ eː";tçé\nm a n a;mana\n;\nm a n;mana\n',
}


@pytest.mark.parametrize("form", ["NFC", "NFD"])
@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_words(name, form, tmp_path):
    (path := tmp_path / "words.txt").write_text(unicodedata.normalize(form, FORMATS[name]))
    dictionary = read_dictionary(path)
    rows = [(row.word, " ".join(row.symbols)) for row in dictionary.listings]
    assert rows == [("tçé", "t͡ʃ eː"), ("mana", "m a n a"), ("mana", "m a n")]
    assert not dictionary.faults


@pytest.mark.parametrize(
    "text",
    [
        "route\tR AW1 T\t0.69\nroute\tR UW1 T\t0\n",
        "route\t0.5\t0.1\t1.0\t1.2\tR AW1 T\nroute\tR UW1 T\n<unk>\tspn\n[laughter]\tlau\n",
        "!SIL 1 sil\nroute 0.5 R AW1 T\nroute 1 R UW1 T\n",
        "route,R,AW1,T,0.69\nroute,R,UW1,T,0\n",
        "word_id;Weight;phone_count;Phones;Word\n1;0,69;3;R AW1 T;route\n2;0;3;R UW1 T;route\n",
        "word,probability,arpabet\nroute,0.5,R AW1 T\nroute,1,R UW1 T\n",
    ],
)
def test_a_dictionary_and_a_users_lexicon_weigh_a_file_alike(text, tmp_path):
    (path := tmp_path / "words.txt").write_text(text)
    usual, rare = ("R", "UW1", "T"), ("R", "AW1", "T")
    expected = [(usual, 0), (rare, pytest.approx(0.69, abs=0.01))]
    assert (
        list(Entries([path], PhoneTable.read(Pack.load().folder / "phones.tsv").parse).get("route"))
        == expected
    )
    listings = read_dictionary(path).listings
    assert [(row.symbols, row.weight) for row in reversed(listings)] == expected
    assert Headwords(listings, "en", bool).entries() == [("route", usual), ("route", rare)]


def test_two_columns_of_phones_need_a_choice(tmp_path):
    (path := tmp_path / "words.txt").write_text("word,ipa_uk,ipa_us\nbath,bɑθ,bæθ\n")
    with pytest.raises(GrammarError, match="'ipa_uk' and 'ipa_us' could each be the column phones"):
        read_dictionary(path)


def test_digits_that_are_phones_are_not_probabilities(tmp_path):
    (path := tmp_path / "words.txt").write_text("öl 2 l\nlos l o s\nsol s o l\n")
    assert read_dictionary(path).listings[0].symbols == ("2", "l")


def test_swapped_columns_need_a_header(tmp_path):
    (path := tmp_path / "words.txt").write_text("l o s\tlos\ns o l\tsol\n")
    with pytest.raises(GrammarError, match="name the columns"):
        read_dictionary(path)


@pytest.mark.parametrize("text", ["", "# nothing\n", "<unk> spn\n", "one\ntwo\nthree\n"])
def test_a_dictionary_without_pronunciations_is_refused(text, tmp_path):
    (path := tmp_path / "words.txt").write_text(text)
    with pytest.raises(GrammarError, match=r"words\.txt: (it has no words|most of its rows)"):
        read_dictionary(path)


@pytest.mark.parametrize(
    ("segment", "has", "lacks"),
    [
        ("ɐ̯", "glide", "vowel"),
        ("n̩", "vowel nasal", "stop"),
        ("t͡ɕʰ", "affricate aspirated", "fricative voiced"),
        ("dʒ", "affricate voiced", "stop"),
        ("aɪ̯", "vowel diphthong", "glide"),
        ("ø:", "vowel long rounded front", "back"),
        ("ç", "fricative palatal", "stop"),
        ("ŋm", "nasal velar bilabial", "stop prenasalised"),
        ("ŋmɡb", "stop double", "fricative"),
        ("kp", "stop velar bilabial", "voiced"),
        ("ŋǃ", "click nasal", "fricative"),
        ("tˢ", "stop with-s", "voiced"),
        ("ᵈn", "nasal with-d", "stop"),
        ("ʔj", "stop palatal", "vowel"),
        ("ɿ", "vowel syllabic", "stop"),
        ("ᵐb", "stop prenasalised", "nasal"),
    ],
)
def test_features(segment, has, lacks):
    assert features_of(segment) >= set(has.split()) and features_of(segment).isdisjoint(lacks.split())


@pytest.mark.parametrize("symbol", ["sh", "ng", "S", "a1", "@"])
def test_other_notations_are_not_taken_for_ipa(symbol):
    assert features_of(symbol) is None


@pytest.mark.parametrize("said", ["ŋm a ˦ˀ˥", "tˢ ɑːɹ ˨˩ˀ", "ⁿ d eᶦ ˧ ˀ ˥", "ᵑǃʰ ə ꜔꜒", "tˢa˦ˀ˥ᵐbeᶦ↗"])
def test_valid_ipa_makes_a_pack_that_reads_it_back(said, tmp_path):
    (path := tmp_path / "words.txt").write_text(
        "".join(f"{word}\t{said}\n" for word in ("abcd", "bcda", "cdab"))
    )
    train_pack(tmp_path / "pack", path, report=len)
    pronouncer = FrontEnd(tmp_path / "pack").pronouncer
    phones = pronouncer.variants("abcd")[0].phones
    assert "".join(phones.symbols) == said.replace(" ", "") and pronouncer.table.vowels & set(phones)


def test_variants_and_rare_sounds_merge_and_contrasts_do_not():
    common = [("tapa", ("t", "a", "p", "a", "ʁ"))] * 600 + [("tʰa", ("tʰ", "a"))]
    pairs = [(vowel, (r, vowel)) for vowel in "aeiou" for r in "ʁr"] * 2
    variants = inventory_of(common + pairs, {})
    assert {symbol: phones for symbol, (phones, _) in variants.readings.items()} == {
        "r": ("ʁ",),
        "tʰ": ("t",),
    }
    contrasts = inventory_of(common + [("".join(said), said) for _, said in pairs], {})
    assert {"r", "ʁ"} <= contrasts.features.keys()


def test_tones_do_not_multiply_the_phones_without_limit():
    tones = [first + last for first in "˥˦˧˨˩" for last in "˥˧˩"]
    entries = [(vowel + tone, ("m", vowel, "n", tone)) for vowel in "aeiouyɛɔəɯ" for tone in tones]
    inventory = inventory_of(entries, {})
    assert len(inventory.features) == MOST_PHONES and {"a", "a˥˩"} <= inventory.features.keys()
    assert "without their tones" in inventory.notes[-1]


def test_a_character_may_spell_a_whole_syllable():
    syllables = {"山": ("ʂ", "a", "n", "˥"), "水": ("ʂ", "w", "e", "j", "˨˩"), "大": ("t", "a", "˥˩")}
    words = [*syllables, *(first + last for first in syllables for last in syllables)]
    aligned = align([(word, sum((syllables[char] for char in word), ())) for word in words])
    assert aligned == [[(char, syllables[char]) for char in word] for word in words]
