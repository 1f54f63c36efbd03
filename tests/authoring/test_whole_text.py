"""Rules as sherpa-onnx and kaldifst take them, written and read."""

import random
from pathlib import Path

import pynini
import pytest
from pynini.lib import byte

from wfst_tts.authoring.whole_text import whole_text
from wfst_tts.cli import main
from wfst_tts.errors import GrammarError
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.user_rules.sources import load_grammar

ROWS = {"cat": "dog", "cat flap": "door", "flap up now": "fly", "café": "bistro", "747": "jumbo", "&": "and"}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.tsv").write_text("".join(f"{old}\t{new}\n" for old, new in ROWS.items()), "utf-8")


def applied(fst, text):
    return pynini.shortestpath(pynini.escape(text) @ fst).string()


def everywhere(old, new):
    return pynini.cdrewrite(pynini.cross(old, new), "", "", byte.BYTE.star)


def spoken(grammar, text):
    return Normalizer(grammars=[grammar]).normalize(text)


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
def test_the_machine_rewrites_as_the_rewriter_does(token_type):
    rule = pynini.string_map(ROWS.items(), input_token_type=token_type, output_token_type=token_type)
    (stage,) = load_grammar(rule)
    machine = whole_text(stage, ["'s"])
    words = "cat cat flap flap up now cats écat café cat's cat’s cat'll 747 1,747 747.5 $747 747% 7470 R&D 猫"
    gaps = [" ", " ", " ", " ", ", ", "\n", "—", " “", "” ", " [", "\\ ", " 🎉"]
    rng = random.Random(3)
    for _ in range(200):
        text = "".join(rng.choice(words.split()) + rng.choice(gaps) for _ in range(6))[: rng.randint(0, 40)]
        assert applied(machine, text) == stage.rewrite(text, ("'s",)).text


def test_kaldifst_applies_a_compiled_table():
    kaldifst = pytest.importorskip("kaldifst")
    assert main(["grammar", "compile", "mine.tsv", "-o", "mine.fst"]) == 0
    rule = kaldifst.TextNormalizer("mine.fst")
    assert rule.normalize("Cat flap up now!\nThe café's catalog: R&D, 747 猫") == (
        "door up now!\nThe bistro's catalog: R and D, jumbo 猫"
    )
    assert rule.normalize("nothing to do") == "nothing to do"
    assert spoken("mine.fst", "the cat's catalog") == "the dog's catalog"


def test_stages_keep_their_order_in_an_fst_and_in_a_far():
    assert main(["grammar", "new", "two.py"]) == 0
    assert main(["grammar", "compile", "two.py", "-o", "two.fst"]) == 0
    assert main(["grammar", "compile", "two.py", "--whole-text"]) == 0
    text = written = "ETA at Pl. 4, not Pl. B"
    for _, fst in pynini.Far("two.far"):
        text = applied(fst, text)
    assert (
        text == applied(pynini.Fst.read("two.fst"), written) == "estimated arrival at platform 4, not Pl. B"
    )
    assert spoken("two.far", "ETA Pl. 4") == "estimated arrival platform four"


def test_a_pack_is_refused(capsys):
    assert main(["grammar", "compile", "en", "-o", "en.fst"]) == 1
    assert "only a rule file" in capsys.readouterr().err
    assert not Path("en.fst").exists()


def test_a_list_of_files_is_applied_in_order():
    everywhere("one", "two").write("a.fst")
    everywhere("two", "three").write("b.fst")
    everywhere("one", "nine").write("b.fst,c.fst")
    with pynini.Far("all.far", "w") as far:
        far["first"], far["second"] = everywhere("three", "four"), everywhere("four", "five")
    lists = {
        "a.fst,b.fst": "three",
        "b.fst,a.fst,": "two",
        f"a.fst,{Path('b.fst').absolute()},all.far": "five",
        "a.fst,b.fst,all.far:second,first": "four",
        "all.far:first,second,a.fst": "two",
        "b.fst,c.fst": "nine",
        "b.fst,c.fst,a.fst": "nine",
    }
    assert {grammar: spoken(grammar, "one") for grammar in lists} == lists


@pytest.mark.parametrize("grammar", ["mine.tsv,gone.fst", "gone.fst,mine.tsv", "mine.tsv:x,gone.fst"])
def test_a_missing_file_of_a_list_is_named(grammar):
    with pytest.raises(GrammarError, match=r"^gone\.fst: no such file"):
        load_grammar(grammar)
