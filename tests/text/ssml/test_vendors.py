"""SSML as the manuals of Polly, Azure and Google have it."""

import pytest

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Mark, Pause, Word
from wfst_tts.text.frontend import FrontEnd

pytestmark = pytest.mark.filterwarnings("error::wfst_tts.SpeechWarning")


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def tokens(english, ssml):
    return [token for sentence in english.sentences(ssml, ssml=True) for token in sentence.first_choice()]


def words(english, ssml):
    return [token for token in tokens(english, ssml) if isinstance(token, Word)]


def outline(english, ssml):
    """Words, marks as @name, and pauses as seconds."""
    return " ".join(
        f"{t.seconds:g}" if isinstance(t, Pause) else f"@{t.name}" if isinstance(t, Mark) else t.text
        for t in tokens(english, ssml)
    )


@pytest.mark.parametrize(
    ("kind", "attributes", "text", "spoken"),
    [
        ("date", 'format="ddmmyyyy"', "03041975", "the third of april nineteen seventy five"),
        ("date", 'format="DD/MM/YYYY"', "3/4/1975", "the third of april nineteen seventy five"),
        ("date", 'format="yyyymmdd" detail="1"', "1975-04-03", "the third of april nineteen seventy five"),
        ("date", 'format="dmy" detail="2"', "3-4-1975", "april third nineteen seventy five"),
        ("date", 'format="ydm"', "1975.03.04", "april third nineteen seventy five"),
        ("date", 'format="mdy"', "April 3", "april third"),
        ("date", "", "19750403", "april third nineteen seventy five"),
        ("date", "", "????0403", "april third"),
        ("date", "", "197504??", "april nineteen seventy five"),
        ("time", "", "2'01\"", "two minutes and one second"),
        ("time", 'format="hms24"', "16:45:10", "sixteen forty five and ten seconds"),
        ("time", 'format="hms24"', "164500", "sixteen forty five"),
        ("time", 'format="hms24" detail="2"', "00:45", "twelve forty five a m"),
        ("time", 'format="hms12" detail="1"', "4:45pm", "sixteen forty five"),
        ("duration", "", "02:00:09", "two hours and nine seconds"),
        ("duration", 'format="ms"', "03:20", "three minutes and twenty seconds"),
        ("duration", 'format="s:ms"', "3:20", "three seconds and twenty milliseconds"),
        ("number", "", "1975", "one thousand nine hundred seventy five"),
        ("number_digit", "", "1975", "one nine seven five"),
        ("name", "", "AL", "al"),
    ],
)
def test_say_as(english, kind, attributes, text, spoken):
    found = words(english, f'<say-as interpret-as="{kind}" {attributes}> {text} </say-as>')
    assert " ".join(word.text for word in found) == spoken


@pytest.mark.parametrize(
    ("alphabet", "written", "phones"),
    [
        ("x-sampa", '"tSEr\\i%bA:m', "CH EH1 R IY0 B AA2 M"),
        ("x-sampa", '"l{d@`', "L AE1 D ER0"),
        ("sapi", "n ah t 2 - sh eh 1 l", "N AH2 T SH EH1 L"),
        ("sapi", "h er r 1 d", "HH ER1 D"),
        ("ups", "AX . S1 L AU D", "AH0 L AW1 D"),
    ],
)
def test_alphabets(english, alphabet, written, phones):
    [word] = words(english, f"<phoneme alphabet='{alphabet}' ph='{written}'>it</phoneme>")
    assert " ".join(word.phones) == phones


@pytest.mark.parametrize(
    ("role", "text", "vowel"),
    [("VB", "read", "IY1"), ("VBD", "read", "EH1"), ("DEFAULT", "bass", "EY1"), ("SENSE_1", "bass", "AE1")],
)
def test_a_role_wins_over_the_context(english, role, text, vowel):
    for before in "She had", "They will", "The sea":
        assert words(english, f'{before} <w role="amazon:{role}"> {text}</w>.')[2].phones[1] == vowel


