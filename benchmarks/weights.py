"""Each weight halved and doubled, by the distance to recordings that the voice was built without.

    python -m benchmarks.weights --voice slt_less_100.voice --corpus last_100/

The speech is warped onto each recording by its mel-cepstra. No model of listeners is involved.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.spatial.distance import cdist

from benchmarks import harness
from wfst_tts.audio.analysis import analyse, speaker_range
from wfst_tts.audio.conditioning import condition
from wfst_tts.audio.files import read_audio
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats, Ints, Samples
from wfst_tts.runtime.jit import compiled
from wfst_tts.selection.units import CEPSTRA
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData

WEIGHTS = (
    "spectrum",
    "pitch",
    "duration",
    "near_phone",
    "prominence",
    "penalty",
    "concatenation",
    "splicing",
)
HEADER = "Weight", "Value", "Mel-cepstral distortion, dB", "F0 correlation", "F0 spread ÷ natural"
_SPEECH_RANGE_DB = 35

Features = tuple[Floats, Floats]


@compiled
def warping_path(distances: Floats) -> Ints:
    """(steps, 2) the pairs of frames on the shortest monotonic path through (ours, theirs) distances."""
    total = np.full((distances.shape[0] + 1, distances.shape[1] + 1), np.inf)
    total[0, 0] = 0
    for i in range(distances.shape[0]):
        for j in range(distances.shape[1]):
            total[i + 1, j + 1] = distances[i, j] + min(total[i, j], total[i, j + 1], total[i + 1, j])
    i, j = distances.shape
    path = []
    while i and j:
        path.append((i - 1, j - 1))
        if total[i - 1, j - 1] <= min(total[i - 1, j], total[i, j - 1]):
            i, j = i - 1, j - 1
        elif total[i - 1, j] <= total[i, j - 1]:
            i -= 1
        else:
            j -= 1
    return np.array(path)


def features(samples: Samples, rate: int, f0_range: tuple[float, float]) -> Features:
    """The mel-cepstra and the F0, from the first loud frame to the last."""
    found = analyse(samples / np.float32(32768), rate, f0_range)
    loud = np.flatnonzero(found.energy > found.energy.max() - _SPEECH_RANGE_DB)
    return found.cepstra[loud[0] : loud[-1] + 1, 1:CEPSTRA], found.f0[loud[0] : loud[-1] + 1]


def distances(
    voice: VoiceData, tests: Sequence[tuple[list[Sentence], Features]], f0_range: tuple[float, float]
) -> Iterator[str]:
    rows = []
    for sentences, (cepstra, f0) in tests:
        our_cepstra, our_f0 = features(
            harness.speak(voice, sentences, Options()).samples, voice.rate, f0_range
        )
        apart = cdist(our_cepstra, cepstra)
        ours, theirs = warping_path(apart).T
        pairs = np.stack([our_f0[ours], f0[theirs]])
        pairs = np.log(pairs[:, pairs.all(axis=0)])
        rows.append((apart[ours, theirs].mean(), np.corrcoef(pairs)[0, 1], *pairs.std(axis=1)))
    distortion, correlation, our_spread, their_spread = np.mean(rows, axis=0)
    yield f"{harness.DECIBELS * distortion:.2f}"
    yield from (f"{correlation:.3f}", f"{our_spread / their_spread:.2f}")


def main() -> None:
    parser = harness.arguments(__doc__)
    parser.add_argument("--corpus", type=Path, required=True, help="the speaker's other recordings")
    parser.add_argument("--weights", nargs="+", default=WEIGHTS, help="fields of Weights")
    args = parser.parse_args()
    voice, front_end, recordings = open_voice(args.voice), FrontEnd(), read_corpus(args.corpus).recordings
    audio = [condition(*read_audio(recording.audio, voice.rate)) for recording in recordings]
    f0_range = speaker_range([samples / np.float32(32768) for samples in audio[:24]], voice.rate)
    tests = [
        (list(front_end.sentences(recording.text or "")), features(samples, voice.rate, f0_range))
        for recording, samples in zip(recordings, audio, strict=True)
    ]

    def rows() -> Iterator[tuple[str, ...]]:
        weights = voice.tables.weights
        yield "As built", "", *distances(voice, tests, f0_range)
        for name in args.weights:
            for value in getattr(weights, name) / 2, getattr(weights, name) * 2:
                changed = harness.reweighted(voice, replace(weights, **{name: value}))
                yield name, f"{value:g}", *distances(changed, tests, f0_range)

    harness.print_table(HEADER, rows())


if __name__ == "__main__":
    main()
