"""The rules that a new pack gets for its locale."""

import random
import re
import shutil

import pytest
from babel.units import format_unit
from unicode_rbnf import RbnfEngine

from wfst_tts.authoring.cases import run_cases
from wfst_tts.authoring.cldr.spelling import spelled_locales
from wfst_tts.authoring.locales import check_locale, write_normalization, write_rules
from wfst_tts.errors import GrammarError, OptionError, SpeechWarning
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.rules import NumberSets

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


def test_the_greek_semicolon_asks(reader):
    assert sentences(reader("el"), "Πού; Πότε\u037e Τώρα.") == ["Πού?", "Πότε?", "Τώρα."]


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


@pytest.mark.parametrize(
    ("locale", "written", "spoken"),
    [
        ("de", "64%", "vier und sechzig prozent"),
        ("de", "-1 °C, 7° C", "minus ein grad celsius sieben grad celsius"),
        ("de", "1 t, 1 Stunde, 1 km/h", "eine tonne eine stunde ein kilometer pro stunde"),
        ("de", "$8, 2,05 €, 9,- €", "acht dollar zwei euro fünf neun euro"),
        ("de", "0,125 €", "null komma eins zwei fünf euro"),
        ("de", "2.000.000.000 m", "zwei milliarden meter"),
        ("de", "1 Mio. €, $2 Milliarden", "eine million euro zwei milliarden dollar"),
        ("de", "§ 9, in %", "paragraf neun in prozent"),
        ("de", "der 2. Zug in der 4. Reihe", "der zweite zug in der vierten reihe"),
        ("de", "8. März, vom 9.11. an", "achter märz vom neunten november an"),
        ("de", "seit 1961-08-13", "seit dreizehnten august neunzehn hundert ein und sechzig"),
        ("de", "bis 1806", "bis achtzehn hundert sechs"),
        ("de", "mit 1806 Rädern", "mit ein tausend acht hundert sechs rädern"),
        ("de", "7.45 Uhr, 6:00", "sieben uhr fünf und vierzig sechs uhr"),
        ("de", "1.2.3, 32.1.20", "eins zwei drei zwei und dreißig eins zwanzig"),
        ("cs", "2 h, 2 km, 1 €, 3 Kč", "dvě hodiny dva kilometry jedno euro tři koruny"),
        ("cs", "5 s mlékem", "pět s mlékem"),
        ("tr", "%8, ₺3,25", "yüzde sekiz üç lira yirmi beş kuruş"),
        ("tr", "4. kat, 09:05", "dördüncü kat dokuz sıfır beş"),
        ("ro", "27", "douăzeci și șapte"),
        ("ro", "1 h, 2 kg, 30 m", "o oră două kilograme treizeci de metri"),
        ("el", "3η, 1/2/2000", "τρίτη πρώτη φεβρουαρίου δύο χιλιάδες"),
    ],
)
def test_what_stands_beside_a_number(reader, locale, written, spoken):
    assert reader(locale).normalize(written) == spoken


@pytest.mark.parametrize("locale", ["cs", "ro"])
def test_a_unit_has_the_plural_form_that_babel_gives_it(reader, locale):
    for number in [*range(25), 100, 101, 102, 119, 120, 1001, 2000000, 0.5, 1.5, 22.25]:
        noun = format_unit(number, "length-meter", format="0.##", locale=locale).split(maxsplit=1)[1]
        assert reader(locale).normalize(f"{number} m".replace(".", ",")).endswith(f" {noun}")


def test_the_period_of_an_ordinal_or_a_unit_ends_no_sentence(reader):
    assert sentences(reader("de"), "Am 2. Tag, 9 Min. später. Noch 9 Min. Dann los.") == [
        "Am zweiten Tag neun Minuten später.",
        "Noch neun Minuten.",
        "Dann los.",
    ]


@pytest.mark.parametrize(
    ("kind", "order", "written", "spoken"),
    [
        ("ordinal", None, "6", "sechste"),
        ("date", "mdy", "2/1/2000", "erster Februar zwei tausend"),
        ("time", None, "8:10", "acht Uhr zehn"),
        ("currency", None, "£1", "ein Pfund"),
    ],
)
def test_say_as(reader, kind, order, written, spoken):
    assert " ".join(word.text for word in reader("de").say_as(written, kind, order)[0].words) == spoken


def test_a_sign_that_the_locale_has_no_word_for_warns(reader):
    with pytest.warns(SpeechWarning, match="percent sign"):
        reader("zu").normalize("5%")


def amended(normalizer, folder, table, row):
    shutil.copytree(normalizer.pack.folder, folder / "pack")
    with (folder / "pack" / "rules" / table).open("a", encoding="utf-8") as file:
        file.write(f"{row}\n")
    return Normalizer(folder / "pack")


def test_a_speaker_can_add_a_row(reader, tmp_path):
    turkish = amended(reader("tr"), tmp_path, "units.tsv", "knot\tkn\t\t\t{0} deniz mili")
    assert turkish.normalize("3 kn") == "üç deniz mili"


@pytest.mark.parametrize(
    ("table", "row", "cause"),
    [("times.tsv", "{H}h\t{H:dual}", "has no set 'dual'"), ("ordinals.tsv", "{q}.\t{q}", "needs fields")],
)
def test_a_mistake_in_a_table_is_named_by_its_line(reader, tmp_path, table, row, cause):
    with pytest.raises(GrammarError, match=rf"{table}:\d+: .*{cause}"):
        amended(reader("zu"), tmp_path, table, row)


@pytest.mark.parametrize(
    ("locale", "parent"), [("pt-AO", "pt-PT"), ("zh-MO", "zh-Hant"), ("es-MX", "es-419")]
)
def test_a_locale_takes_the_numbers_of_its_parent(tmp_path, locale, parent):
    own, inherited, language = (
        write_rules(tmp_path / name, name)["numbers"] for name in (locale, parent, locale[:2])
    )
    assert own[:60] == inherited[:60]
    assert own != language


def test_every_locale_has_tables_whose_sets_exist(tmp_path):
    for locale in spelled_locales():
        tables = write_rules(tmp_path, locale)
        named = {row[2] for row in tables["units"][1:] + tables["currencies"][1:]} - {""}
        assert named <= set(NumberSets(tmp_path / "numbers.tsv").names)
        assert len(tables["dates"]) > 2
