import json

import pynini
import pytest

from wfst_tts import TextError
from wfst_tts.text.domains.reading import read_domain
from wfst_tts.text.domains.sentences import DomainSentences
from wfst_tts.text.frontend import FrontEnd

SENTENCES = {"Go left.", "Go right."}


def write_far(path, **machines):
    with pynini.Far(str(path), "w") as far:
        for name, machine in sorted(machines.items()):
            far[name] = machine


@pytest.fixture
def domains(tmp_path):
    acceptor = pynini.union(*SENTENCES).optimize()
    acceptor.write(str(tmp_path / "binary"))
    write_far(tmp_path / "archive", only=acceptor)
    (tmp_path / "att.txt").write_text("0 1 Go\n1 2 left.\n1 2 right.\n2\n")
    (tmp_path / "jsgf.txt").write_text('// Turns\ngrammar turns;\npublic <turn> = Go (left | right) ".";')
    return sorted(tmp_path.iterdir())


def test_each_kind_of_machine_is_known_by_what_it_holds(domains):
    normalizer = FrontEnd().normalizer
    for path in domains:
        assert set(DomainSentences(read_domain(path), normalizer).cover()) == SENTENCES


@pytest.mark.parametrize(
    "text", ["Go left.\nGo right.\n", "1\n2\n3\n", "10 20 cats.\nOne dog.\n", "Grammar is fun; so"]
)
def test_sentences_stay_text(tmp_path, text):
    (tmp_path / "list.txt").write_text(text)
    assert read_domain(tmp_path / "list.txt") == text


@pytest.mark.parametrize(
    ("name", "text", "remedy"),
    [
        ("a.grm", 'x = "a";', "thraxcompiler"),
        ("a.txt", '# Turns\nexport TURN = "left";', "thraxcompiler"),
        ("a.xml", '<?xml version="1.0"?>\n<!-- c -->\n<grammar root="a"/>', "SRGS.*JSGF"),
        ("a.gram", "#ABNF 1.0;\n$a = b;", "SRGS.*JSGF"),
        ("a.py", "raise SystemExit", "fst.write"),
        ("a.txt", "<turn> ::= left", "JSGF"),
        ("a.jsgf", "Go left.", "line 1: expected a rule"),
        ("a.jsgf", "public <a> = <VOID>;", "allow no sentence"),
        ("a.far", "Go left.", "not a FAR"),
    ],
)
def test_other_sources_are_refused_with_the_remedy(tmp_path, name, text, remedy):
    (tmp_path / name).write_text(text)
    with pytest.raises(TextError, match=remedy):
        read_domain(tmp_path / name)


def test_an_archive_of_several_machines_is_refused(tmp_path):
    write_far(tmp_path / "a.far", LEFT=pynini.accep("left"), RIGHT=pynini.accep("right"))
    with pytest.raises(TextError, match=r"2 machines \(LEFT, RIGHT\).*farextract"):
        read_domain(tmp_path / "a.far")


def test_say_takes_every_kind_of_domain(command, voice, domains, tmp_path):
    (tmp_path / "list.txt").write_text("\n".join(SENTENCES))
    (tmp_path / "letters.jsgf").write_text("public <a> = /1e-9/ B | /1/ K;")  # no phones, though they look it

    def said(path):
        assert (
            command("say", "--target", path, "-o", tmp_path / "a.wav", "--timings", tmp_path / "a.json")[0]
            == 0
        )
        return json.loads((tmp_path / "a.json").read_text())

    for path in [*domains, tmp_path / "list.txt"]:
        assert [each["word"] for each in said(path)["words"]] in (["go", "left"], ["go", "right"])
    assert [each["phone"] for each in said(tmp_path / "letters.jsgf")["phones"]][1:-1] == ["K", "EY1"]
