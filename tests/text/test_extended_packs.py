"""A pack that extends another, and the mistakes that a manifest can hold."""

import warnings
from pathlib import Path

import pytest

from wfst_tts import GrammarError, SpeechWarning
from wfst_tts.authoring.pack_compiler import compile_pack
from wfst_tts.authoring.templates import start
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text.carried_pack import open_carried
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.packs.pack import Pack, bundled_packs

pytestmark = pytest.mark.filterwarnings("error::wfst_tts.SpeechWarning")

ROOT = Path(__file__).parents[2]
IMPORTS = "from wfst_tts.text.rules import *\n"


def pack(folder, manifest, **files):
    for name, text in {"pack.toml": manifest, **files}.items():
        path = folder / name.replace("__", "/").replace("_tsv", ".tsv").replace("_py", ".py")
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, "utf-8")
    return folder


def script(*rules):
    return f"{IMPORTS}def rules():\n    return [{', '.join(rules)}]\n"


def phones(front_end, text):
    words = (token for sentence in front_end.sentences(text) for token in sentence.first_choice())
    return " | ".join(" ".join(word.phones) for word in words if isinstance(word, Word))


@pytest.fixture
def base(tmp_path):
    """A little Esperanto, whose digits come from a table."""
    start(tmp_path / "base")
    return tmp_path / "base"


def test_a_new_extension_reads_as_its_parent_and_moves_with_it(tmp_path, base, command):
    assert command("grammar", "new", tmp_path / "mine", "--extends", base)[0] == 0
    assert not (tmp_path / "mine/phones.tsv").exists()
    assert command("grammar", "new", tmp_path / "deep/copy", "--from", tmp_path / "mine")[0] == 0
    (moved := tmp_path / "moved").mkdir()
    for name in "base", "mine", "deep":
        (tmp_path / name).rename(moved / name)
    assert "5 of 5 cases right" in command("grammar", "test", moved / "deep/copy")[1]
    mine = FrontEnd(moved / "mine")
    assert (mine.pack.name, mine.pack.locale) == ("mine", "eo")
    assert phones(mine, "Saluton, 42%.") == phones(FrontEnd(moved / "base"), "Saluton, 42%.")


def test_an_amended_table_reaches_the_inherited_rules_through_every_generation(tmp_path, base):
    pack(tmp_path / "child", 'extends = "../base"', rules__digits_tsv="2\tzwo\n3\tdrei\n")
    pack(tmp_path / "grandchild", 'extends = "../child"', rules__digits_tsv="3\tthree\n")
    assert Normalizer(tmp_path / "grandchild").normalize("1 42 3") == "unu kvardek zwo three"
    assert Normalizer(base).normalize("42") == "kvardek du"
    (base / "rules/digits.tsv").write_text((base / "rules/digits.tsv").read_text().replace("unu", "eins"))
    assert Normalizer(tmp_path / "grandchild").normalize("1") == "eins"


def test_a_rule_for_spelling_numbers_takes_its_place_among_the_inherited_ones(tmp_path):
    rows = "".join(f"n\t{digit}\t{letter}{letter}\n" for digit, letter in enumerate("abcdefghij"))
    words = 'Rule("n", number_words(Path(__file__).parent / "numbers.tsv").cardinal)'
    pack(
        tmp_path / "base",
        '[normalization]\nrules = "rules"',
        rules__n_py=f"from pathlib import Path\n{script(words)}",
        rules__numbers_tsv=f"{rows}n\t10\t<< ten[ >>]\nn\t100\t?\n",
    )
    own = "n\t70\tseventy[ >>]\nn\t80\t<< ten[ >>]\nn\t1\tone\n"
    child = pack(tmp_path / "child", 'extends = "../base"', rules__numbers_tsv=own)
    assert Normalizer(child).normalize("62, 71, 83") == "gg ten cc seventy one ii ten dd"


def test_a_table_may_be_replaced_whole(tmp_path, base):
    manifest = 'extends = "../base"\n[remove]\ntables = ["rules/digits.tsv"]'
    own = pack(tmp_path / "own", manifest, rules__digits_tsv="2\tzwo\n")
    assert Normalizer(own).normalize("2 1") == "zwo 1"
    assert Normalizer(pack(tmp_path / "none", manifest)).normalize("2 20") == "2 dudek"


def test_classes_are_added_replaced_and_removed(tmp_path):
    folder = pack(
        tmp_path,
        'extends = "en"\n[remove]\nrules = ["roman", "minus"]',
        rules__time_py=script('Rule("noon", read_as("12:00", "noon"))'),
        rules__floor_py=script(
            'Rule("floor", skip("F") + parent.ordinal() + say("floor"))',
            'Rule("term", read_as("SQL", "sequel"))',
            'Rule("dozen", read_as("12", "a dozen"))',
            'SayAs("floor", parent.ordinal() + say("floor"))',
        ),
    )
    mine = Normalizer(folder)
    assert mine.normalize("F21 at 12:00, SQL, $5") == "twenty first floor at noon sequel five dollars"
    assert mine.normalize("Henry VIII, -4, 9:05") == "henry viii four nine to zero five"
    assert [(piece.rule, piece.rivals) for piece in mine.pieces("12")] == [("dozen", ())]
    assert [str(mine.say_as("2", kind)[0]) for kind in ("floor", "ordinal")] == ["second floor", "second"]


