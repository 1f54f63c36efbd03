"""Taggers and verbalisers, in NeMo's and WeTextProcessing's conventions."""

import pynini
import pytest
from pynini.lib import byte, pynutil
from pynini.lib.pynutil import delete, insert

from wfst_tts.authoring.subject import Subject
from wfst_tts.errors import GrammarError
from wfst_tts.text.normalizer import Normalizer

TEXT, SAID = "Pay ¤2, or ¤3.", "pay two crowns or three crowns"
SPACES = delete(" ").star
VALUE = pynini.difference(byte.BYTE, '"').plus


def tags(name, content):
    return insert(f'{name}: "') + content + insert('" ')


def group(name, content):
    return insert(f"{name} {{ ") + content + insert("} ")


def reads(name, content=VALUE):
    return delete(f'{name}: "') + content + delete('"') + SPACES


def ungroup(name, content):
    return delete(name) + SPACES + delete("{") + SPACES + content + delete("}") + SPACES


# The currency is tagged first and spoken last.
AMOUNT = tags("amount", pynini.string_map([("2", "two"), ("3", "three")]))
MONEY = group("money", tags("currency", pynini.cross("¤", "crowns")) + AMOUNT)
SAY_MONEY = ungroup("money", reads("amount") + insert(" ") + reads("currency"))
WORD = pynutil.add_weight(tags("name", byte.ALPHA.plus | "," | "."), 1)

TAGGER = (group("tokens", MONEY | WORD) + SPACES).plus.optimize()
VERBALISER = (ungroup("tokens", SAY_MONEY | reads("name")) + insert(" ")).plus.optimize()
PAIRS = {
    "nemo": (TAGGER, VERBALISER),
    "sparrowhawk": (TAGGER, SAY_MONEY),
    "wetext": (
        ((MONEY | group("w", WORD)) + SPACES).plus,
        ((SAY_MONEY | ungroup("w", reads("name"))) + insert(" ")).plus,
    ),
    "bare": (MONEY, SAY_MONEY),
    "cdrewrite": (pynini.cdrewrite(MONEY, "", "", byte.BYTE.star), SAY_MONEY),
}


def spoken(*grammars, text=TEXT):
    return Normalizer(grammars=grammars).normalize(text)


def write_far(path, **machines):
    with pynini.Far(str(path), "w") as far:
        for name in sorted(machines):
            far[name] = machines[name]
    return path


@pytest.mark.parametrize("convention", PAIRS)
def test_a_pair_runs_in_either_order(convention):
    tagger, verbaliser = PAIRS[convention]
    assert spoken(tagger, verbaliser) == spoken(verbaliser, tagger) == SAID


def test_a_pair_in_archives(tmp_path):
    both = write_far(tmp_path / "both.far", tokenize_and_classify=TAGGER, verbalize=VERBALISER, part=MONEY)
    tagger = write_far(tmp_path / "classify.far", TOKENIZE_AND_CLASSIFY=TAGGER)
    verbaliser = write_far(tmp_path / "verbalize.far", ALL=SAY_MONEY, REDUP=pynini.accep("REDUP"))
    Subject(str(both)).compile(tmp_path / "compiled.far")
    assert spoken(both) == spoken(verbaliser, tagger) == spoken(tmp_path / "compiled.far") == SAID


def test_other_rules_run_around_a_pair():
    before, after = pynini.cross("Give", "Pay"), pynini.cross("crowns", "coins")
    assert spoken(before, TAGGER, VERBALISER, after, text="Give ¤2 or 7") == "pay two coins or seven"


def test_the_verbalisers_wordings_are_kept():
    verbaliser = SAY_MONEY + insert(" only", weight=0.5).ques
    pieces = Normalizer(grammars=[MONEY, verbaliser]).pieces("¤2")
    assert [(str(r), r.weight) for r in list(pieces)[-1].readings] == [("crowns", 0), ("crowns only", 0.5)]


def test_of_tied_wordings_only_the_shortest_path_is_spoken():
    verbaliser = SAY_MONEY + insert(" only").ques
    shortest = pynini.shortestpath('money { amount: "two" currency: "crowns" }' @ verbaliser).string()
    pieces = Normalizer(grammars=[MONEY, verbaliser]).pieces("¤2")
    assert [str(reading) for piece in pieces for reading in piece.readings] == shortest.split()


def test_ordinary_rules_may_take_the_markup_out():
    markup = pynini.union("money {", "currency:", "amount:", '"', "}")
    assert spoken(MONEY, pynini.cdrewrite(delete(markup), "", "", byte.BYTE.star), text="¤2") == "crowns two"


def test_a_rule_that_writes_the_marks_of_markup_is_no_tagger():
    narrow = pynini.string_map(zip("｛｝：＂", '{}:"', strict=True))
    assert spoken(pynini.cdrewrite(narrow, "", "", byte.BYTE.star), text="｛cat｝") == "cat"


def test_a_rule_for_braces_is_no_verbaliser_and_typed_markup_is_text():
    assert spoken(pynini.cross("{name}", "Jo"), text='{name} a { b: "cat" }').startswith("jo a")


@pytest.mark.parametrize(
    ("grammars", "message"),
    [
        ([TAGGER], "its verbaliser is missing"),
        ([VERBALISER], "its tagger is missing"),
        ([TAGGER, pynini.cross("cat", "dog")], "no verbaliser read the markup"),
        ([MONEY, ungroup("time", reads("hours"))], "cannot read 'money {.*any order"),
        ([MONEY @ (byte.BYTE.star + insert("preserve_order: true ") + "} "), SAY_MONEY], "cannot read"),
        ([insert("tokens { ") + MONEY, SAY_MONEY], "is broken"),
    ],
)
def test_markup_is_never_spoken(grammars, message):
    with pytest.raises(GrammarError, match=message):
        spoken(*grammars)
