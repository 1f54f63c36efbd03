"""Bulyko and Ostendorf's experiment with and without splicing costs, or with --weights, `say` at each.

    python -m benchmarks.splicing --voice slt.voice --sentences harvard.txt --judge COMMAND

In the paper's system a target costs only a unit's distance from its cluster's mean, concatenation and
splicing costs each have ten times that mean, and the signal is neither filtered nor stretched.
"""

import argparse
from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np

from benchmarks import harness
from wfst_tts.audio.cepstrum import fft_size, mel_cepstra, smooth_spectra
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.database import SearchSettings
from wfst_tts.selection.units import CEPSTRA, FIRST, HALVES, LAST
from wfst_tts.selection.weights import Weights
from wfst_tts.speech import Speech, concatenate
from wfst_tts.streaming import chunks
from wfst_tts.synthesis import select, specify
from wfst_tts.voice.loading import open_voice
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render

HEADER = "Version", "Joins a second", "Mismatch, dB", "Step, dB", "Recorded step, dB", *harness.SCORES
JOINS_OVER_TARGETS = 10
WHOLE_CLUSTER = 40
STEP_SECONDS = 0.01  # on each side of a join
_DISTANCES = "spectrum", "loudness", "pitch", "voicing", "duration"
_KEPT = "concatenation", "enter", "exit", "join_loudness", "join_pitch", "join_voicing", "lattice"


def papers_versions(voice: VoiceData) -> dict[str, VoiceData]:
    """Concatenation keeps its weight, so in B, where the paper doubles it, target costs are halved."""
    tables, database = voice.tables, voice.database
    lists, kind = tables.clusters.shortlists, tables.units.kind
    means = np.repeat(tables.clusters.means, np.diff(lists.first), axis=0).astype(np.float32)
    target = float(
        ((tables.units.features[lists.members] - means) ** 2 @ database.costs.feature_weights).mean()
    )
    shuffled = np.random.default_rng(0).permutation(len(kind))
    before = np.flatnonzero((kind % HALVES == 1) & (kind // HALVES != PAUSE_ID))
    after = shuffled[kind[shuffled] % HALVES == 0]
    pairs = [(before[: len(after)], after[: len(before)])]
    for first_half in np.unique(kind[before]).tolist():
        one, other = np.flatnonzero(kind == first_half - 1), shuffled[kind[shuffled] == first_half]
        pairs.append((one[: len(other)], other[: len(one)]))
    before, after = map(np.concatenate, zip(*pairs, strict=True))
    joins = database.joins.quantised(before[:, None], after[:, None]).ravel()
    concatenation = float(
        (joins - database.joins.splicing[before, 1] - database.joins.splicing[after, 0]).mean()
    )

    def version(splicing: float, factor: float) -> VoiceData:
        scale = concatenation / (factor * target)
        weights = dict.fromkeys((field.name for field in fields(Weights)), 0.0) | {"splicing": splicing}
        weights |= {name: getattr(tables.weights, name) for name in _KEPT}
        weights |= {name: getattr(tables.weights, name) * scale for name in _DISTANCES}
        return replace(
            harness.reweighted(voice, Weights(**weights)),
            settings=SearchSettings(cluster_width=WHOLE_CLUSTER),
        )

    return {
        "A: splicing and concatenation costs": version(concatenation, JOINS_OVER_TARGETS),
        "B: concatenation costs alone, doubled": version(0, 2 * JOINS_OVER_TARGETS),
    }


def steps(voice: VoiceData, samples: Floats, cuts: Ints) -> Floats:
    """The distance between the mel-cepstra shortly before and shortly after each cut."""
    rate, f0 = voice.rate, np.full(len(cuts), voice.tables.scale.mean_f0, np.float32)
    before, after = (
        mel_cepstra(smooth_spectra(samples, rate, cuts + shift, f0, fft_size(rate, f0[0])), rate, f0)
        for shift in (-round(STEP_SECONDS * rate), round(STEP_SECONDS * rate))
    )
    return np.linalg.norm((after - before)[:, 1:CEPSTRA], axis=1)


def discontinuities(voice: VoiceData, speech: Speech) -> Floats:
    """(joins, 3) the mismatch of the frames that meet, the step in the speech, and that in the recordings."""
    table, rate = voice.tables.units, voice.rate
    units = np.array([unit.unit for unit in speech.units])
    spoken = table.kind[units] // HALVES != PAUSE_ID
    cut = np.flatnonzero(((np.diff(units) != 1) | ~table.continued[units[:-1]]) & spoken[1:] & spoken[:-1])
    if not len(cut):
        return np.zeros((0, 3))
    before, after = units[cut], units[cut + 1]
    last, first = (voice.tables.scale.dequantise(table.features[each]) for each in (before, after))
    mismatch = np.linalg.norm((last[:, LAST] - first[:, FIRST])[:, 1:CEPSTRA], axis=1)
    times = np.array([speech.units[at].end for at in cut])
    heard = steps(voice, speech.samples / np.float32(32768), np.rint(times * rate).astype(int))
    places, reach = np.append(table.start[before] + table.length[before], table.start[after]), rate // 10
    sources = np.concatenate([voice.audio.read(at - reach, at + reach) for at in places.tolist()])
    recorded = steps(voice, sources / np.float32(32768), reach + 2 * reach * np.arange(len(places)))
    return harness.DECIBELS * np.column_stack([mismatch, heard, recorded.reshape(2, -1).mean(axis=0)])


def row(voice: VoiceData, wording: VoiceData, bare: bool, args: argparse.Namespace) -> Iterator[str]:
    """Every version says the wording that `wording` chooses. `bare` speech is as its units were recorded."""
    options, spoken = Options(target_costs="clusters" if bare else "trajectory"), []
    for line in harness.analysed(args.sentences):
        passages = []
        for sentence in line:
            specification = specify(voice.database, harness.worded(wording, sentence), options)
            path = select(voice.database, specification, options)
            unpredicted = replace(specification, prediction=None)
            passages.append(render(voice, unpredicted if bare else specification, path, options))
        spoken.append(concatenate(chunks(voice, passages, options), voice.rate))
    joins = np.concatenate([discontinuities(voice, speech) for speech in spoken])
    yield f"{len(joins) / sum(speech.duration for speech in spoken):.1f}"
    yield from (f"{mean:.2f}" for mean in joins.mean(axis=0))
    yield from harness.judge(spoken, args)


def main() -> None:
    parser = harness.arguments(__doc__, judged=True)
    parser.add_argument("--weights", type=float, nargs="+", help="splicing weights to try in `say`")
    args = parser.parse_args()
    voice = open_voice(args.voice)
    versions = {
        f"Splicing weight {weight:g}": harness.reweighted(
            voice, replace(voice.tables.weights, splicing=weight)
        )
        for weight in args.weights or ()
    } or papers_versions(voice)
    rows = ((name, *row(version, voice, not args.weights, args)) for name, version in versions.items())
    harness.print_table(HEADER, rows)


if __name__ == "__main__":
    main()
