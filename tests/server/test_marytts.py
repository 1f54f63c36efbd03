"""The requests and answers that MaryTTS's MaryHttpServer documents."""

import io
import wave
from urllib.parse import urlencode

import numpy as np
import pytest
import soundfile
from speak2mary import MaryTTS

TEXT = "Tea & cake cost £5 + tax. Café?"
USUAL = {
    "INPUT_TYPE": "TEXT",
    "OUTPUT_TYPE": "AUDIO",
    "AUDIO": "WAVE_FILE",
    "LOCALE": "en_US",
    "INPUT_TEXT": TEXT,
}


def process(server, **fields):
    return server.ask(f"/process?{urlencode(USUAL | fields)}")


def test_voices_and_locales_are_lines_of_text(server):
    _, headers, voices = server.ask("/voices")
    assert headers["content-type"].startswith("text/plain")
    assert voices == b"small en_US female unitselection general\nalloy en_US female unitselection general\n"
    assert server.ask("/locales")[2] == b"en_US\n"


def test_get_and_post_give_a_whole_wave_file(server, small_voice):
    status, headers, content = process(server)
    assert (status, headers["content-type"]) == (200, "audio/x-wav")
    with wave.open(io.BytesIO(content)) as file:
        assert file.getnframes() == len(small_voice.say(TEXT).samples)
        assert file.readframes(10**7) == small_voice.say(TEXT).samples.tobytes()
    assert server.ask("/process", urlencode(USUAL))[2] == content
    for voice in ("small", "female", ""):
        assert process(server, VOICE=voice, LOCALE="en-GB", STYLE="", effect_Volume_selected="")[2] == content


@pytest.mark.parametrize(
    "audio", ["AU", "AU_STREAM", "AIFF_FILE", "WAVE_STREAM", "MP3_FILE", "Vorbis_STREAM"]
)
def test_other_audio_formats(server, small_voice, audio):
    samples, _ = soundfile.read(io.BytesIO(process(server, AUDIO=audio)[2]), dtype="int16")
    said = small_voice.say(TEXT).samples
    assert len(samples) == len(said) and np.corrcoef(samples, said)[0, 1] > 0.9


def test_every_listed_format_can_be_asked_for(server):
    formats = server.ask("/audioformats")[2].decode().split()
    assert {"WAVE_FILE", "MP3_STREAM"} <= set(formats) and "AIFF_STREAM" not in formats
    assert {process(server, INPUT_TEXT="Go.", AUDIO=name)[0] for name in formats} == {200}


def test_the_version_the_effects_and_the_data_types(server):
    assert server.ask("/version")[2].startswith(b"Mary TTS server 5.2 (impl. wfst-tts ")
    effects = dict(line.split() for line in server.ask("/audioeffects")[2].decode().splitlines())
    assert "Rate" in effects and effects.items() <= MaryTTS.supported_effects().items()
    assert b"SSML INPUT\n" in server.ask("/datatypes")[2]


@pytest.mark.parametrize(
    ("effects", "options"),
    [
        ({}, {}),
        ({"Rate": "durScale:2.0;", "Volume": "amount=.5"}, {"rate": 0.5, "volume": 0.5}),
        ({"Rate": "durScale:0;", "Volume": ""}, {"rate": 4, "volume": 2}),
        ({"F0Add": "f0Add:-300;", "Robot": "amount:100.0;"}, {"pitch": 0.5}),
    ],
)
def test_home_assistants_client_with_its_default_voice(server, small_voice, effects, options):
    content = MaryTTS(server.host, server.port).speak("Tea is up.", effects)
    assert content[44:] == small_voice.say("Tea is up.", **options).samples.tobytes()


def test_an_effect_that_is_not_selected_does_nothing(server):
    assert process(server, effect_Rate_parameters="durScale:2;")[2] == process(server)[2]


def test_ssml(server, small_voice):
    ssml = '<speak>One <break time="2s"/> two</speak>'
    content = process(server, INPUT_TYPE="SSML", INPUT_TEXT=ssml)[2]
    assert content[44:] == small_voice.say(ssml, ssml=True).samples.tobytes()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"VOICE": "dfki-spike"}, "no voice 'dfki-spike'"),
        ({"effect_Rate_selected": "on", "effect_Rate_parameters": "durScale:nan;"}, "like durScale:1.5;"),
        ({"VOICE": "male"}, "no male voice"),
        ({"LOCALE": "de"}, "LOCALE 'de'"),
        ({"INPUT_TEXT": ""}, "INPUT_TEXT is missing"),
        ({"INPUT_TEXT": b"\x81\x82"}, "not UTF-8"),
        ({"INPUT_TYPE": "RAWMARYXML"}, "choose from TEXT, SSML"),
        ({"OUTPUT_TYPE": "PHONEMES"}, "choose from AUDIO"),
        ({"AUDIO": "<script>"}, "AUDIO cannot be"),
        ({"INPUT_TYPE": "SSML", "INPUT_TEXT": "<speak>One"}, "line 1"),
    ],
)
def test_errors_are_plain_text(server, fields, message):
    status, headers, content = process(server, **fields)
    assert status == 400 and headers["content-type"].startswith("text/plain") and message in content.decode()


def test_ssml_reads_no_file(server, tmp_path):
    (tmp_path / "words.txt").write_text("secret " * 50)
    entity = f'<!DOCTYPE speak [<!ENTITY e SYSTEM "file://{tmp_path}/words.txt">]><speak>One &e;</speak>'
    assert process(server, INPUT_TYPE="SSML", INPUT_TEXT=entity)[0] == 400
    audio = f'<speak>One<audio src="{tmp_path}/words.txt"/></speak>'
    plain = process(server, INPUT_TYPE="SSML", INPUT_TEXT="<speak>One</speak>")[2]
    assert process(server, INPUT_TYPE="SSML", INPUT_TEXT=audio)[2] == plain