@pytest.mark.parametrize(
    ("ssml", "expected"),
    [
        ('<prosody rate="70%">Sit.</prosody><prosody volume="soft">stay.</prosody>', "sit 0.35 stay 0.35"),
        (
            'Sit!<emphasis>Stay,</emphasis>now.<say-as interpret-as="digits">5</say-as>',
            "sit 0.35 stay 0.2 now 0.35 five 0.35",
        ),
        ("<voice>in</voice><voice>side</voice><token>out</token>side", "in side out side 0.35"),
        ("<emphasis>in</emphasis><mark name='m'/><emphasis>side</emphasis>", "in @m side 0.35"),
        ("in<emphasis>side</emphasis>r 3.<emphasis>5</emphasis>", "insider three point five 0.35"),
        ("<w>Ann</w>'s <lang xml:lang='en-GB'>hat</lang>", "ann's hat 0.35"),
        (
            'one<break time="3"/>two<break time="750"/><bookmark mark="b"/>three',
            "one 3 two 0.75 @b three 0.35",
        ),
        (
            '<voice><mstts:silence type="Leading" value="1s"/>'
            '<mstts:silence type="comma-exact" value="50ms"/>'
            '<mstts:silence type="Sentenceboundary" value="200ms"/>'
            '<mstts:silence type="Tailing-exact" value="2s"/>'
            "One, two. <s>Three</s> Four.</voice><voice>Five, six. Seven.</voice>",
            "1 one 0.05 two 0.55 three 0.55 four 2 five 0.2 six 0.35 seven 0.35",
        ),
    ],
)
def test_structure(english, ssml, expected):
    assert outline(english, ssml) == expected


@pytest.mark.parametrize(
    ("root", "attributes", "rate", "volume"),
    [
        ("", 'rate="0%" pitch="0%" volume="0%"', 1, 1),
        ("", 'rate="10.00%" volume="-25"', 1.1, 0.75),
        ("", 'rate="50%" volume="50%"', 0.5, 0.5),
        ('xmlns:mstts="https://www.w3.org/2001/mstts"', 'rate="50%" volume="50%"', 1.5, 1.5),
    ],
)
def test_percentages(english, root, attributes, rate, volume):
    [word] = words(english, f"<speak {root}><prosody {attributes}>go</prosody></speak>")
    assert (word.style.rate, word.style.pitch, word.style.volume) == pytest.approx((rate, 1, volume))


@pytest.mark.parametrize(
    ("ssml", "warning"),
    [
        ('<mstts:express-as style="sad">go</mstts:express-as>on', "express-as> is not supported"),
        ("go<amazon:breath/>on", "breath> is not supported"),
        ('go<audio src="bell.wav">on</audio>', "never fetched"),
        ('<voice name="Brian">go</voice>on', "no voice 'Brian'"),
        ('<voice gender="male">go</voice>on', "gender is ignored"),
        ('<lang xml:lang="fr-FR">go</lang>on', "'fr-FR' is read as en_US"),
        ('<phoneme alphabet="x-amazon-pinyin" ph="gou3">go</phoneme> on', "alphabet"),
        ('<phoneme alphabet="x-sampa" ph="g2">go</phoneme> on', "'ø' is not"),
        ('<w role="amazon:SENSE_1">go</w>on', "no reading for the role"),
    ],
)
def test_what_cannot_be_done_warns_and_the_text_is_spoken(english, ssml, warning):
    with pytest.warns(SpeechWarning, match=warning):
        assert outline(english, ssml) == "go on 0.35"


@pytest.mark.parametrize(
    ("format", "text"), [("ddmmyyyy", "04/13/1975"), ("dmy", "3/4"), ("iso", "3/4/1975")]
)
def test_a_date_that_does_not_fit_its_format_warns(english, format, text):
    with pytest.warns(SpeechWarning, match=f"in the format '{format}'"):
        tokens(english, f'<say-as interpret-as="date" format="{format}">{text}</say-as>')


def test_a_silence_needs_a_type(english):
    with pytest.raises(TextError, match="sentenceboundary"):
        tokens(english, '<mstts:silence type="long" value="1s"/>')
