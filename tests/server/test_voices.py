"""A server with two voices."""

import shutil
from pathlib import Path

import pytest

from wfst_tts import Voice

OTHER = Path(__file__).parents[1] / "voice" / "formats" / "plain-2.voice"


@pytest.fixture(scope="module")
def duet(serve, small_path, tmp_path_factory):
    """The second is found by its name, in the user's folder."""
    folder = tmp_path_factory.mktemp("voices")
    shutil.copy(OTHER, folder / "en.other.voice")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("WFST_TTS_VOICES", str(folder))
        return serve("--voice", small_path, "--voice", "en.other", "--alias", "onyx=en.other", "--jobs", 2)


def test_an_alias_wins_over_a_stock_name(duet, small_voice):
    def spoken(voice):
        return duet.ask("/v1/audio/speech", {"input": "Sit.", "voice": voice, "response_format": "pcm"})[2]

    other = Voice.load(OTHER).say("Sit.", sample_rate=24_000).samples.tobytes()
    assert spoken("onyx") == spoken("en.other") == other
    assert spoken("nova") == small_voice.say("Sit.").samples.tobytes() != other
