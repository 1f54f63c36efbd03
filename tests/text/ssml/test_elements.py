import warnings
from dataclasses import asdict

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Mark, Pause, Style, Word
from wfst_tts.text.frontend import FrontEnd


@pytest.fixture(scope="module")
def english():
    return FrontEnd()


def tokens(english, ssml):
    return [token for sentence in english.sentences(ssml, ssml=True) for token in sentence.first_choice()]


def outline(english, ssml):
    """Words, marks as @name, pauses as seconds (with ! if exact), and / between sentences."""

    def show(token):
        if isinstance(token, Pause):
            return f"{token.seconds:g}" + "!" * token.exact
        return f"@{token.name}" if isinstance(token, Mark) else token.text

    return " / ".join(" ".join(map(show, s.first_choice())) for s in english.sentences(ssml, ssml=True))


@pytest.mark.parametrize(
    ("ssml", "expected"),
    [
        (
            '\ufeff\n<?xml version="1.0" encoding="UTF-16"?><speak version="1.1">Hi\n\n you</speak>',
            "hi you 0.35",
        ),
        ("fish &amp; <![CDATA[chips]]><!-- no -->", "fish and chips 0.35"),
        ("<p><s>one</s><s>two</s></p><p>three</p>", "one 0.35 / two 0.7 / three 0.7"),
        ("one<p>two</p>", "one 0.7 / two 0.7"),
        ('one<break time="250ms"/>two', "one 0.25! two 0.35"),
        ('one, <break time="50ms"/> two', "one 0.05! two 0.35"),
        ('One. <break time="2s"/> Two.<break time="1.5s"/>', "one 2! / two 1.5!"),
        ('<p>one</p><break time="0.1s"/><p>two</p>', "one 0.1! / two 0.7"),
        ('<break time="1s"/><break strength="strong"/>one', "1! 0.5! one 0.35"),
        ('<break time="1s"/>', "1!"),
        ('one, <break strength="none"/> two', "one two 0.35"),
        ('5 <break time="1s"/> million', "five 1! million 0.35"),
        ('<sub alias="3 cats">x</sub>', "three cats 0.35"),
        ('<say-as interpret-as="characters">cab</say-as>', "c a b 0.35"),
        ('<say-as interpret-as="ordinal">3</say-as> place', "third place 0.35"),
        (
            '<mark name="a"/>One<mark name="b"/>. <mark name="c"/>Two.<mark name="d"/>',
            "@a one @b 0.35 / @c two 0.35 @d",
        ),
        ('one <mark name="a"/><break time="1s"/><mark name="b"/> two', "one @a 1! @b two 0.35"),
        ('$5 <mark name="a"/>million each', "five million dollars @a each 0.35"),
        ("<metadata><title>no</title></metadata>yes", "yes 0.35"),
        ("<speak/>", ""),
    ],
)
def test_structure(english, ssml, expected):
    assert outline(english, ssml) == expected


@pytest.mark.parametrize(
    ("attributes", "ending", "phones"),
    [
        ('alphabet="ipa" ph="ˈniːs"', "", "N IY1 S"),
        ('alphabet="x-arpabet" ph="n iy s"', "", "N IY1 S"),
        ('ph="N IY1 S"', "’s", "N IY1 S IH0 Z"),
    ],
)
def test_phoneme(english, attributes, ending, phones):
    word, following, _ = tokens(english, f"<phoneme {attributes}>Nice 2</phoneme>{ending} beach")
    assert (" ".join(word.phones), following.text) == (phones, "beach")


@pytest.mark.parametrize(
    ("outer", "inner", "style"),
    [
        ("", 'rate="slow" pitch="x-high" volume="silent"', Style(0.8, 2 ** (4 / 12), 0)),
        ('rate="50%"', 'rate="150%"', Style(rate=1.5)),
        ('rate="50%"', 'rate="+20%"', Style(rate=0.6)),
        ('volume="-6dB"', 'volume="-6dB"', Style(volume=10**-0.6)),
        ('pitch="+12st"', 'pitch="-25%"', Style(pitch=1.5)),
        ('pitch="200Hz"', 'pitch="-10Hz"', Style(hertz=200, hertz_shift=-10)),
        ('pitch="200Hz" rate="fast"', 'pitch="default"', Style(rate=1.25)),
    ],
)
def test_prosody(english, outer, inner, style):
    inside, outside, _ = tokens(english, f"<prosody {outer}><prosody {inner}>in</prosody></prosody> out")
    assert asdict(inside.style) == pytest.approx(asdict(style))
    assert outside.style == Style()


def test_emphasis_gives_a_function_word_its_strong_form(english):
    word = tokens(english, "It <emphasis>was</emphasis> me")[1]
    assert (word.phones, word.function) == (("W", "AA1", "Z"), False)
    assert word.style.emphasis == 1


