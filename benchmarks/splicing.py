"""Bulyko and Ostendorf's experiment: the paper's system with and without splicing costs.

python -m benchmarks.splicing --voice slt.voice --sentences harvard.txt --judge COMMAND
"""

from dataclasses import replace

from benchmarks import harness
from wfst_tts.options import Options
from wfst_tts.planning import Settings
from wfst_tts.speaker import Speaker
from wfst_tts.voice.loading import open_voice


def main() -> None:
    args = harness.arguments(__doc__, judged=True).parse_args()
    data = open_voice(args.voice)
    weights = data.tables.weights
    half = (weights.concatenation + weights.splicing) / 2
    versions = {
        "A: splicing and concatenation costs of equal means": replace(
            weights, splicing=half, concatenation=half
        ),
        "B: no splicing costs, concatenation costs doubled": replace(
            weights, splicing=0, concatenation=2 * half
        ),
    }
    speakers = {name: Speaker(harness.reweighted(data, w), Settings(beam=0)) for name, w in versions.items()}
    options = Options(target_costs="clusters")
    rows = ((name, *harness.judge(speaker, options, args)) for name, speaker in speakers.items())
    harness.print_table(("Version", *harness.SCORES), rows)


if __name__ == "__main__":
    main()
