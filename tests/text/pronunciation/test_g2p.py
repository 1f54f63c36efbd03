"""The G2P model's composition, against a search of every reading."""

from itertools import product

import pynini
import pytest
import pywrapfst

from wfst_tts.authoring.g2p.model import train, train_mirror
from wfst_tts.errors import GrammarError
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation import g2p, graphones, transducers
from wfst_tts.text.pronunciation.g2p import G2P
from wfst_tts.text.pronunciation.phone_table import PhoneTable

TABLE = PhoneTable.read(Pack.load().folder / "phones.tsv")
ALIGNED = [
    [(graphone[0], tuple(filter(None, graphone[1:].split("+")))) for graphone in word.split()]
    for word in (
        "tT aAE1 xK+S",
        "tT aEY1 tT e",
        "aAH0 tT t aAE1 xK+S",
        "eEH1 xK+S aAH0",
        "xZ eIY1 tT aAH0",
        "tT eIY1 a",
        "aAE1 xK+S eIH0 tT",
    )
]


def cost(model, reading):
    labels = {graphone: label for label, graphone in graphones.graphones_of(model).items()}
    string = "".join(f"[{labels[g]}]" for g in reading[:: -1 if graphones.reads_backward(model) else 1])
    lattice = pywrapfst.compose(pynini.accep(string), model)
    return float(pywrapfst.shortestdistance(lattice, reverse=True)[lattice.start()])


@pytest.mark.parametrize("stored", [None, "const", graphones.COMPACT])
@pytest.mark.parametrize("backward", [False, True])
@pytest.mark.parametrize("word", ["taxa", "exet", "atte", "xeat"])
def test_the_guess_is_lightest_by_the_model_and_its_mirror(tmp_path, monkeypatch, word, backward, stored):
    monkeypatch.setattr(g2p, "MOST_LOADED", 0 if stored else 1e9)
    monkeypatch.setattr(graphones, "BEAM", 1000.0)
    model = train(ALIGNED, backward)
    mirror = train_mirror(ALIGNED, model)
    if stored:
        monkeypatch.setattr(g2p, "read_fst", None)
        monkeypatch.setattr(transducers, "read_fst", None)
    pywrapfst.convert(model, stored or "vector").write(str(tmp_path / "model"))
    pywrapfst.convert(mirror, stored or "vector").write(str(tmp_path / "mirror"))
    inventory = graphones.graphones_of(model).values()
    costs = {}
    for reading in product(*([g for g in inventory if g[0] == letter] for letter in word)):
        phones = tuple(phone for _, said in reading for phone in said)
        if "".join(phones).count("1") == 1:
            total = cost(model, reading) + cost(mirror, [*map(graphones.unstressed, reading)])
            costs[phones] = min(total, costs.get(phones, total))
    guess = G2P(tmp_path / "model", TABLE, mirror=tmp_path / "mirror").best(word)
    assert costs[guess] == min(costs.values())


def test_a_damaged_model_on_disk_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(g2p, "MOST_LOADED", 0)
    (tmp_path / "model").write_bytes(train(ALIGNED).write_to_string()[:-600])
    with pytest.raises(GrammarError, match="model: the FST is damaged"):
        G2P(tmp_path / "model", TABLE).best("taxa")


@pytest.mark.parametrize("case", [str.lower, str.upper])
def test_a_model_of_phonetisaurus_reads_its_clusters(tmp_path, case):
    """A bigram, laid out as phonetisaurus-arpa2wfst does: after `x`, an `e` is not silent."""
    inputs, outputs = pywrapfst.SymbolTable("isyms"), pywrapfst.SymbolTable("osyms")
    for table in inputs, outputs:
        for name in "<eps>", "|", "_":
            table.add_symbol(name)
    model = pywrapfst.VectorFst()
    start, unigram, after_x = (model.add_state() for _ in range(3))
    for source, letters, said, weight, target in [
        (start, "", "<eps>", 0, unigram),
        (after_x, "", "<eps>", 2, unigram),
        (after_x, "e", "IY0", 1, unigram),
        (unigram, "x", "K|S", 1, after_x),
        *((unigram, *row.split(), 1, unigram) for row in ("c K", "h HH", "c|h CH", "a AE1", "e _")),
    ]:
        read = inputs.add_symbol(case(letters)) if letters else 0
        model.add_arc(source, pywrapfst.Arc(read, outputs.add_symbol(said), weight, target))
    model.set_start(start).set_final(unigram).set_input_symbols(inputs).set_output_symbols(outputs)
    model.write(str(tmp_path / "model.fst"))
    loaded = G2P(tmp_path / "model.fst", TABLE)
    guesses = [" ".join(loaded.best(word)) for word in ("cache", "haxe", "cab")]
    assert guesses == ["K AE1 CH", "HH AE1 K S IY0", ""]
