"""Sakai, Kawahara and Nakamura's tables 1 and 2: the work that admissible stopping saves.

python -m benchmarks.stopping --voice slt.voice
"""

import time
from collections.abc import Iterator
from itertools import pairwise

from benchmarks import harness
from wfst_tts.selection.beam import BeamDecoder
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction, predict_each
from wfst_tts.selection.search import UnitPath
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.voice.loading import open_voice

SENTENCE = "Yes, I'd like to leave in the morning."
BEAMS = (2000, 500, 200, 50)
HEADER = (
    "Beam",
    "Local maximisations",
    "Stopped early",
    "Hypotheses",
    "Hypotheses examined",
    "Units",
    "Units examined",
    "Time without stopping",
    "Time with",
)


def timed(decoder: BeamDecoder, prediction: Prediction, beam: int) -> tuple[UnitPath, float]:
    """The path, and the least wall time in milliseconds of three runs. The counts are those of one."""
    times = []
    for _ in range(3):
        decoder.counts[:] = 0
        start = time.perf_counter()
        path = decoder.decode(prediction.targets, prediction.features, beam)
        times.append(1000 * (time.perf_counter() - start))
    return path, min(times)


def rows(database: UnitDatabase, prediction: Prediction) -> Iterator[tuple[object, ...]]:
    plain, stopping = (
        BeamDecoder(database.costs, database.joins, False, False),
        BeamDecoder(database.costs, database.joins),
    )
    for beam in BEAMS:
        (expected, slow), (found, quick) = timed(plain, prediction, beam), timed(stopping, prediction, beam)
        if found.units.tolist() != expected.units.tolist():
            raise SystemExit(f"stopping changed the path at a beam of {beam}")
        examined, stopped, hypotheses, tried, units = stopping.counts.tolist()
        yield (
            beam,
            f"{examined:,}",
            f"{stopped / examined:.1%}",
            f"{hypotheses:,}",
            f"{tried / hypotheses:.1%}",
            f"{units:,}",
            f"{examined / units:.1%}",
            f"{slow:.0f} ms",
            f"{quick:.0f} ms",
        )


def main() -> None:
    database = open_voice(harness.arguments(__doc__).parse_args().voice).database
    [prediction] = predict_each(database, harness.first_choices([list(FrontEnd().sentences(SENTENCE))]))
    harness.print_table(HEADER, rows(database, prediction))
    decoder, kinds, start = (
        BeamDecoder(database.costs, database.joins),
        prediction.targets.kind.tolist(),
        time.perf_counter(),
    )
    for pair in pairwise(kinds):
        decoder.bounds(*pair)
    print(
        f"\nFilling this sentence's entries in the table of bounds, once: {time.perf_counter() - start:.2f} s"
    )


if __name__ == "__main__":
    main()
