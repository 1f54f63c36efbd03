"""The requests and answers that MaryTTS's MaryHttpServer documents."""

import io
import wave
from urllib.parse import urlencode

import numpy as np
import pytest
import soundfile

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


def test_ssml(server, small_voice):
    ssml = '<speak>One <break time="2s"/> two</speak>'
    content = process(server, INPUT_TYPE="SSML", INPUT_TEXT=ssml)[2]
    assert content[44:] == small_voice.say(ssml, ssml=True).samples.tobytes()


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"VOICE": "cmu-slt-hsmm"}, "no voice 'cmu-slt-hsmm'"),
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
