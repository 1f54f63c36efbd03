import os
from pathlib import Path

import numpy as np
import pytest

from wfst_tts.errors import VoiceError
from wfst_tts.runtime.cache import Entry
from wfst_tts.voice.decoded import DecodedAudio

SAMPLES = np.arange(-50, 50, dtype=np.int16)
EDGES = [0, 30, 35, 100]


def audio(folder):
    decoded = []

    def decode(part):
        decoded.append(part)
        return SAMPLES[EDGES[part] : EDGES[part + 1]]

    return DecodedAudio(EDGES, decode, Entry("audio", [], root=folder)), decoded


@pytest.mark.parametrize("folder", ["", os.devnull])
def test_reads_cross_parts_and_decode_each_once(tmp_path, folder):
    source, decoded = audio(tmp_path / folder)
    assert np.array_equal(source.read(-2, 33), [0, 0, *SAMPLES[:33]]) and decoded == [0, 1]
    assert np.array_equal(source.read(20, 103), [*SAMPLES[20:], 0, 0, 0]) and decoded == [0, 1, 2]


def test_only_what_the_cache_has_lost_is_decoded_again(tmp_path):
    audio(tmp_path)[0].verify()
    [stored] = tmp_path.glob("*/1")
    stored.write_bytes(stored.read_bytes()[::-1])
    source, decoded = audio(tmp_path)
    assert np.array_equal(source.read(0, 100), SAMPLES) and decoded == [1]


def test_every_level_is_kept_to_a_part_in_700_and_reads_alike_from_any_place(tmp_path):
    levels = np.arange(-32768, 32767).astype(np.int16)
    source = DecodedAudio([0, len(levels)], lambda _: levels, Entry("audio", [], root=tmp_path))
    kept = source.read(0, len(levels))
    assert (abs(kept - levels.astype(float)) <= 1 + abs(levels / 700)).all()
    for start, end in (1, 2), (1, 9), (4, 5), (7, len(levels)):
        assert np.array_equal(source.read(start, end), kept[start:end])


def test_damage_is_found_when_the_cache_cannot_be_written():
    def decode(part):
        if part == 2:
            raise VoiceError("damaged")
        return SAMPLES[EDGES[part] : EDGES[part + 1]]

    with pytest.raises(VoiceError):
        DecodedAudio(EDGES, decode, Entry("audio", [], root=Path(os.devnull))).verify()
