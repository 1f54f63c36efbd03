import math
import random
from pathlib import Path

import pytest

from wfst_tts import TextError
from wfst_tts.text.domains.jsgf_compiler import compile_jsgf
from wfst_tts.text.domains.reading import read_domain

HEADER = "#JSGF V1.0;\ngrammar test;\n"


def language(fst, longest=8):
    """Each sentence of up to `longest` words, with the probability of its likeliest path."""
    fst, found = fst.copy().rmepsilon(), {}
    waiting = [(fst.start(), (), 0.0)] if fst.num_states() else []
    for state, words, cost in waiting:
        if (final := float(fst.final(state))) < math.inf:
            text = " ".join(words)
            found[text] = max(found.get(text, 0), math.exp(-cost - final))
        for arc in fst.arcs(state) if len(words) < longest else ():
            word = fst.input_symbols().find(arc.ilabel).strip()
            waiting.append((arc.nextstate, (*words, word), cost + float(arc.weight)))
    return found


def compiled(rules, longest=8):
    return language(compile_jsgf((HEADER + rules).encode(), "test.jsgf", Path()), longest)


@pytest.mark.parametrize(
    ("rules", "sentences"),
    [
        ("public <a> = go [to] (x | y z);", "go x|go y z|go to x|go to y z"),
        ("public <a> = x; public <b> = <test.c>; <c> = y; <unused> = z;", "x|y"),
        (r'public <a> = "New  York" | "\"" | "a\\b" | "; | <c>";', 'New York|"|a\\b|; ¦ <c>'),
        ("public <a> = x {a tag; \\} | z} y {} {t};", "x y"),
        ("/** doc */ public <a> = x // | y\n | /* z | */ w/*c*/;", "x|w"),
        ("public <a> = x <NULL> y | <VOID> z | w (<NULL> | <VOID>);", "x y|w"),
        (
            "public <a> = o'clock | 24/7 | e-mail | $5.50 | public | sil;",
            "o'clock|24/7|e-mail|$5.50|public|sil",
        ),
        ("public <é-1+> = x y*;", "x|x y|x y y"),
        ("public <a> = (x y)+ | z+ {tag};", "x y|z|z z|z z z"),
        ("public <a> = ((x*)+)+ y;", "y|x y|x x y"),
        ("public <a> = x | x and <a>;", "x|x and x"),
        ("public <a> = x [<b>]; <b> = y <a> <NULL>;", "x|x y x"),
        ("public <a> = <a> y | x;", "x|x y|x y y"),
        ("public <s> = <a> z <a>; <a> = x | <a> <a>;", "x z x"),
    ],
)
def test_the_sentences_of_up_to_three_words(rules, sentences):
    longest = 4 if "go" in rules else 3
    assert set(compiled(rules, longest)) == {each.replace("¦", "|") for each in sentences.split("|")}


def test_weights_become_probabilities():
    found = compiled("public <a> = /6/ x | /3.0f/ (y | z) | /1e0/ w [v] | /0/ never;")
    assert found == pytest.approx({"x": 0.6, "y": 0.15, "z": 0.15, "w": 0.05, "w v": 0.05}, rel=1e-4)


def test_any_grammar_that_compiles_has_the_sentences_that_its_rules_derive():
    draw, compared = random.Random(0), 0
    for _ in range(400):
        rules = {
            name: [draw.choices(["x", "y", "z", "<a>", "<b>"], k=draw.randint(1, 3)) for _ in range(3)]
            for name in ("<a>", "<b>")
        }
        try:
            found = compiled(
                "public " + "".join(f"{n} = {'|'.join(map(' '.join, r))};" for n, r in rules.items()), 5
            )
        except TextError:
            continue
        forms, seen = [("<a>",)], set()
        for form in forms:
            at = next((at for at, symbol in enumerate(form) if symbol in rules), None)
            longer = (
                {(*form[:at], *each, *form[at + 1 :]) for each in rules[form[at]]}
                if at is not None
                else set()
            )
            forms += (new := {each for each in longer - seen if len(each) <= 5})
            seen |= new
        assert set(found) == {" ".join(form) for form in forms if not rules.keys() & form}, rules
        compared += 1
    assert compared > 30


