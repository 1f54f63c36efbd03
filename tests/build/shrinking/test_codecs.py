from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from wfst_tts.build.shrinking import budget
from wfst_tts.build.shrinking.codecs import codecs
from wfst_tts.runtime.pool import Pool
from wfst_tts.voice.compact import OPUS, VORBIS
from wfst_tts.voice.loading import open_voice

TINY = Path(__file__).parents[2] / "voice" / "formats" / "plain-2.voice"


@pytest.mark.parametrize(("rate", "lean"), [(8000, OPUS), (24_000, VORBIS)])
def test_the_codec_follows_the_rate_and_the_budget(tmp_path, rate, lean):
    voice = open_voice(TINY)
    voice = replace(
        voice, tables=replace(voice.tables, recordings=replace(voice.tables.recordings, rate=rate))
    )
    tight, ample = (budget.estimate_sizes(voice, 0, size) for size in (1, 10**9))
    assert (tight.codec, ample.codec) == (codecs(rate)[0], codecs(rate)[-1])
    assert (tight.codec.name, ample.codec.name) == (lean, VORBIS) and tight.per_sample < ample.per_sample

    (tmp_path / "v").write_bytes(
        budget.packed(voice, np.ones(len(voice.tables.units), bool), tight.codec, Pool(1))
    )
    shrunk = open_voice(tmp_path / "v")
    assert shrunk.streams.codec == lean and shrunk.audio.read(0, shrunk.audio.length).std() > 1000
