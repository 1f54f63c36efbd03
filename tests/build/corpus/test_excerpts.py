import math

import numpy as np
import soundfile

from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.excerpts import with_excerpts
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.recordings import Corpus, Recording
from wfst_tts.build.workspace import WorkFolder
from wfst_tts.runtime.pool import Pool


def test_spans_are_copied_exactly_across_blocks_and_each_other(tmp_path):
    samples = np.random.default_rng(0).normal(0, 1, 80 * 8000).astype(np.float32)
    soundfile.write(tmp_path / "a.wav", samples, 8000, "FLOAT")
    spans = [(30, 70.5), (0, 1), (32.768, 33), (60, math.inf), (79, 90), (81, 82)]
    recordings = [Recording(str(span), tmp_path / "a.wav", "Hi.", None, span=span) for span in spans]
    corpus = with_excerpts(Corpus(recordings, []), WorkFolder(tmp_path), Pool(1))
    for recording, (start, end) in zip(corpus.recordings, spans[:-1], strict=True):
        assert recording.origin == start
        assert np.array_equal(
            read_audio(recording.audio)[0], samples[round(8000 * start) : round(8000 * min(end, 80))]
        )
    assert "ends before 81 s" in corpus.problems[0].reason


def test_kaldi_segments_take_their_own_samples_of_their_own_channel(tmp_path):
    rate, first, last = 22050, 12345, 23456
    soundfile.write(tmp_path / "call.ogg", np.random.default_rng(0).normal(0, 0.1, (2 * rate, 2)), rate)
    channels = {"a": "A", "b": "1", "c": "2"}
    times = f"{first / rate:.6f} {last / rate:.6f}"
    (tmp_path / "wav.scp").write_text("call call.ogg")
    (tmp_path / "segments").write_text("".join(f"{u} call {times} {c}\n" for u, c in channels.items()))
    (tmp_path / "text").write_text("".join(f"{name} This is {name}.\n" for name in channels))
    corpus = with_excerpts(read_corpus(tmp_path), WorkFolder(tmp_path / ".work"), Pool(1))
    whole = soundfile.read(tmp_path / "call.ogg", dtype="float32")[0]
    for recording, channel in zip(corpus.recordings, (0, 1), strict=True):
        assert np.array_equal(read_audio(recording.audio)[0], whole[first:last, channel])
    assert "no channel 2" in corpus.problems[0].reason