@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ("public <s> = <nest>;\n<nest> = x <nest> y | z;", "line 4: <nest> has itself in its middle"),
        ("public <a> = x <b> | z; <b> = <a> y;", "<a> has itself in its middle"),
        ("public <a> = (x <a>)+ | z;", "<a> has itself in its middle"),
        ("public <a> = <b> | z; <b> = <a> x | y <b> | w;", "both left- and right-recursive"),
        ("public <s> = go | <loop>; <loop> = x <loop>;", "<loop> never ends"),
        ("public <a> = x\n <missing>;", "line 4: <missing> is not defined"),
        ("<a> = x;", "no public rule"),
        ("public <a> = x; <a> = y;", "<a> is defined already"),
        ("public <a> = x\n<b> = y;", "line 4: the rule before this one lacks its closing ;"),
        ("public <a> = x", "expected ;, but the file ends"),
        ("public <a> = (x | y;", r"expected \) for the \( in line 3"),
        ("public <a> = x | | y;", "expected a word"),
        ('public <a> = "x;', 'this " is never closed'),
        ("public <a> = x; /* y", r"this /\* is never closed"),
        ("public <a> = /2/ x | y;", "only some alternatives have a weight"),
        ("public <a> = /-1/ x | /nan/ y;", "must be a number"),
        ("import <towns.*>; public <a> = <town>;", "put towns.gram beside this file"),
        ("public <a> = " + "(" * 2000 + "x" + ")" * 2000 + ";", "nested too deeply"),
    ],
    ids=range(18),
)
def test_a_fault_is_named(rules, message):
    with pytest.raises(TextError, match=message):
        compiled(rules)


def test_a_grammar_that_expands_without_measure_is_refused(monkeypatch):
    monkeypatch.setattr("wfst_tts.text.domains.jsgf_compiler.MAX_ARCS", 1000)
    with pytest.raises(TextError, match="split the grammar up"):
        compiled("public " + "".join(f"<r{n}> = <r{n + 1}> <r{n + 1}>;" for n in range(40)) + "<r40> = x;")


def test_imports_are_found_beside_the_grammar_and_under_its_package(tmp_path):
    (folder := tmp_path / "com/acme").mkdir(parents=True)
    (tmp_path / "com/towns.gram").write_text("grammar com.towns; public <town> = <own>; <own> = York;")
    (folder / "polite.jsgf").write_text("grammar polite; public <start> = please; public <town> = Hull;")
    main = folder / "main.gram"

    def read(rule):
        main.write_text(
            f"grammar com.acme.main; import <polite.*>; import <com.towns.town>; public <a> = {rule};"
        )
        return set(language(read_domain(main)))

    assert read("<start> <towns.town> | <polite.town> <own>; <own> = now") == {"please York", "Hull now"}
    for rule, message in ("<town>", "several imported grammars"), ("<com.towns.own>", "private"):
        with pytest.raises(TextError, match=message):
            read(rule)


@pytest.mark.parametrize(
    ("declared", "encoding", "word"),
    [
        ("", "utf-8-sig", "café"),
        ("", "utf-16", "café"),
        ("ISO8859-1 fr", "latin-1", "café"),
        ("ISO8859-1 fr", "utf-8", "café"),
        ("ISO8859-5", "iso8859-5", "привет"),
        ("JIS ja", "iso2022_jp", "東京"),
    ],
)
def test_encodings(tmp_path, declared, encoding, word):
    (tmp_path / "g").write_bytes(
        f"#JSGF V1.0 {declared};\r\ngrammar g;\r\npublic <a> = {word};".encode(encoding)
    )
    assert set(language(read_domain(tmp_path / "g"))) == {word}


def test_a_domain_repeats_a_loop_a_few_times(tmp_path):
    (tmp_path / "g.jsgf").write_text("public <a> = dial x+;")
    assert set(language(read_domain(tmp_path / "g.jsgf"), 20)) == {"dial" + " x" * n for n in (1, 2, 3, 4)}
