import lzma

import pynini
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.errors import GrammarError, TextError
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.pronunciation.compressed_fsts import read_fst
from wfst_tts.text.pronunciation.entries import Entries

TOMATO = "T AH0 M AA1 T OW0"


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def said(front_end, text):
    tokens = (token for sentence in front_end.sentences(text) for token in sentence.first_choice())
    return " | ".join(" ".join(token.phones) for token in tokens if isinstance(token, Word))


@pytest.mark.parametrize(
    ("word", "phones"),
    [
        ("giraffe's", "JH ER0 AE1 F S"),
        ("walrus's", "W AO1 L R AH0 S IH0 Z"),
        ("llama'll", "L AA1 M AH0 L"),
        ("emojis", "IH0 M OW1 JH IY0 Z"),
        ("memed", "M IY1 M D"),
        ("apping", "AE1 P IH0 NG"),
        ("unsquashed", "AH0 N S K W AA1 SH T"),
        ("codebase", "K OW1 D B EY2 S"),
        ("naïve", "N AY2 IY1 V"),
        ("résumé", "R EH1 Z AH0 M EY2"),
        ("blorf", "B L AO1 R F"),
        ("blorf's", "B L AO1 R F S"),
    ],
)
def test_words_that_the_dictionary_lacks(english, word, phones):
    assert said(english, word) == phones


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.from_regex(r"[a-z]{3,9}[aeiou][a-z]{3,6}", fullmatch=True))
def test_an_unknown_word_has_one_primary_stress(english, word):
    (variant, *_) = english.pronouncer.variants(word)
    assert sum(phone.endswith("1") for phone in variant.phones) == 1


@pytest.mark.parametrize(
    "content",
    [
        f"tomato\t{TOMATO}\n".encode(),
        f";;; mine\r\n\r\nTOMATO  {TOMATO}\r\nTOMATO(2)  T AH0 M EY1 T OW0 # rarer\r\n".encode(),
        f"Word;Phones\ntomato;{TOMATO};\n;;\n".encode("utf-16"),
        f'"tomato","{TOMATO.lower()}"\n'.encode("utf-8-sig"),
        "tomato\t/təˈmɑːtəʊ/\n".encode(),
        "tomato təˈmɑtoʊ".encode(),
        f"notes,Pronunciation,Word\n,{TOMATO},tomato\n".encode(),
        b"tomato\tt ax m aa t ow",
        f"My words;;\nWord pronunciations\n\nWord;Phones\ntomato;{TOMATO}\n".encode(),
    ],
)
def test_a_users_entry_wins_however_it_is_saved(tmp_path, content):
    (tmp_path / "mine.tsv").write_bytes(content)
    assert said(FrontEnd(lexicons=[tmp_path / "mine.tsv"]), "Tomato's tomato") == f"{TOMATO} Z | {TOMATO}"


def test_entries_win_over_normalisation_homographs_and_earlier_files(tmp_path):
    (tmp_path / "a").write_text(
        "SQL\tS K UW1 L\nread\tR AY1 D\nC#\tSH AA1 R P\nSan Jose\tS AE1 N\nR2D2\tAA1 R\n"
    )
    (tmp_path / "b").write_text("sql\tS IY1 K W AH0 L\nUS\tY UW2 EH1 S\nus\tAH1 Z\n")
    front_end = FrontEnd(lexicons=[tmp_path / "a", tmp_path / "b"])
    assert (
        said(front_end, "Read SQL's C#, San  Jose.") == "R AY1 D | S IY1 K W AH0 L Z | SH AA1 R P | S AE1 N"
    )
    assert said(front_end, "R2D2, us, US") == "AA1 R | AH1 Z | Y UW2 EH1 S"


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("dog\tD OG1", "'OG1' is not a phone"),
        ("dog\tD1 AO1 G", "only a vowel"),
        ("dog\tdɔɣ", "'ɣ' is not the IPA"),
        ("dog", "expected a word, its phones"),
        ("dog\tD AO1 G\tnoun", "weight"),
    ],
)
def test_a_bad_entry_is_reported_with_its_line(tmp_path, line, cause):
    (tmp_path / "mine.tsv").write_text(f"cat\tK AE1 T\n\n{line}\n", "utf-8")
    with pytest.raises(GrammarError, match=f"mine.tsv:3: .*{cause}"):
        FrontEnd(lexicons=[tmp_path / "mine.tsv"])


