"""Through OpenAI's own client."""

import base64
import io
import json
import typing
import wave

import numpy as np
import openai
import pytest
import soundfile
from openai.types.audio.speech_create_params import Voice

from wfst_tts.server.openai import WHOLE_WAV_CHARACTERS

TEXT = "The ferry is late. We shall wait on the quay."


@pytest.fixture(scope="module")
def client(server):
    direct = openai.DefaultHttpxClient(trust_env=False)
    with openai.OpenAI(
        base_url=f"{server.url}/v1", api_key="unused", max_retries=0, http_client=direct
    ) as client:
        yield client


@pytest.fixture(scope="module")
def speech(client):
    return client.audio.speech


def create(speech, **fields):
    return speech.create(**{"model": "tts-1", "voice": "small", "input": TEXT} | fields)


@pytest.mark.parametrize("voice", ["small", "default", "alloy", {"id": "small"}])
def test_pcm_is_what_say_gives_at_24_khz(speech, small_voice, voice):
    content = create(speech, voice=voice, response_format="pcm", speed=1.5, instructions="Be calm.").content
    assert content == small_voice.say(TEXT, rate=1.5, sample_rate=24_000).samples.tobytes()


@pytest.mark.parametrize("format", ["ulaw", "alaw", "sln"])
def test_telephone_audio_is_what_say_gives_at_8_khz(speech, small_voice, format):
    small_voice.say(TEXT, sample_rate=8000).save(file := io.BytesIO(), format)
    assert create(speech, response_format=format).content == file.getvalue()


@pytest.mark.parametrize(
    ("format", "media_type", "subtype"),
    [
        (openai.omit, "audio/mpeg", "MPEG_LAYER_III"),
        ("opus", "audio/ogg", "OPUS"),
        ("flac", "audio/flac", "PCM_16"),
        ("wav", "audio/wav", "PCM_16"),
    ],
)
def test_each_format_decodes_to_all_of_the_speech(speech, small_voice, format, media_type, subtype):
    answer, said = create(speech, response_format=format), small_voice.say(TEXT).samples / 32768
    assert answer.response.headers["content-type"] == media_type
    assert soundfile.info(io.BytesIO(answer.content)).subtype == subtype
    samples, rate = soundfile.read(io.BytesIO(answer.content))
    assert rate == 24_000 and 0 <= len(samples) - len(said) < 0.15 * rate
    likeness = np.correlate(samples[:20_000], said[:16_000]) / (said[:16_000] ** 2).sum()
    assert 0.8 < likeness.max() < 1.2


def test_every_stock_voice_that_the_client_knows_is_the_first_voice(speech, small_voice):
    names = [name for kind in typing.get_args(Voice) for name in typing.get_args(kind)]
    spoken = {create(speech, voice=name, input="Go.", response_format="pcm").content for name in names}
    assert "nova" in names and spoken == {small_voice.say("Go.").samples.tobytes()}


def test_models_and_voices_are_listed(client, server):
    assert [model.id for model in client.models.list()] == ["tts-1"]
    assert client.models.retrieve("tts-1").id == "tts-1" and server.ask("/v1/models/whisper-1")[0] == 404
    assert [model["id"] for model in json.loads(server.ask("/v1/audio/models")[2])["models"]] == ["tts-1"]
    voices = json.loads(server.ask("/v1/audio/voices")[2])
    assert voices == {"voices": [{"id": "small", "name": "small"}, {"id": "alloy", "name": "alloy"}]}


def test_a_short_text_gives_a_wav_of_its_true_length_and_a_long_one_streams(speech, small_voice):
    def frames(text):
        with wave.open(io.BytesIO(create(speech, input=text, response_format="wav").content)) as file:
            return file.getnframes()

    assert frames(TEXT.ljust(WHOLE_WAV_CHARACTERS)) == len(small_voice.say(TEXT).samples)
    assert frames(TEXT.ljust(WHOLE_WAV_CHARACTERS + 1)) > 10**9


def test_events_carry_the_same_audio(speech):
    lines = create(speech, response_format="pcm", stream_format="sse").text.split("\n\n")[:-1]
    *deltas, done = (json.loads(line.removeprefix("data: ")) for line in lines)
    assert done["type"] == "speech.audio.done" and {event["type"] for event in deltas} == {
        "speech.audio.delta"
    }
    audio = [base64.b64decode(event["audio"]) for event in deltas]
    assert len(audio) == 2 and b"".join(audio) == create(speech, response_format="pcm").content


def test_text_without_words_is_a_moment_of_silence(speech):
    samples, _ = soundfile.read(io.BytesIO(create(speech, input="...").content))
    assert len(samples) and not samples.any()


def test_the_streaming_call_works(speech):
    with speech.with_streaming_response.create(model="tts-1", voice="small", input=TEXT) as response:
        assert response.headers["transfer-encoding"] == "chunked" and next(response.iter_bytes())


@pytest.mark.parametrize(
    ("fields", "parameter", "message"),
    [
        ({"voice": "novak"}, "voice", "no voice 'novak'; the voices are small, alloy"),
        ({"voice": "../small.voice"}, "voice", "no voice"),
        ({"input": " "}, "input", "empty"),
        ({"input": 5}, "input", "must be a string"),
        ({"input": "a" * 4097}, "input", "limit is 4,096"),
        ({"input": "Привет"}, None, "cannot read"),
        ({"speed": 4.5}, "speed", "from 0.25 to 4"),
        ({"speed": True}, "speed", "must be a number"),
        ({"response_format": "aac"}, "response_format", "choose from mp3"),
    ],
)
def test_errors_come_as_the_client_expects(speech, fields, parameter, message):
    with pytest.raises(openai.BadRequestError, match=message) as raised:
        create(speech, **fields)
    assert (raised.value.param, raised.value.type) == (parameter, "invalid_request_error")


def test_a_real_path_is_no_voice(speech, small_path):
    with pytest.raises(openai.BadRequestError, match="no voice"):
        create(speech, voice=str(small_path))


@pytest.mark.parametrize(
    "body",
    ["", "[1]", "{", "[" * 50_000, b"\xff", '{"input": "a", "voice": "small", "speed": NaN}'],
    ids=range(6),
)
def test_a_malformed_body_is_a_client_error(server, body):
    status, _, content = server.ask("/v1/audio/speech", body)
    assert status == 400 and json.loads(content)["error"]["message"]
