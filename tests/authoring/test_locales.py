"""The rules that a new pack gets for its locale."""

import random
import re

import pytest
from unicode_rbnf import RbnfEngine

from wfst_tts.authoring.cases import run_cases
from wfst_tts.authoring.locales import check_locale, write_normalization
from wfst_tts.errors import OptionError
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.text.normalizer import Normalizer

ENDS = {SentenceType.STATEMENT: ".", SentenceType.QUESTION: "?", SentenceType.EXCLAMATION: "!"}


@pytest.fixture(scope="module")
def reader(tmp_path_factory):
    made = {}

    def normalizer(locale):
        if locale not in made:
            folder = tmp_path_factory.mktemp("pack")
            (folder / "pack.toml").write_text(f"format = 1\n{write_normalization(folder, locale)}")
            made[locale] = Normalizer(folder)
        return made[locale]

    return normalizer


def sentences(normalizer, text):
    return [
        " ".join(word.text for word in sentence.first_choice()) + ENDS[sentence.sentence_type]
        for sentence in normalizer.sentences(text)
    ]


@pytest.mark.parametrize("locale", ["de", "cs"])
def test_cardinals_agree_with_another_engine(reader, locale):
    engine, draw = RbnfEngine.for_language(locale), random.Random(0)
    for number in [*range(102), *(draw.randrange(10**width) for width in range(3, 14) for _ in range(5))]:
        wanted = engine.format_number(number, ruleset_names=["spellout-numbering"]).text
        assert reader(locale).normalize(str(number)).replace(" ", "") == re.sub(r"\s", "", wanted.lower())


@pytest.mark.parametrize(
    ("locale", "written", "spoken"),
    [
        ("de", "2.400 2\u202f400", "zwei tausend vier hundert zwei tausend vier hundert"),
        ("de", "bei -3,05", "bei minus drei komma null fünf"),
        ("de", "3-5", "drei fünf"),
        ("de", "1,2,3", "eins zwei drei"),
        ("de", "007", "null null sieben"),
        ("de", "1.000.000.000.000.000", "eins" + " null" * 15),
        ("de", "१२ ٣", "zwölf drei"),
    ],
)
def test_figures_as_the_locale_writes_them(reader, locale, written, spoken):
    assert reader(locale).normalize(written) == spoken


def test_a_full_stop_after_a_number_ends_the_sentence(reader):
    assert sentences(reader("de"), "Um 9 Uhr von Gleis 21. Wo?") == [
        "Um neun Uhr von Gleis ein und zwanzig.",
        "Wo?",
    ]


@pytest.mark.parametrize("locale", ["de", None])
def test_a_new_pack_passes_its_own_cases(reader, locale):
    (cases,) = reader(locale).pack.folder.glob("rules/*.cases.tsv")
    assert {(outcome.right, *outcome.ties) for outcome in run_cases(reader(locale), cases)} == {(True,)}


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("¿Qué? ¡Sí! Son 21.", ["Qué?", "Sí!", "Son 21."]),
        ("Ինչպե՞ս ես։ Լավ եմ։", ["Ինչպես ես?", "Լավ եմ."]),
        ("كَيْفَ حالك؟ بخير.", ["كَيْفَ حالك?", "بخير."]),
        ("मैं हूँ। तुम कौन?", ["मैं हूँ.", "तुम कौन?"]),
        ("ሰላም፡ነው፧ደህና።", ["ሰላም ነው?", "ደህና."]),
        ("好吗？很好，谢谢。走！", ["好吗?", "很好 谢谢.", "走!"]),
        ("မင်္ဂလာပါ။နေကောင်းလား။", ["မင်္ဂလာပါ.", "နေကောင်းလား."]),
        ("សួស្តី។អរគុណ។", ["សួស្តី.", "អរគុណ."]),
    ],
)
def test_sentences_of_the_common_scripts(reader, text, wanted):
    assert sentences(reader(None), text) == wanted


def test_the_greek_semicolon_asks(tmp_path):
    section = write_normalization(tmp_path, "el").replace('rules = "rules"', "")  # spares a compilation
    (tmp_path / "pack.toml").write_text(f"format = 1\n{section}")
    assert sentences(Normalizer(tmp_path), "Πού; Πότε\u037e Τώρα.") == ["Πού?", "Πότε?", "Τώρα."]


@pytest.mark.parametrize("locale", ["de_CH", "de-AT", "pt_BR", "sr-Latn", "nb", "es-419", "de_DE.UTF-8"])
def test_a_locale_falls_back_to_its_language(locale):
    assert check_locale(locale) is None


@pytest.mark.parametrize(
    ("locale", "hint"), [("German", "Did you mean de"), ("xx", "af, ak"), ("", "af, ak")]
)
def test_an_unknown_locale_is_refused_with_others(locale, hint):
    with pytest.raises(OptionError, match=hint):
        check_locale(locale)


def test_numbers_beyond_cldrs_last_rule_are_not_given_its_words(reader):
    zulu = reader("zu")
    assert zulu.normalize("21000") == zulu.normalize("2, 1, 0, 0, 0") != zulu.normalize("19000")
