"""Users' own rules, in every form that they come in."""

import random
from pathlib import Path

import pynini
import pytest
from pynini.lib import byte, pynutil

from wfst_tts.errors import GrammarError, SpeechWarning
from wfst_tts.fst.parsing import const_bytes
from wfst_tts.text.normalization.recognizer import Recognizer
from wfst_tts.text.normalizer import Normalizer

FORMATS = Path(__file__).parents[1] / "formats"
ANYTHING = byte.BYTE.star


def everywhere(rule, sigma_star=ANYTHING, **options):
    return pynini.cdrewrite(rule, "", "", sigma_star, **options)


def spoken(grammars, text):
    return Normalizer(grammars=grammars).normalize(text)


def choices(grammars, text):
    pieces = Normalizer(grammars=grammars).pieces(text)
    return [[(str(r), r.weight) for r in piece.readings] for piece in pieces if piece.readings[1:]]


def write_far(path, **machines):
    with pynini.Far(str(path), "w") as far:
        for name in sorted(machines):
            far[name] = machines[name]
    return path


def test_a_bare_mapping_rewrites_whole_words_longest_first():
    rule = pynini.string_map([("cat", "dog"), ("cat flap", "door"), ("+", "with")])
    assert spoken([rule], "cat, catalog, cat's cat flap a+b") == "dog catalog dog's door a with B"


def test_a_context_rule_sees_the_whole_line():
    rule = pynini.cdrewrite(pynini.cross("a", "o"), "[BOS]c", "", ANYTHING)
    assert spoken([rule], "cat cat\ncap [x] \\") == "cot cat cop X"


def test_characters_outside_a_rules_alphabet_pass_by():
    rule = everywhere(pynini.cross("cat", "dog"), (byte.LOWER | " ").star)
    assert spoken([rule], "The cat, 2 café cats") == "the dog two café dogs"


@pytest.mark.parametrize("token_type", ["byte", "utf8"])
@pytest.mark.parametrize(
    ("written", "said"), [("café", "bistro"), ("tea", "thé"), ("→°é", "on"), ("°é", "on")]
)
def test_either_token_type(token_type, written, said):
    rule = pynini.string_map([(written, said)], input_token_type=token_type, output_token_type=token_type)
    assert spoken([rule], f"né {written} ça") == f"né {said} ça"


def test_stages_run_in_order_and_feed_the_built_in_rules():
    assert (
        spoken([pynini.cross("fee", "PRICE"), pynini.cross("PRICE", "$5")], "The fee.") == "the five dollars"
    )


@pytest.mark.parametrize("style", [lambda rule: rule, everywhere])
def test_weighted_alternatives_are_kept_at_every_place(style):
    rule = style(pynini.cross("ETA", "due") | pynutil.add_weight(pynini.cross("ETA", "here in 5 min"), 0.5))
    assert choices([rule], "ETA now, " * 30) == [[("due", 0), ("here in five minutes", 0.5)]] * 30


def test_an_alternative_may_add_or_drop_words():
    adds = pynini.cross("uh", "") | pynutil.add_weight(pynini.cross("uh", "well"), 1)
    assert choices([adds], "so uh go") == [[("so", 0), ("so well", 1)]]
    drops = pynini.accep("please") | pynutil.add_weight(pynini.cross("please", ""), 1)
    assert choices([drops], "go please") == [[("please", 0), ("", 1)]]


def test_offsets_point_into_the_original_text():
    text = "See NYC on 5 May."
    (sentence,) = Normalizer(grammars=[everywhere(pynini.cross("NYC", "New York"))]).sentences(text)
    assert [text[part.start : part.end] for part in sentence.parts] == [
        "See",
        "NYC",
        "NYC",
        "on",
        "5 May",
        ".",
    ]


def test_random_mappings_agree_with_replacing_words():
    rng = random.Random(5)
    words = ["ant", "bee", "cow", "antler", "été", "beef"]
    for _ in range(8):
        table = {word: " ".join(rng.choices(words, k=rng.randint(1, 2))) for word in rng.sample(words, 3)}
        text = rng.choices(words, k=200)
        assert spoken([pynini.string_map(table.items())], " ".join(text)) == " ".join(
            table.get(w, w) for w in text
        )


