"""Characters and keys have names, and no symbol is lost in silence, in any pack."""

import string
import warnings

import pytest

from wfst_tts import SpeechWarning
from wfst_tts.authoring.templates import start
from wfst_tts.linguistic.lattice import Word
from wfst_tts.text.frontend import FrontEnd

pytestmark = pytest.mark.filterwarnings("error::wfst_tts.SpeechWarning")


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


@pytest.fixture(scope="module")
def esperanto(tmp_path_factory):
    start(folder := tmp_path_factory.mktemp("packs") / "eo")
    (folder / "names.tsv").write_text("?\tdemandosigno\ncontrol\tstirklavo\n")
    manifest = (folder / "pack.toml").read_text()
    (folder / "pack.toml").write_text(
        manifest.replace("[normalization]", '[normalization]\nnames = "names.tsv"')
    )
    return FrontEnd(folder)


def words(front_end, text, ssml=False):
    tokens = (token for sentence in front_end.sentences(text, ssml) for token in sentence.first_choice())
    return [token for token in tokens if isinstance(token, Word)]


def said(front_end, text, ssml=False):
    return " ".join(word.text for word in words(front_end, text, ssml))


def say_as(front_end, kind, text):
    return said(front_end, f'<say-as interpret-as="{kind}">{text}</say-as>', ssml=True)


def test_every_key_of_a_keyboard_has_a_name_of_its_own(english):
    characters = string.punctuation + string.digits + string.ascii_lowercase
    names = {tuple(word.phones for word in words(english, char)) for char in characters}
    assert len(names) == len(characters) and () not in names


def test_only_a_whole_text_is_named(english):
    assert said(english, "?") == said(english, iter(" ?\n")) == "question mark"
    assert [said(english, text) for text in ("“", "…", "É", "next", "? Go")] == [
        "quote", "ellipsis", "e acute", "next", "go",
    ]  # fmt: skip
    assert said(english, "<s>Go</s>.", ssml=True) == "go"
    assert [word.phones for text in ("a", "Close") for word in words(english, text)] == [
        ("EY1",), ("K", "L", "OW1", "Z"),
    ]  # fmt: skip


def test_a_users_rule_wins_over_a_name(tmp_path):
    (tmp_path / "mine.tsv").write_text("?\tpardon\n")
    mine = FrontEnd(grammars=[tmp_path / "mine.tsv"])
    assert (said(mine, "?"), said(mine, "!")) == ("pardon", "exclamation mark")


@pytest.mark.parametrize(
    ("key", "name"),
    [
        ("control_alt_delete", "control alt delete"),
        ("shift_prior", "shift page up"),
        ("kp-enter", "keypad enter"),
        ("kp-5", "keypad five"),
        ("f12", "f twelve"),
        ("control__", "control underscore"),
    ],
)
def test_keys(english, key, name):
    assert say_as(english, "key", key) == name


def test_any_pack_may_have_names(esperanto):
    assert said(esperanto, "?") == "demandosigno"
    assert say_as(esperanto, "characters", "a2?") == "a du demandosigno"
    assert say_as(esperanto, "key", "control_7") == "stirklavo sep"
    assert esperanto.normalizer.names.spelt("a!") == esperanto.normalizer.names.key("hyper") == ()


def test_signs_for_numbers_and_units_are_read_in_any_pack(esperanto):
    assert said(esperanto, "Ⅱ, ⅩⅣ, ①②, ❸, 5 ㎏, ⓐ") == "du dek kvar unu du tri kvin kg a"


@pytest.mark.parametrize(("text", "symbol"), [("5 € nun", "€"), ("§ 12", "§"), ("3/4", "/"), ("du² ", "²")])
def test_a_symbol_with_no_reading_gives_one_warning(esperanto, text, symbol):
    for read in (lambda: said(esperanto, f"{text}. {text}")), (lambda: esperanto.normalizer.normalize(text)):
        with pytest.warns(SpeechWarning, match=f"no reading for '{symbol}'") as caught:
            read()
        assert len(caught) == 1


def test_layout_and_decoration_give_none(english):
    text = "# Title\n\n> **Bold** `code` and/or ~~old~~ 🎉😀\n\n| a | b |\n|---|---|\n\n● Acme™ ──"
    with warnings.catch_warnings(record=True, action="always") as caught:
        said(english, text)
        said(english, "So x ⊕ y")
    assert [str(each.message).split("reading for ")[1][:18] for each in caught] == ["'⊕' (circled plus)"]


@pytest.mark.parametrize(("drawn_out", "noise"), [("Shhh", "shh"), ("BRRRR", "brr"), ("Pssst", "psst")])
def test_a_noise_is_not_spelt(english, drawn_out, noise):
    [word], [usual] = words(english, drawn_out), words(english, noise)
    assert word.phones == usual.phones and len(word.phones) <= 3
