import io
import shutil
from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pytest
import soundfile

import wfst_tts
from wfst_tts.audio import ogg
from wfst_tts.voice import compact
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.rewriting import rewrite

FORMATS = Path(__file__).with_name("formats")


@pytest.fixture(scope="module")
def plain():
    return open_voice(FORMATS / "plain-2.voice")


@pytest.mark.parametrize(("rate", "quality"), [(8000, 0), (24_000, 3), (44_100, 5)])
def test_each_recording_decodes_alone_as_it_does_in_its_whole_stream(plain, rate, quality):
    speech = plain.audio.read(0, plain.audio.length)
    samples = np.concatenate([np.resize(speech, 400_000), np.zeros(90_000, np.int16), speech[:30_000]])
    first = np.sort(
        [0, *np.random.default_rng(0).integers(len(samples), size=27), *len(samples) - np.r_[:4] * 900]
    )
    stream = ogg.encode_vorbis(samples, rate, quality)
    streams = compact.Streams(compact.VORBIS, [stream].__getitem__)
    edges, decode = compact.decoder(streams, replace(plain.tables.recordings, first=first), "v")
    whole = np.rint(soundfile.read(io.BytesIO(stream), dtype="float32")[0] * 32768).clip(-32768, 32767)
    assert edges == first.tolist()
    for part, (start, end) in enumerate(pairwise(edges)):
        assert np.array_equal(decode(part), whole[start:end])


def stored(path, plain, samples):
    with path.open("wb") as file:
        compact.write_compact(file, plain.tables, [ogg.encode_vorbis(samples, plain.rate, 5)])
    return path


def test_a_vorbis_voice_gives_its_audio_and_is_saved_again_as_it_was(plain, tmp_path):
    samples = plain.audio.read(0, plain.audio.length)
    voice = open_voice(stored(tmp_path / "v", plain, samples))
    assert voice.shrunk and np.corrcoef(voice.audio.read(0, len(samples)), samples)[0, 1] > 0.99
    rewrite(again := io.BytesIO(), voice, voice.tables)
    assert again.getvalue() == (tmp_path / "v").read_bytes()


def test_a_stream_of_the_wrong_length_is_refused(plain, tmp_path):
    with pytest.raises(wfst_tts.VoiceError, match="not as long as its tables say"):
        open_voice(stored(tmp_path / "v", plain, plain.audio.read(0, 999))).audio.verify()


def test_damage_is_found_though_the_voice_was_decoded_before(tmp_path):
    path = shutil.copy2(FORMATS / "compact-2.voice", tmp_path / "v")
    open_voice(path).audio.verify()
    path.write_bytes(path.read_bytes().replace(b"OpusTags", b"OpusTagz"))
    with pytest.raises(wfst_tts.VoiceError, match="damaged"):
        open_voice(path).audio.verify()
