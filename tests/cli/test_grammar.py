"""`wfst-tts normalize` and `wfst-tts grammar`."""

import shutil
from pathlib import Path
from xml.etree import ElementTree

import pynini
import pytest

from wfst_tts.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(*arguments, status=0):
        assert main(arguments) == status
        captured = capsys.readouterr()
        return captured.out + captured.err if status else captured.out

    return run


def test_normalize_gives_one_line_for_each(run):
    Path("in.txt").write_bytes("Gate 12.\r\n\r\n?!\r\n£1\u2028FBI".encode("utf-16"))
    assert run("normalize", "-f", "in.txt") == "gate twelve\n\n\none pound F B I\n"


@pytest.mark.parametrize("name", ["mine.py", "mine.tsv"])
def test_a_new_rule_file_passes_its_cases_and_compiles(run, name):
    run("grammar", "new", name)
    assert "3 of 3 cases right" in run("grammar", "test", name)
    run("grammar", "compile", name)
    assert (
        run("normalize", "--grammar", "mine.far", "SQL at Pl. 9¾")
        == "sequel at platform nine and three quarters\n"
    )
    assert "wfst-tts" in dict(pynini.Far("mine.far"))
    assert "already exists" in run("grammar", "new", name, status=1)


def test_a_new_pack_works_from_its_sources_and_from_its_archive(run):
    run("grammar", "new", "mine")
    assert "5 of 5 cases right" in run("grammar", "test", "mine")
    assert run("phonemize", "--pack", "mine", "2") == "D UW\n"
    run("grammar", "compile", "mine", "-o", "mine/rules.far")
    Path("mine/rules/__init__.py").unlink()
    manifest = Path("mine/pack.toml")
    manifest.write_text(manifest.read_text().replace('rules = "rules"', 'rules = "rules.far"'))
    assert "5 of 5 cases right" in run("grammar", "test", "mine")
    assert "already exists" in run("grammar", "new", "mine", status=1)


def test_a_pack_can_start_as_a_copy(run):
    run("grammar", "new", "british", "--from", "en")
    assert 'name = "british"' in Path("british/pack.toml").read_text()
    assert Path("british/rules/money.cases.tsv").is_file()


def test_differences_and_ties_are_shown(run):
    Path("pets.py").write_text("import pynini\nrules = pynini.cross('cat', pynini.union('dog', 'hen'))\n")
    Path("pets.cases.tsv").write_text("my cat\tMy dog.\nsome 2 rats\tsome three rats\n")
    report = run("grammar", "test", "pets.py", status=1)
    assert "pets.cases.tsv:1: my cat\n  tie:" in report
    assert "pets.cases.tsv:2: some 2 rats\n  wanted: some [three] rats\n  got:    some [two] rats" in report
    assert "1 of 2 cases right, 1 with tied readings" in report


def test_rules_of_one_rank_that_disagree_are_a_tie(run):
    run("grammar", "new", "mine")
    rules = Path("mine/rules/__init__.py")
    rules.write_text(rules.read_text().replace("return [", 'return [Rule("lucky", read_as("7", "bona")),'))
    assert "the rules lucky and cardinal" in run("grammar", "test", "mine", status=1)


def test_apply_shows_each_stage(run):
    run("grammar", "new", "mine.tsv")
    lines = run("grammar", "apply", "mine.tsv", "ETA 105", "--nbest", "3").splitlines()
    assert lines[1:4] == [
        "after mine.tsv:",
        "   0.00  estimated arrival 105",
        "   0.50  expected arrival 105",
    ]
    assert any(line.startswith("'105' by cardinal (cardinal.py:") for line in lines)
    assert lines[-3:] == [
        "   0.00  estimated arrival one hundred five",
        "   0.50  expected arrival one hundred five",
        "   0.70  estimated arrival one hundred and five",
    ]


@pytest.mark.skipif(not shutil.which("dot"), reason="needs Graphviz")
def test_draw(run):
    Path("odd.tsv").write_text('a"\\&é\tb\n', "utf-8")
    run("grammar", "draw", "odd.tsv", "-o", "odd.svg")
    assert any('a"\\&é:b' in text for text in ElementTree.parse("odd.svg").getroot().itertext())


def test_draw_without_graphviz_leaves_its_source(run, monkeypatch):
    monkeypatch.setenv("PATH", "")
    assert "install graphviz" in run("grammar", "draw", "en", "--text", "105", "-o", "n.png", status=1)
    assert "one hundred and five/0.7" in Path("n.dot").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("draw", "en", "-o", "a.svg"), "a --rule among: abbreviation"),
        (("draw", "en", "--rule", "measure", "-o", "a.svg"), "too many to draw"),
        (("draw", "en", "--rule", "minus", "-o", "a.doc"), "must end in"),
        (("test", "nowhere"), "no such language pack"),
        (("test", "nowhere.tsv"), "no such file"),
    ],
)
def test_failures_say_what_to_do(run, arguments, message):
    assert message in run("grammar", *arguments, status=1)
