import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.voice.loading import open_voice

FORMATS = Path(__file__).with_name("formats")


@pytest.fixture
def plain(tmp_path, monkeypatch):
    monkeypatch.setenv("WFST_TTS_CACHE", str(tmp_path / "cache"))
    return shutil.copy(FORMATS / "plain-2.voice", tmp_path / "plain.voice")


def flip(path, place):
    with path.open("r+b") as file:
        file.seek(place)
        byte = file.read(1)[0]
        file.seek(place)
        file.write(bytes([byte ^ 1]))


def test_the_tables_are_used_where_they_lie_and_outlast_the_voices_file(plain):
    units = open_voice(plain).tables.units
    assert all(array.flags.aligned and not array.flags.owndata for array in vars(units).values())
    features = units.features.copy()
    plain.write_bytes(b"")
    assert np.array_equal(units.features, features)


def test_damage_to_a_voice_that_was_used_before_is_found(plain):
    open_voice(plain)
    with zipfile.ZipFile(plain) as archive:
        flip(plain, archive.getinfo("units.features.npy").header_offset + 999)
    with pytest.raises(wfst_tts.VoiceError, match="damaged"):
        open_voice(plain)


@pytest.mark.parametrize("name", ["units.fst", "tables.zip"])
def test_a_copy_that_was_written_to_is_made_again(plain, name):
    open_voice(plain)
    [copy] = plain.parent.glob(f"cache/*/{name}")
    sound = copy.read_bytes()
    flip(copy, len(sound) // 2)
    open_voice(plain)
    assert copy.read_bytes() == sound


def test_a_voice_opens_without_a_cache(plain, monkeypatch):
    kept = open_voice(plain)
    monkeypatch.setenv("WFST_TTS_CACHE", os.devnull)
    held = open_voice(plain)
    assert held.transducer.write_to_string() == kept.transducer.write_to_string()
    assert np.array_equal(held.tables.units.features, kept.tables.units.features)


@pytest.mark.parametrize("name", ["plain-2.voice", "compact-2.voice"])
def test_a_voice_speaks_on_when_its_copy_is_evicted(plain, monkeypatch, name):
    monkeypatch.setenv("WFST_TTS_CACHE_MB", "0")
    voice = wfst_tts.Voice.load(FORMATS / name)
    [copy] = plain.parent.glob("cache/voice-*")
    before = voice.say("S IH1 T", phones=True).samples
    open_voice(plain)
    assert not copy.exists()
    assert np.array_equal(voice.say("S IH1 T", phones=True).samples, before)


@pytest.mark.parametrize("name", ["plain-2.voice", "compact-2.voice"])
@pytest.mark.parametrize("used", [False, True])
def test_a_voice_that_is_copied_over_gives_its_old_audio_or_an_error(plain, name, used):
    live = shutil.copy(FORMATS / name, plain.with_stem("live"))
    audio = open_voice(live).audio
    if used:
        audio.verify()
    live.write_bytes(live.read_bytes()[::-1] * 2)
    try:
        samples = audio.read(0, audio.length)
    except wfst_tts.VoiceError as error:
        assert "overwritten while in use" in str(error)
    else:
        assert np.array_equal(samples, open_voice(FORMATS / name).audio.read(0, audio.length))
