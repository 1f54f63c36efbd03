"""A server with two voices."""

import shutil
from pathlib import Path
from urllib.parse import urlencode

import pytest
from wyoming.tts import Synthesize

from wfst_tts import Voice

OTHER = Path(__file__).parents[1] / "voice" / "formats" / "plain-2.voice"


@pytest.fixture(scope="module")
def duet(serve, small_path, tmp_path_factory):
    """The second is found by its name, in the user's folder."""
    folder = tmp_path_factory.mktemp("voices")
    shutil.copy(OTHER, folder / "en.other.voice")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WFST_TTS_VOICES", str(folder))
        return serve(
            "--voice",
            small_path,
            "--voice",
            "en.other",
            "--alias",
            "onyx=en.other",
            "--jobs",
            2,
            "--wyoming",
            0,
        )


def test_an_alias_wins_over_a_stock_name(duet, small_voice):
    def spoken(voice):
        return duet.ask("/v1/audio/speech", {"input": "Sit.", "voice": voice, "response_format": "pcm"})[2]

    other = Voice.load(OTHER).say("Sit.", sample_rate=24_000).samples.tobytes()
    assert spoken("onyx") == spoken("en.other") == other
    assert spoken("nova") == small_voice.say("Sit.").samples.tobytes() != other


def test_ssml_switches_among_the_voices_and_aliases(duet, small_voice):
    ssml = '<speak>Go. <voice name="onyx">Sit. <voice name="default">Stand.</voice></voice></speak>'
    voices = {"onyx": Voice.load(OTHER), "default": small_voice}
    expected = small_voice.say(ssml, ssml=True, voices=voices).samples.tobytes()
    assert (
        expected != small_voice.say(ssml, ssml=True, voices=voices | {"onyx": small_voice}).samples.tobytes()
    )
    assert duet.ask("/process", urlencode({"INPUT_TYPE": "SSML", "INPUT_TEXT": ssml}))[2][44:] == expected
    with duet.wyoming() as client:
        client.send(Synthesize(ssml, text_format="ssml"))
        assert b"".join(event.payload or b"" for event in client.until("audio-stop")) == expected