@settings(max_examples=150, derandomize=True, deadline=None)
@given(st.lists(st.sampled_from([*'\t\n ,;"#/ˈəx', "cat", "K", "AE1", "(2)", "0.5", "nan"])).map("".join))
def test_any_lexicon_is_read_or_refused(english, tmp_path_factory, text):
    path = tmp_path_factory.getbasetemp() / "any.tsv"
    path.write_text(text, "utf-8")
    try:
        entries = Entries([path], english.pronouncer.table.parse)
    except GrammarError as error:
        assert str(error).startswith(f"{path}:")
    else:
        assert all(english.phones.resolve(phone) == phone for phone in entries.phones())


@pytest.mark.parametrize(
    ("ipa", "phones"),
    [("ˈt͡ʃɝtʃ", "CH ER1 CH"), ("ˈbʌtn̩", "B AH1 T AH0 N"), ("ˌtʰiː.ˈviː", "T IY2 V IY1"), ("haɪ", "HH AY1")],
)
def test_ipa(english, ipa, phones):
    assert " ".join(english.pronouncer.completed(english.pronouncer.table.parse_ipa(ipa))) == phones


@pytest.fixture
def small_pack(tmp_path):
    (tmp_path / "pack.toml").write_text('name = "small"\n')
    (tmp_path / "phones.tsv").write_text("a\tvowel\ni\tvowel\nk\tstop\ns\tfricative\nsh\tfricative\n")
    (tmp_path / "lexicon.tsv").write_text("да\tk a\n", "utf-8")
    return tmp_path


def test_a_pack_of_phones_and_a_lexicon(small_pack):
    assert said(FrontEnd(small_pack), "Да да") == "k a | k a"
    with pytest.raises(TextError, match="'small' cannot read 'hello'"):
        said(FrontEnd(small_pack), "hello")


def test_letter_to_sound_as_a_table(small_pack):
    rows = "a\ta\ni\ti\nc\ts\t\ti\nc\tk\nch\tsh\nh\t-\t#\n"
    (small_pack / "letter_to_sound.tsv").write_text(rows)
    assert said(FrontEnd(small_pack), "Cica hachi да") == "s i k a | a sh i | k a"


def test_letter_to_sound_in_pynini(small_pack):
    (small_pack / "pack.toml").write_text('[pronunciation]\nletter_to_sound = "letters.py"\n')
    (small_pack / "letters.py").write_text(
        "import pynini\n"
        'rules = pynini.string_map([("a", "a "), ("c", "k ", "1"), ("ci", "s i "), ("i", "i ")]).closure()\n'
    )
    assert said(FrontEnd(small_pack), "cica") == "s i k a"


@pytest.mark.parametrize("damage", ["none", "flipped", "cut", "emptied", "unwritable"])
def test_the_cache_of_unpacked_machines_can_do_no_harm(tmp_path, monkeypatch, damage):
    fst = pynini.accep("word")
    (tmp_path / "x.fst.xz").write_bytes(lzma.compress(fst.write_to_string()))
    if damage == "unwritable":
        (tmp_path / "cache").write_text("a file, where the folder should be")
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    read_fst(tmp_path / "x.fst.xz")
    for path in tmp_path.glob("cache/fst-*/*.fst"):
        data = path.read_bytes()
        path.write_bytes(
            {"flipped": data.replace(b"w", b"c"), "cut": data[:70], "emptied": b""}.get(damage, data)
        )
    assert read_fst(tmp_path / "x.fst.xz").write_to_string() == fst.write_to_string()
