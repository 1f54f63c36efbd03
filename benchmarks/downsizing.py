"""Nukaga and others' experiment: costs against size for step-by-step and direct reduction, and speed.

    python -m benchmarks.downsizing --voice slt.voice

Costs are means for a target on the unseen sentences. Sizes are of the whole stored voice at the bit
rate of the smallest budget, by the estimate that `voice shrink` steers by.
"""

import tempfile
import time
from collections.abc import Iterator, Sequence
from functools import partial
from pathlib import Path

import numpy as np

from benchmarks import harness
from wfst_tts.build.shrinking import budget, usage
from wfst_tts.build.shrinking.subset import subset
from wfst_tts.build.training.text import training_utterances
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Bools
from wfst_tts.runtime.pool import Pool
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData, write_voice

BUDGET = 7 * budget.MEGABYTE
HEADER = (
    "MB",
    "Units",
    "Join, stepwise",
    "Join, direct",
    "Target, stepwise",
    "Target, direct",
    "Time ÷ speech",
)


def time_over_speech(data: VoiceData, kept: Bools, lines: Sequence[list[Sentence]]) -> float:
    """The paper's E/L: processor time for selection and waveform, over the length of the speech."""
    tables, stretches = subset(data.tables, kept)
    with tempfile.TemporaryDirectory() as folder:
        with (Path(folder) / "v").open("wb") as file:
            write_voice(file, tables, map(data.audio.read, stretches.start, stretches.end))
        voice = open_voice(Path(folder) / "v")
        start = time.process_time()
        seconds = sum(harness.speak(voice, line, Options()).duration for line in lines)
        return (time.process_time() - start) / seconds


def rows(data: VoiceData, lines: Sequence[list[Sentence]]) -> Iterator[tuple[str, ...]]:
    tables, pool = data.tables, Pool()
    sizes = budget.estimate_sizes(data, len(budget.smallest_voice(data)), BUDGET)
    counted = usage.predict_all(tables, training_utterances(tables, None, None, budget.SENTENCES), pool)
    unseen = usage.predict_all(tables, harness.first_choices(lines), pool)

    def row(stepwise: Bools, direct: Bools) -> tuple[str, ...]:
        one, other = (usage.measure_usage(tables, kept, unseen, pool) for kept in (stepwise, direct))
        costs = one.join_cost, other.join_cost, one.target_cost, other.target_cost
        size, speed = sizes.of(data, stepwise) / budget.MEGABYTE, time_over_speech(data, stepwise, lines)
        return f"{size:.1f}", f"{stepwise.sum():,}", *(f"{cost:.3f}" for cost in costs), f"{speed:.4f}"

    everything = np.ones(len(tables.units), bool)
    yield row(everything, everything)
    first_worth = None
    steps = usage.reductions(tables, counted, partial(sizes.within, data, BUDGET), usage.STEP, pool)
    for kept, worth in steps:
        first_worth = worth if first_worth is None else first_worth
        yield row(kept, usage.most_used(first_worth, partial(sizes.within, data, sizes.of(data, kept))))


def main() -> None:
    args = harness.arguments(__doc__).parse_args()
    harness.print_table(HEADER, rows(open_voice(args.voice), harness.analysed(args.sentences)))


if __name__ == "__main__":
    main()