def test_the_recognizer_agrees_with_composition():
    rng = random.Random(6)
    for _ in range(30):
        a, b, c = (pynini.accep("".join(rng.choices("abé", k=rng.randint(0, 2)))) for _ in range(3))
        machine, text = (a | pynini.cross(b, "x")).star + c, "".join(rng.choices("abé", k=6))
        accepted = [n for n in range(1, 7) if (text[:n] @ machine).num_states()]
        assert [n for n, _ in Recognizer([const_bytes(machine)]).matches(text)] == accepted


def test_a_table_takes_its_text_literally(tmp_path):
    path = tmp_path / "terms.tsv"
    path.write_text("[sic]\tso written\nA\\B\tslashed\nain't\tis not\n", "utf-8")
    assert spoken([path], "Ain’t it [sic] A\\B") == "is not it so written slashed"


@pytest.mark.parametrize(
    "source",
    [
        "rules = pynini.cross('cat', 'dog')",
        "mine = pynini.cross('cat', 'dog')",
        "def rules(): return [pynini.cross('cat', 'rat'), pynini.cross('rat', 'dog')]",
        "def generator_main(exporter): exporter['PETS'] = pynini.cross('cat', 'dog')",
    ],
)
def test_scripts(tmp_path, source):
    (tmp_path / "pets.py").write_text(f"import pynini\n{source}\n")
    assert spoken([tmp_path / "pets.py"], "a cat") == "a dog"


def test_a_script_is_run_again_only_when_it_or_its_table_changes(tmp_path, capsys):
    script, table = tmp_path / "cached.py", tmp_path / "data" / "pets.tsv"
    table.parent.mkdir()
    script.write_text(f"import pynini\nprint('ran')\nrules = pynini.string_file({str(table)!r})\n")
    for said, printed in ("dog", "ran\n"), ("dog", ""), ("hen", "ran\n"):
        table.write_text(f"cat\t{said}\n")
        assert (spoken([script], "cat"), capsys.readouterr().out) == (said, printed)


def test_machine_files(tmp_path):
    dog, hen = pynini.cross("cat", "dog"), pynini.cross("dog", "hen")
    dog.write(str(tmp_path / "dog.fst"))
    thrax = write_far(tmp_path / "thrax.far", **{"*StringFstSymbolTable": pynini.Fst(), "PETS": dog})
    both = write_far(tmp_path / "both.far", DOG=dog, HEN=hen)
    assert spoken([tmp_path / "dog.fst"], "cat") == spoken([thrax], "cat") == "dog"
    assert spoken([f"{both}:DOG,HEN"], "cat") == "hen"
    with pytest.raises(GrammarError, match=r"holds DOG, HEN.*FILE:NAME"):
        spoken([both], "cat")


def test_archives_of_format_1_still_open():
    assert spoken([FORMATS / "rules-1.far"], "ETA Pl. 2") == "estimated arrival platform two"
    assert Normalizer(FORMATS / "pack-1").normalize("42% 007") == "kvardek du procento nul nul sep"


def test_a_later_format_is_refused(tmp_path):
    path = write_far(tmp_path / "new.far", **{"wfst-tts": pynini.accep('{"format": 99}')})
    with pytest.raises(GrammarError, match=r"format 99.*upgrade"):
        spoken([path], "cat")


def word_machine():
    symbols = pynini.SymbolTable()
    for word in "<eps>", "cat":
        symbols.add_symbol(word)
    return pynini.accep("cat", token_type=symbols).set_input_symbols(symbols)


@pytest.mark.parametrize(
    ("machine", "message"),
    [
        (pynini.Fst(), "empty"),
        (pynini.accep("cat", arc_type="log"), "log arcs.*to_std"),
        (pynini.cross("cat", "[animal]"), "square brackets"),
        (word_machine(), "symbol table"),
        (pynini.accep("cat") + pynutil.insert("s").star, "cyclic"),
        (42, "path or a pynini.Fst"),
    ],
)
def test_wrong_machines(machine, message):
    with pytest.raises(GrammarError, match=message):
        spoken([machine], "cat")


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("a.tsv", "cat\tdog\nhen fox\n", r"a\.tsv:2: expected written <tab> spoken"),
        ("a.tsv", "cat\tdog\ncat\then\n", r"a\.tsv:2: .*line 1, at the same weight"),
        ("a.tsv", "cat\tdog\tnan\n", r"a\.tsv:1: the weight"),
        ("a.tsv", "", "no rows"),
        ("a.py", "x = 1\ny = (\n", r"a\.py:2: "),
        ("a.py", "import pynini\n\nrules = pynini.accep('[')\n", r"a\.py:3: FstStringCompilationError"),
        ("a.py", "x = 1\n", r"a\.py: it defines no FST"),
        ("a.fst", "nonsense here\n", "not a binary FST"),
        ("a.far", "nonsense", "not a FAR"),
        ("a.grm", "", "thraxcompiler"),
    ],
)
def test_mistakes_name_their_place(tmp_path, name, content, message):
    (tmp_path / name).write_text(content)
    with pytest.raises(GrammarError, match=message):
        spoken([tmp_path / name], "cat")


