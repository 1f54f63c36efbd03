"""What the HMM trajectories and their global variance (GV) are worth, as targets and as speech.

python -m benchmarks.trajectories --voice slt.voice --sentences harvard.txt --judge COMMAND
"""

import argparse
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from benchmarks import harness
from wfst_tts.hmm.generation import Variance, generate
from wfst_tts.linguistic.contexts import PAUSE_ID, Column
from wfst_tts.options import Options
from wfst_tts.selection.database import SearchSettings
from wfst_tts.selection.prediction import predict_each
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData

VOCODER = Options(method="hmm")
SYSTEMS = {
    "Units: cluster costs": (SearchSettings(), Options(target_costs="clusters")),
    "Units: the outline without GV": (SearchSettings(variance="none", predictor_share=0), Options()),
    "Units: the outline": (SearchSettings(predictor_share=0), Options()),
    "Units: the outline and the predictor (default)": (SearchSettings(), Options()),
    "Units: GV generation and the predictor": (SearchSettings(), Options(target_costs="gv")),
    "Units moved by PSOLA": (SearchSettings(), Options(method="psola")),
    "Vocoder without GV": (SearchSettings(variance="none"), VOCODER),
    "Vocoder with GV": (SearchSettings(), VOCODER),
}
SOLVERS: dict[str, tuple[Variance, int]] = {
    "No GV": ("none", 0),
    "Variance-scaled start": ("newton", 0),
    "Newton, 2 steps (as generated)": ("newton", 2),
    "Steepest descent, 2 steps": ("steepest", 2),
    "Newton, 50 steps": ("newton", 50),
    "Steepest descent, 50 steps": ("steepest", 50),
}


def solver_rows(data: VoiceData, args: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    """The variance of the cepstra and of log F0 over the natural one, and the mean GV criterion."""
    models = data.tables.models
    predictions = predict_each(data.database, harness.first_choices(harness.analysed(args.sentences)))
    for name, (variance, iterations) in SOLVERS.items():
        variances, criteria = [], []
        for prediction in predictions:
            pause = prediction.targets.contexts[:, Column.PHONE] == PAUSE_ID
            made = generate(models, prediction.answers, pause, variance=variance, iterations=iterations)
            speech = np.repeat(~pause, made.durations.sum(axis=1))
            variances.append([*made.cepstra[speech].var(axis=0), np.log(made.f0[made.f0 > 0]).var()])
            criteria += made.criterion[-1:].mean(axis=1).tolist()
        ratio = np.mean(variances, axis=0) / models.global_variance.means
        criterion = f"{np.mean(criteria):.3f}" if criteria else ""
        yield name, "", "", "", f"{ratio[1:-1].mean():.2f}", f"{ratio[-1]:.2f}", criterion


def rows(data: VoiceData, args: argparse.Namespace) -> Iterator[tuple[str, ...]]:
    for name, (settings, options) in SYSTEMS.items():
        voice = replace(data, settings=settings)
        spoken = (harness.speak(voice, line, options) for line in harness.analysed(args.sentences))
        yield name, *harness.judge(spoken, args), "", "", ""
    yield from solver_rows(data, args)


def main() -> None:
    args = harness.arguments(__doc__, judged=True).parse_args()
    header = "", *harness.SCORES, "Cepstral variance ÷ natural", "Log F0 variance ÷ natural", "GV criterion"
    harness.print_table(header, rows(open_voice(args.voice), args))


if __name__ == "__main__":
    main()
