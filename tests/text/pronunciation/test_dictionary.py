"""Looking a word up in place finds what OpenFst's composition does."""

import lzma
import random
from itertools import product

import pynini
import pytest
import pywrapfst

from wfst_tts.authoring.g2p.lexicon import phone_symbols
from wfst_tts.errors import GrammarError
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.dictionary import Dictionary
from wfst_tts.text.pronunciation.phone_table import PhoneTable

TABLE = PhoneTable.read(Pack.load().folder / "phones.tsv")
SYMBOLS = phone_symbols(["AA1", "K", "T"])


def random_fst(seed):
    chance, fst = random.Random(seed), pynini.Fst()
    fst.add_states(7)
    for _ in range(30):
        source, target = sorted(chance.sample(range(7), 2))
        letter = chance.choice([0, ord("a"), ord("b"), ord("ж")])
        fst.add_arc(source, pynini.Arc(letter, chance.randrange(4), chance.randrange(4096), target))
    return fst.set_start(0).set_final(4, 0.5).set_final(6).set_output_symbols(SYMBOLS)


def composed(fst, word):
    paths = pynini.compose(pynini.accep(word, token_type="utf8"), fst).paths(output_token_type=SYMBOLS)
    found = sorted((float(weight), tuple(said.split())) for _, said, weight in paths.items())
    return [said for _, said in found if said]


@pytest.mark.parametrize(
    ("layout", "in_order", "name", "cached"),
    [
        ("const", True, "a.fst.xz", True),
        ("const", True, "a.fst.xz", False),
        ("const", True, "a.fst", True),
        ("const", False, "a.fst", True),
        ("vector", False, "a.fst.xz", True),
    ],
)
def test_any_layout_gives_the_paths_of_a_composition(tmp_path, monkeypatch, layout, in_order, name, cached):
    if not cached:
        (tmp_path / "cache").write_text("a file, where the folder should be")
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    fst = random_fst(seed=1).arcsort() if in_order else random_fst(seed=2)
    data = pywrapfst.convert(fst, layout).write_to_string()
    (tmp_path / name).write_bytes(lzma.compress(data) if name.endswith(".xz") else data)
    dictionary = Dictionary(tmp_path / name, TABLE)
    words = ["".join(letters) for length in range(1, 5) for letters in product("abж", repeat=length)]
    assert any(map(dictionary.pronunciations, words))
    for word in words:
        assert dictionary.pronunciations(word) == composed(fst, word)
    assert ("fst" not in vars(dictionary)) == (layout == "const" and in_order and cached)


@pytest.mark.parametrize("kept", [0, 20, 70, -16, -3])
def test_a_dictionary_that_is_cut_short_is_refused(tmp_path, kept):
    data = pywrapfst.convert(random_fst(seed=1).arcsort(), "const").write_to_string()
    (tmp_path / "a.fst").write_bytes(data[:kept])
    with pytest.raises(GrammarError, match=r"a\.fst: not a readable FST"):
        Dictionary(tmp_path / "a.fst", TABLE).pronunciations("a")


def test_symbol_tables_too_large_to_read_in_place_are_read_in_memory(tmp_path):
    letters = pywrapfst.SymbolTable()
    for label in range(20_000):
        letters.add_symbol(f"{label:060}", label)
    fst = random_fst(seed=1).arcsort()
    pywrapfst.convert(fst.copy().set_input_symbols(letters), "const").write(str(tmp_path / "a.fst"))
    dictionary = Dictionary(tmp_path / "a.fst", TABLE)
    assert any(map(dictionary.pronunciations, "abж"))
    assert [dictionary.pronunciations(word) for word in "abж"] == [composed(fst, word) for word in "abж"]