@pytest.mark.parametrize(
    ("ssml", "warning"),
    [
        ('<amazon:effect name="x">hello</amazon:effect>', "<amazon:effect> is not supported"),
        ('<audio src="bell.wav">hello<desc>a bell</desc></audio>', "never fetched"),
        ('<prosody contour="(0%,+2st)">hello</prosody>', "contour"),
        ('<prosody rate="900%">hello</prosody>', "nearest value"),
        ('<say-as interpret-as="date">hello</say-as>', "cannot read 'hello' as 'date'"),
    ],
)
def test_what_cannot_be_done_warns_and_the_text_is_spoken(english, ssml, warning):
    with pytest.warns(SpeechWarning, match=warning):
        assert outline(english, ssml) == "hello 0.35"


@pytest.mark.parametrize(
    ("ssml", "cause"),
    [
        ('<!DOCTYPE speak [<!ENTITY a "aa">]><speak>&a;</speak>', "refused"),
        ('<!DOCTYPE speak SYSTEM "synthesis.dtd"><speak>a</speak>', "refused"),
        ("\n\n<speak>\n<s>a</speak>", "line 4: mismatched tag"),
        ("fish & chips", "&amp;"),
        ("<s>" * 70 + "</s>" * 70, "nested more than 64"),
        ('<break time="100s"/> <break time="100s"/>', "at most 120 seconds"),
        ('a\n<break time="-1s"/>', "line 2: time is a length"),
        ('<prosody rate="quick">a</prosody>', "rate is a percentage"),
        ("<mark/>", "needs the attribute name"),
        ('<phoneme alphabet="runes" ph="a"/>', "alphabet"),
        ('<phoneme ph="K AE1 TT">a</phoneme>', "'TT' is not a phone"),
    ],
)
def test_refusals(english, ssml, cause):
    with pytest.raises(TextError, match=cause):
        tokens(english, ssml)


MARKED = (
    "Dr. Ames had read the article (all 101 pages) on May 5, for $5 million. We walked along the shore "
    "for an hour and watched the old boats come in to port while the sun went down behind the hills and "
    "the gulls flew home to the cliffs where they nest in the spring of every single year?"
)


def without_marks(sentence):
    """The arcs, with the states on the two sides of each mark made one."""
    marks = [arc.target for arc in sentence.arcs if isinstance(arc.token, Mark)]
    assert all(arc.weight == 0 for arc in sentence.arcs if isinstance(arc.token, Mark))
    return sentence.sentence_type, [
        (*(state - sum(mark <= state for mark in marks) for state in arc[:2]), *arc[2:])
        for arc in sentence.arcs
        if not isinstance(arc.token, Mark)
    ]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.sets(st.integers(0, len(MARKED)), min_size=1))
def test_marks_anywhere_change_nothing(english, places):
    ssml = "".join(
        f'<mark name="{at}"/>' * (at in places) + MARKED[at : at + 1] for at in range(len(MARKED) + 1)
    )
    marked = list(english.sentences(ssml, ssml=True))
    assert list(map(without_marks, marked)) == list(map(without_marks, english.sentences(MARKED)))
    names = [
        token.name for sentence in marked for token in sentence.first_choice() if isinstance(token, Mark)
    ]
    assert names == list(map(str, sorted(places)))


VALUES = st.sampled_from(
    ["", "1s", "0ms", "+9999dB", "-100%", "0Hz", "+2st", "slow", "none", "ipa", "ˈa", "date"]
)
NAMES = ["p", "s", "break", "mark", "prosody", "emphasis", "sub", "phoneme", "say-as", "desc", "other"]
ATTRIBUTES = ["time", "name", "rate", "pitch", "volume", "level", "alias", "ph", "interpret-as"]


def elements(children):
    def element(name, attribute, value, content):
        return f'<{name} {attribute}="{value}">{"".join(content)}</{name}>'

    names, attributes = st.sampled_from(NAMES), st.sampled_from(ATTRIBUTES)
    return st.builds(element, names, attributes, VALUES, st.lists(children, max_size=3))


@settings(max_examples=200, derandomize=True, deadline=None)
@given(st.recursive(st.sampled_from(["the ", "5", ". ", "'s", "я", "\n"]) | st.text(max_size=3), elements))
def test_any_markup_is_spoken_or_refused(english, ssml):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", SpeechWarning)
        try:
            spoken = tokens(english, ssml)
        except TextError as error:
            assert str(error).startswith(("SSML line", "the language pack"))
            return
    assert all(token.phones and 0.25 <= token.style.rate <= 4 for token in spoken if isinstance(token, Word))
