import json
import zipfile

import numpy as np
import pytest

import wfst_tts
from wfst_tts.voice import bundled
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import write_voice


def rewritten(source, path, name, change):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(path, "w") as new:
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return path


def test_a_voice_saved_again_is_the_same_bytes(small_path, tmp_path):
    data = open_voice(small_path)
    with (tmp_path / "copy").open("wb") as file:
        write_voice(file, data.tables, [data.audio.read(0, data.audio.length)])
    assert (tmp_path / "copy").read_bytes() == small_path.read_bytes()


@pytest.mark.parametrize("share", [0, 0.001, 0.5, 0.9999])
def test_a_truncated_voice_is_refused(small_path, tmp_path, share):
    data = small_path.read_bytes()
    (tmp_path / "cut").write_bytes(data[: int(share * len(data))])
    with pytest.raises(wfst_tts.VoiceError, match="cut: not a voice, or a damaged one"):
        wfst_tts.Voice.load(tmp_path / "cut")


@pytest.mark.parametrize("name", ["voice.json", "units.features.npy", "units.fst", "audio.pcm"])
def test_a_changed_byte_is_found(small_path, tmp_path, name):
    data = bytearray(small_path.read_bytes())
    with zipfile.ZipFile(small_path) as archive:
        info = archive.getinfo(name)
    data[info.header_offset + info.file_size // 2] ^= 1
    (tmp_path / "v").write_bytes(data)
    with pytest.raises(wfst_tts.VoiceError, match="damaged"):
        audio = open_voice(tmp_path / "v").audio
        audio.read(0, audio.length)


@pytest.mark.parametrize(
    ("name", "change", "message"),
    [
        ("voice.json", lambda data: json.dumps(json.loads(data) | {"format": 99}), "format 99.*upgrade"),
        ("voice.json", lambda data: data.replace(b'"rate": 24000', b'"rate": "fast"'), "unexpected value"),
        ("units.kind.npy", lambda data: data[:-2], "not the array that its header describes"),
        ("units.fst", lambda data: data[:-4] + b"\xff\xff\xff\x7f", "lead nowhere"),
    ],
)
def test_a_voice_with_wrong_contents_is_refused(small_path, tmp_path, name, change, message):
    with pytest.raises(wfst_tts.VoiceError, match=message):
        wfst_tts.Voice.load(rewritten(small_path, tmp_path / "v", name, change))


def test_a_voice_cannot_name_a_pack_to_run(small_path, tmp_path):
    path = rewritten(
        small_path, tmp_path / "v", "voice.json", lambda d: d.replace(b'"pack": "en"', b'"pack": "./x"')
    )
    with pytest.raises(wfst_tts.VoiceError, match="give its folder with --pack"):
        wfst_tts.Voice.load(path).say("Hello")


def test_audio_beyond_the_ends_is_silence(small_path):
    audio = open_voice(small_path).audio
    assert np.array_equal(audio.read(-3, 5), [0, 0, 0, *audio.read(0, 5)])
    assert len(audio.read(audio.length - 2, audio.length + 4)) == 6


def test_the_bundled_voice_is_within_its_limits(voice):
    assert sum(path.stat().st_size for path in bundled.FOLDER.rglob("*") if path.is_file()) <= 57_000_000
    assert voice.info()["minutes"] >= 130 and voice.info()["missing_phones"] == "none"
