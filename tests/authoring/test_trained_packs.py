"""`grammar new --lexicon`, on a made-up language whose regular spelling tells what every word should be."""

import lzma
import pickle
import random
import re
import shutil
import unicodedata

import pynini
import pytest

from wfst_tts.authoring.dictionaries.pack import train_pack
from wfst_tts.authoring.pack_compiler import pack_to_carry
from wfst_tts.text.carried_pack import open_carried
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.vocabulary import headwords

ONSETS = {"p": "p", "t": "t", "k": "k", "m": "m", "n": "n", "ß": "s", "sh": "ʃ", "x": "k s", "l": "l"}
VOWELS = {"a": "a", "i": "i", "o": "o", "ö": "øː", "ı": "ɯ", "ai": "a ɪ̯"}
EXTRA = "Mol\tˈm o l\nmol\tˈm a l\nP\tˈp i\nT\tˈt i\nT\tt\nipı\tˈo p o\nmaß\tˈm i s\nbroken\nlol\tl 7 l\n"


def made_up(count, seed, onsets=ONSETS, vowels=VOWELS):
    """Words of two or three syllables, stressed on the first."""
    chance = random.Random(seed)
    words = {}
    for _ in range(count):
        parts = [
            chance.choice(list(t.items())) for _ in range(chance.randint(2, 3)) for t in (onsets, vowels)
        ]
        words["".join(letters for letters, _ in parts)] = "ˈ" + " ".join(sounds for _, sounds in parts)
    return words


def written(path, words, extra=""):
    path.write_text("".join(f"{word}\t{said}\n" for word, said in words.items()) + extra)
    return path


WORDS = made_up(300, seed=0)


@pytest.fixture(scope="module")
def pack(tmp_path_factory):
    folder = tmp_path_factory.mktemp("trained")
    train_pack(folder / "tr", written(folder / "words.tsv", WORDS, EXTRA))
    return folder / "tr"


@pytest.fixture(scope="module")
def say(pack):
    pronouncer = FrontEnd(pack).pronouncer
    return lambda word: " ".join(pronouncer.variants(word)[0].phones)


def test_listed_and_unseen_words_come_out_in_the_dictionarys_symbols(pack, command):
    words = made_up(30, seed=0) | made_up(30, seed=1)
    assert words.keys() - WORDS.keys()
    assert command("phonemize", "--ipa", "--pack", pack, "\n".join(words))[1].splitlines() == [
        *words.values()
    ]


def test_stress_goes_to_the_nucleus_and_a_glide_takes_none(say):
    assert say("xaimö") == "k s a1 ɪ̯ m øː0"


def test_letter_case(say):
    assert (say("Mol"), say("mol"), say("MOL")) == ("m o1 l", "m a1 l", "m a1 l")
    assert say("İPI") == say("İpı") == "o1 p o0"
    assert say("MASS") == "m i1 s"
    assert say(unicodedata.normalize("NFD", "Pöla")) == "p øː1 l a0"


def test_an_accent_is_not_dropped_to_find_a_word(say):
    assert say("möl") == "m øː1 l"


def test_an_unknown_letter_is_passed_over_but_another_script_is_not_read(pack, say, command):
    assert say("támwo") == "t a1 m o0"
    assert command("phonemize", "--pack", pack, "да")[0] == 1


def test_capitals_and_letters_are_named(say):
    assert (say("TP"), say("t")) == ("t i2 p i1", "t i1")


def test_the_record_names_bad_rows_and_the_held_out_error(pack):
    record = (pack / "training.txt").read_text()
    assert f"words.tsv:{len(WORDS) + 8}: expected a word, its phones" in record
    assert f"words.tsv:{len(WORDS) + 9}: '7', in 'lol', is not IPA" in record
    assert "held-out words wrong" in record


def test_the_packs_own_cases_pass(pack, command):
    assert command("grammar", "test", pack)[0] == 0


def test_the_exported_vocabulary_is_in_the_voices_phones(pack):
    phones = {word.text: word.forms[0][0].phones for word in headwords(FrontEnd(pack).pronouncer)}
    assert pickle.loads(pickle.dumps(phones["maß"])) == ("m", "i1", "s")


