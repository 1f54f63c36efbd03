"""Voices as releases have stored them. The files in formats/ are never made again: a new format adds its own.

They were built from two of the bundled recordings, at 8 kHz. Each digest is of what that release read back.
"""

import hashlib
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.voice.loading import open_voice

FOLDER = Path(__file__).parent / "formats"
pytestmark = pytest.mark.filterwarnings("ignore::wfst_tts.SpeechWarning")


@pytest.mark.parametrize("format", [1, 2])
@pytest.mark.parametrize(("kind", "digest"), [("plain", "f63d2f07575d6f0d"), ("compact", "06deb6db6b0565bf")])
def test_a_stored_voice_opens_whole(kind, format, digest):
    data = open_voice(FOLDER / f"{kind}-{format}.voice")
    tables = data.tables
    parts = tables.units.features, tables.units.start, tables.units.splicing, tables.models.spectrum.means
    assert hashlib.sha256(b"".join(part.astype("<f8").tobytes() for part in parts)).hexdigest()[:16] == digest
    assert len(tables.units) == 130 and tables.recordings.names == ["0001", "0002"]
    assert tables.codebooks.edge_codes == 16
    assert data.audio.read(0, data.audio.length).std() > 1000


@pytest.mark.parametrize("kind", ["plain", "compact"])
def test_a_stored_voice_of_format_3_has_its_words(kind):
    voice = wfst_tts.Voice.load(FOLDER / f"{kind}-3.voice")
    tables = voice._data.tables
    parts = tables.units.features, tables.units.start, tables.units.splicing, tables.models.spectrum.means
    stored = b"".join(
        part.astype("<f8").tobytes() for part in (*parts, tables.words.entry, tables.words.unit)
    )
    assert hashlib.sha256(stored).hexdigest()[:16] == "86d5beff831681f4"
    for name, text in voice.recordings.items():
        assert {unit.recording for unit in voice.say(text).units} == {name}


@pytest.mark.parametrize("name", sorted(path.name for path in FOLDER.iterdir()))
@pytest.mark.parametrize("method", ["units", "psola", "hmm"])
def test_a_stored_voice_speaks(name, method):
    speech = wfst_tts.Voice.load(FOLDER / name).say("Sit still.", method=method)
    assert [word.text for word in speech.words] == ["sit", "still"]
    assert speech.sample_rate == 8000 and 0.5 < speech.duration < 3 and np.std(speech.samples) > 300