def table_of(*symbols):
    table = pynini.SymbolTable()
    for symbol in "<eps>", *symbols:
        table.add_symbol(symbol)
    return table


def over_symbols(rows, inputs, outputs):
    fst = pynini.string_map(rows, input_token_type=inputs or "byte", output_token_type=outputs or "byte")
    return fst.set_input_symbols(inputs).set_output_symbols(outputs)


WORDS = table_of("<s>", "#0", "big", "cat", "café", "dog", "1", "2", "one", "two")
LETTERS = table_of(*"gibtacodé", "<space>")


@pytest.mark.parametrize("outputs", [(WORDS, "<s> café dog"), (None, "café dog")])
@pytest.mark.parametrize(
    "inputs", [(WORDS, "big #0 cat"), (LETTERS, "b i g <space> c a t"), (None, "big cat")]
)
def test_symbol_tables(inputs, outputs):
    rule = over_symbols([(inputs[1], outputs[1])], inputs[0], outputs[0])
    assert spoken([rule], "a big cat, a big catalog") == "a café dog a big catalog"


def test_one_table_for_digits_and_their_words():
    rule = over_symbols([("1", "one"), ("2", "two")], WORDS, WORDS).plus
    assert spoken([rule], "121 and 33") == "one two one and thirty three"


def test_a_context_rule_over_words():
    cat, dog, big = (pynini.accep(word, token_type=WORDS) for word in ("cat", "dog", "big"))
    rule = pynini.cdrewrite(pynini.cross(cat, dog), big, "", (cat | dog | big).star)
    rule.set_input_symbols(WORDS).set_output_symbols(WORDS)
    assert spoken([rule], "my big cat cat sat") == "my big dog cat sat"


@pytest.mark.parametrize("name", ["pets.att", "pets.fst", "pets.txt", "pets.fst.txt"])
def test_att_text(tmp_path, name):
    for text in "0 1 cat big\n1 2 <eps> dog\n2\n", pynini.cross("cat", "big dog").print():
        (tmp_path / name).write_text(text)
        assert spoken([tmp_path / name], "a cat") == "a big dog"


def test_att_text_follows_the_table_beside_it(tmp_path):
    (tmp_path / "pets.att").write_text("0 1 1 2\n1\n")
    with pytest.raises(GrammarError, match=r"not characters.*NAME\.syms"):
        spoken([tmp_path / "pets.att"], "cat")
    for said in "dog", "hen":
        (tmp_path / "pets.syms").write_text(f"<eps> 0\ncat 1\n{said} 2\n")
        assert spoken([tmp_path / "pets.att"], "cat") == said


def test_a_rule_for_an_unknown_word_inserts_nothing(tmp_path):
    (tmp_path / "terms.att").write_text("0 1 <unk> something\n0 1 SPN name\n1\n0 2 big big\n2 1 <unk> dog\n")
    assert spoken([tmp_path / "terms.att"], "big SPN") == "big name"


def test_a_wildcard_is_refused(tmp_path):
    (tmp_path / "any.att").write_text("0 0 cat dog\n0 0 <rho> <rho>\n0\n")
    with pytest.raises(GrammarError, match="wildcard <rho>"):
        spoken([tmp_path / "any.att"], "cat")


@pytest.mark.parametrize("left", ["", "a ", "[BOS]"])
def test_a_sigma_that_is_not_closed_is_refused(left):
    with pytest.raises(GrammarError, match="sigma must be closed"):
        spoken([pynini.cdrewrite(pynini.cross("cat", "dog"), left, "", byte.BYTE)], "a cat")


def test_a_sigma_without_the_rules_characters_gives_a_warning():
    with pytest.warns(SpeechWarning, match="changes nothing"):
        assert spoken([everywhere(pynini.cross("Cat", "dog"), byte.LOWER.star)], "Cat") == "cat"