def test_a_copy_can_be_edited_without_training(pack, tmp_path, command):
    command("grammar", "new", tmp_path / "copy", "--from", pack)
    with (tmp_path / "copy" / "symbols.tsv").open("a") as symbols:
        symbols.write("ʃ\ts\n")
    with (tmp_path / "copy" / "lexicon.tsv").open("a") as lexicon:
        lexicon.write("mol\tm i ˈl a\n")
    assert command("phonemize", "--pack", tmp_path / "copy", "shama mol")[1] == "s a1 m a0 | m i0 l a1\n"


def test_symbols_of_its_own_need_a_table(tmp_path, command):
    words = made_up(40, 0, {"s": "S", "t": "t"}, {"a": "A", "i": "i"})
    lexicon = written(tmp_path / "own.txt", {word: said.replace("ˈ", "% ") for word, said in words.items()})
    new = "grammar", "new", tmp_path / "own", "--lexicon", lexicon
    status, _, error = command(*new)
    form = tmp_path / "own.symbols.tsv"
    assert status == 1 and f"--symbols {form}" in error and not (tmp_path / "own").exists()
    assert "own.symbols.tsv:4: give the IPA of '%'" in command(*new, "--symbols", form)[2]
    form.write_text(
        form.read_text().replace("\nS\t", "\nS\tʃ").replace("\nA\t", "\nA\tɑ").replace("\n%\t", "\n%\tˈ")
    )
    assert command(*new, "--symbols", form)[0] == 0
    assert command("phonemize", "--pack", tmp_path / "own", "sasi")[1] == "ʃ ɑ1 ʃ i0\n"
    assert command("phonemize", "--ipa", "--pack", tmp_path / "own", "sasi")[1] == "% S A S i\n"


def test_hangul_syllables_are_read_by_their_jamo(tmp_path, command):
    lexicon = written(
        tmp_path / "ko.tsv", {"가": "k a", "나": "n a", "기": "k i", "미": "m i", "만": "m a n"}
    )
    assert command("grammar", "new", tmp_path / "ko", "--lexicon", lexicon)[0] == 0
    assert command("phonemize", "--pack", tmp_path / "ko", "닌")[1] == "n i n\n"


def test_a_tone_after_the_coda_is_the_vowels(tmp_path, command):
    lexicon = written(tmp_path / "tones.tsv", {"man": "m a n ˥", "màn": "m a n ˩", "nama": "n a ˥ m a ˥"})
    assert command("grammar", "new", tmp_path / "tones", "--lexicon", lexicon)[0] == 0
    assert command("phonemize", "--pack", tmp_path / "tones", "màn mam")[1] == "m a˩ n | m a˥ m\n"


def test_arpabet_keeps_the_english_phones(tmp_path, command):
    (lexicon := tmp_path / "cmu.dict").write_text("CAT  K AE1 T\nTAB  T AE1 B\n")
    assert command("grammar", "new", tmp_path / "cmu", "--lexicon", lexicon)[0] == 0
    assert command("phonemize", "--pack", tmp_path / "cmu", "cat bat")[1] == "K AE1 T | B AE1 T\n"


def test_nothing_is_overwritten(pack, command):
    before = {path: path.read_bytes() for path in pack.glob("*.*")}
    status, _, error = command("grammar", "new", pack, "--lexicon", pack.parent / "words.tsv")
    assert status == 1 and "already exists" in error
    assert before == {path: path.read_bytes() for path in pack.glob("*.*")}


def test_a_voice_can_carry_the_pack_and_a_tier(pack, tmp_path):
    folder = shutil.copytree(pack, tmp_path / "tiered")
    anything = pynini.union(*(pynini.accep(f"[{label}]") for label in range(1, 100))).closure().optimize()
    (folder / "tier.fst.xz").write_bytes(lzma.compress(anything.arcsort().write_to_string()))
    manifest = re.sub(r"g2p_\w+ = .*\n", "", (folder / "pack.toml").read_text())
    (folder / "pack.toml").write_text(manifest.replace("\ng2p =", '\ng2p_vowels = "tier.fst.xz"\ng2p ='))
    carried = pack_to_carry(Pack.load(folder))
    assert "g2p_vowels" in [part.key for part in carried.parts]
    own, opened = (FrontEnd(each).pronouncer for each in (folder, open_carried(carried, "a voice")))
    assert all(opened.variants(word) == own.variants(word) != () for word in made_up(10, seed=2))