def test_words_and_rows_are_inherited_and_a_voice_carries_them_all(tmp_path):
    folder = pack(
        tmp_path,
        'extends = "en"\n[remove.words]\n"lexicon.tsv" = ["numpy"]\n"pronunciation/weak_forms.tsv" = ["the"]',
        lexicon_tsv="tomato\tT AH0 M AA1 T OW0\nwind\tW AY1 N D\n",
        pronunciation__letters_tsv="z\tZ EH1 D\n",
        pronunciation__homographs_tsv="bow\tB OW1\n",
        pronunciation__word_classes_tsv="FUNCTION\twhilst\n",
    )
    texts = [
        "a tomato in the wind",
        "Z and B",
        "Take a bow and read it?",
        "Shh, numpy Dr. Lee's $5",
        "#",
        '"',
    ]
    mine, english = FrontEnd(folder), FrontEnd()
    assert phones(mine, texts[0]).endswith("T AH0 M AA1 T OW0 | IH0 N | DH AH0 | W AY1 N D")
    assert phones(mine, "Z") == "Z EH1 D" and phones(mine, "B") == phones(english, "B")
    assert "B OW1" in phones(mine, "Take a bow.") and not mine.pronouncer.entries("lexicon").get("numpy")
    assert phones(mine, "the end") != phones(english, "the end")
    assert all(mine.pronouncer.classes.lists("FUNCTION", word) for word in ("whilst", "of"))

    carried = FrontEnd(open_carried(compile_pack(mine.pack), "mine.voice"))
    assert carried.pack.parent is None
    for text in texts:
        assert list(carried.sentences(text)) == list(mine.sentences(text))


def test_the_british_example_passes_its_cases(command):
    status, output, _ = command("grammar", "test", ROOT / "examples/british")
    assert status == 0 and "0 with tied readings" in output


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ('[normalisation]\nrules = "rules"', r"section \[normalisation\] .* nearest is \[normalization\]"),
        ('[prosody]\ntune = "a.tsv"', r"key tune under \[prosody\] .* nearest is tunes"),
        ('[prosody]\nlexicon = "a.tsv"', r"belongs under \[pronunciation\]"),
        ('local = "de"', "key local .* nearest is locale"),
    ],
)
def test_an_unknown_key_is_named_and_stops_only_a_pack_that_no_release_accepted(tmp_path, lines, message):
    with pytest.warns(SpeechWarning, match=message):
        assert Normalizer(pack(tmp_path, lines)).normalize("Go") == "go"
    with pytest.raises(GrammarError, match=message):
        Pack.load(pack(tmp_path, f'extends = "en"\n{lines}'))


def test_the_packs_that_ship_have_no_unknown_keys():
    folders = [*bundled_packs().values(), *(path.parent for path in ROOT.glob("*/**/pack.toml"))]
    with warnings.catch_warnings(record=True, action="always") as caught:
        for folder in folders:
            Pack.load(folder)
    assert [str(each.message) for each in caught] == []


@pytest.mark.parametrize(
    ("manifest", "message"),
    [
        ('extends = "nowhere"', "it extends nowhere: no such language pack"),
        ('extends = "."', "and so itself"),
        ('extends = ["en"]', "must name one pack"),
        ('extends = "en"\n[remove]\nrules = "date"', "must be a list"),
        ('extends = "en"\n[remove]\nwords = ["Dr"]', "a list for each table"),
    ],
)
def test_a_bad_extension_is_refused(tmp_path, manifest, message):
    with pytest.raises(GrammarError, match=message):
        Pack.load(pack(tmp_path, manifest))


@pytest.mark.parametrize(
    ("lines", "files", "message"),
    [
        ('[remove]\nrules = ["dates"]', {}, "no such rule or class; the nearest is date"),
        ('[remove]\ntables = ["terms.tsv"]', {}, "the nearest is rules/terms.tsv"),
        ('[remove.words]\n"lexicon.tsv" = ["zzyzx"]', {}, "has no row for it"),
        ("", {"rules__unit_tsv": "st\tstone\n"}, "the nearest is rules/units.tsv"),
    ],
)
def test_a_change_that_does_nothing_is_named(tmp_path, lines, files, message):
    with pytest.warns(SpeechWarning, match=message):
        Normalizer(pack(tmp_path, f'extends = "en"\n{lines}', **files))
