"""Rules that say exactly what they mean, and the commands that test and trace them."""

import re
from pathlib import Path

import pynini
import pytest
from pynini.lib import byte

from wfst_tts import GrammarError
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text import rules
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.rules import as_letters, as_phones, as_words

TABLE = """EC1V 9LB\tE C 1 V, 9 L B\twords
1AE\t1AE\tletters
Nguyen\tW IH1 N\tphones
Saoirse\tˈsɪɹʃə\tphones
MRT\tmr 12 kg\t0\twords
MRT\tM R T\t0.5\twords
old\t1 V
"""
SCRIPT = """import pynini
from pynini.lib.byte import DIGIT, UPPER
from wfst_tts.text.rules import *

def rules():
    code = (UPPER @ parent.letters()) ** 2 + DIGIT**3 @ parent.digits()
    return [
        pynini.cross("flt", "flight"),
        Rule("code", code, Rank.CERTAIN, after="flight "),
        Rule("lap", skip("L") + parent.ordinal() + say("lap")),
        Rule("money", read_as("free", "0 pounds")),
        SayAs("lap", parent.cardinal() + say("laps")),
    ]
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.tsv").write_text(TABLE, "utf-8")
    Path("mine.py").write_text(SCRIPT)


def words(front_end, text):
    return [
        word for each in front_end.sentences(text) for word in each.first_choice() if isinstance(word, Word)
    ]


def test_final_words_and_letters_are_not_read_again():
    mine = Normalizer(None, ["mine.tsv"])
    assert mine.normalize("To EC1V 9LB, 1AE 5 kg") == "to E C one V nine L B one A E five kilograms"
    assert mine.normalize("old") == "one volt"
    [piece] = mine.pieces("MRT")
    assert [(str(each), each.weight) for each in piece.readings] == [
        ("mr twelve kg", 0),
        ("M R T", 0.5),
    ]
    assert str(next(mine.pieces("EC1V 9LB")).readings[0]) == "E C one V, nine L B"


def test_given_phones_keep_the_written_word_and_take_an_ending():
    text = "St Saoirse met Nguyen's."
    said = words(FrontEnd(grammars=["mine.tsv"]), text)
    assert [word.text for word in said] == ["saint", "saoirse", "met", "nguyen's"]
    assert (said[1].phones, said[3].phones) == (("S", "IH1", "R", "SH", "AH0"), ("W", "IH1", "N", "Z"))
    assert text[said[3].source.start : said[3].source.end] == "Nguyen's"
    with pytest.raises(GrammarError, match="in its phones for 'x', 'QQ1' is not a phone"):
        words(FrontEnd(grammars=[as_phones(pynini.cross("x", "QQ1"))]), "an x")


def test_a_later_grammar_leaves_them_and_a_text_cannot_forge_them():
    first = as_words(pynini.cross("x", "cat ") + as_letters(pynini.cross("", "ab")) + pynini.cross("", " dr"))
    everywhere = pynini.cdrewrite(pynini.cross("cat", "dog"), "", "", byte.BYTE.star)
    assert Normalizer(None, [first, everywhere]).normalize("cat x cat") == "dog cat A B dr dog"
    assert Normalizer(None, [everywhere]).normalize("\x12cat\x14") == "dog"


def test_text_in_pieces_reads_the_same():
    front_end, text = (
        FrontEnd(grammars=["mine.tsv"]),
        "Ask Nguyen's. At EC1V 9LB. Louis ⅩⅣ has 5 ㎏. MRT\nnow",
    )
    assert list(front_end.sentences(iter(text))) == list(front_end.sentences(text))


def test_a_rule_file_may_have_rules_and_the_packs_numbers(command):
    assert command("grammar", "compile", "mine.py")[0] == 0
    for grammar in "mine.py", "mine.far":
        mine = Normalizer(None, [grammar])
        assert mine.normalize("flt BA100, L3") == "flight B A one zero zero third lap"
        assert mine.normalize("free or $2") == "zero pounds or two dollars"
        assert str(mine.say_as("12", "lap")[0]) == "twelve laps"


@pytest.mark.parametrize("grammar", ["mine.py", "mine.tsv"])
def test_other_engines_are_given_no_rule_that_they_cannot_run(command, grammar):
    status, _, error = command("grammar", "compile", grammar, "-o", "whole.fst")
    assert status == 1 and "compile it to a plain .far" in error


def test_cases_tell_letters_from_words_and_check_phones(command):
    Path("mine.cases.tsv").write_text(
        "1AE\tone A E\twords\n1AE\t1ae\tletters\nNguyen met\tW IH N | M EH T\tphones\nA dog\tA dog\n"
        "A dog\tA dog\twords\nNguyen\tW IH0 N\tphones\n"
    )
    _, report, summary = command("grammar", "test", "mine.tsv")
    assert "4 of 6 cases right" in summary
    assert "wanted: [A] dog\n  got:    [a] dog" in report and "got:    W [IH1] N" in report


def test_a_tie_names_the_written_token(command):
    Path("tie.py").write_text(
        "import pynini\nrules = pynini.cross('SW1A', pynini.union('S W 1 A', 'S W 1 B'))"
    )
    assert "tie: tie.py reads 'SW1A' as" in command("grammar", "apply", "tie.py", "at SW1A now")[1]


@pytest.mark.parametrize(
    ("grammar", "text", "line"),
    [
        ("mine.tsv", "at EC1V 9LX", "mine.tsv read 'EC1V 9L', then needed 'B' but found 'X'"),
        ("mine.tsv", "an olden day", "read 'old', but may not end inside a word"),
        ("mine.py", "flight BA10.", "read 'BA10', then needed 0-9 but found '.'"),
        ("mine.py", "bus BA100", "read 'BA100', but its context `after` does not hold"),
    ],
)
def test_apply_shows_how_far_a_rule_got(command, grammar, text, line):
    assert line in command("grammar", "apply", grammar, text)[1]


def test_the_manual_lists_the_whole_rule_api_and_its_example_works():
    manual = (Path(__file__).parents[3] / "docs/grammars.md").read_text()
    listed = manual[manual.index("### The rule API") : manual.index("## Extending a pack")]
    defined = re.findall(r"(?m)^(?:def|class) ([^_]\w*)", Path(rules.__file__).read_text())
    names = [*defined, *(f"parent.{name}" for name in rules.parent.__all__)]
    assert [name for name in names if f"`{name}" not in listed] == []

    Path("example.py").write_text(re.search(r"(?s)```python\n(.*?)```", manual)[1])
    spoken = Normalizer(None, ["example.py"]).normalize("flight BA100, Fl.3")
    assert spoken == "flight B A one zero zero third floor"


def test_a_row_may_drop_a_symbol_without_a_warning(command):
    Path("quiet.tsv").write_text('⊕\t""\n', "utf-8")
    status, output, error = command("normalize", "--grammar", "quiet.tsv", "go ⊕ on")
    assert (status, output) == (0, "go on\n") and "warning" not in error
