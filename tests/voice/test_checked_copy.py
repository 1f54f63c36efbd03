import os
import shutil
import zipfile
from pathlib import Path

import numpy as np
import pytest

import wfst_tts
from wfst_tts.voice import checked_copy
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


@pytest.mark.parametrize("name", ["units.fst", "tables-2.zip"])
def test_a_copy_that_was_written_to_is_made_again(plain, name):
    open_voice(plain)
    [copy] = plain.parent.glob(f"cache/*/*/{name}")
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


def test_rebuilding_a_voice_does_not_fill_the_cache(plain, monkeypatch):
    monkeypatch.setattr(checked_copy, "_PLAIN_KEPT", 2)
    open_voice(FORMATS / "compact-2.voice")
    for number in range(4):
        open_voice(shutil.copy(plain, plain.with_stem(str(number))))
    assert len(list(plain.parent.glob("cache/tables/*"))) == 2
    assert len(list(plain.parent.glob("cache/voices/*"))) == 1
