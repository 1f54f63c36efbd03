"""A sentence's samples, from its units or from the vocoder."""

import numpy as np

from wfst_tts import colouring, prosody, rendering
from wfst_tts.arrays import Ints
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.options import Options
from wfst_tts.phones import PAUSE
from wfst_tts.prosody import Changes
from wfst_tts.rendering import Wave
from wfst_tts.selection.prediction import Prediction, trajectory
from wfst_tts.selection.search import Path
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.units import HALVES
from wfst_tts.timeline import Passage
from wfst_tts.utterance import Utterance
from wfst_tts.voice.storage import VoiceData


def render(voice: VoiceData, specification: Specification, path: Path | None, options: Options) -> Passage:
    """The utterance as the path's units say it, or with no path as the HMMs do."""
    rate, utterance = options.sample_rate or voice.rate, specification.utterance
    lengths = _pause_lengths(utterance, options, rate)
    if any(utterance.words):
        changes = prosody.asked_for(utterance.styles, options, voice.tables.scale.usual_f0)
        if path:
            wave = _concatenated(voice, path.units, specification.prediction, changes, options)
        else:
            wave = _vocoded(voice, utterance, changes)
        wave = rendering.resample(rendering.amplify(wave, changes.volume, voice.rate), voice.rate, rate)
        wave = rendering.fit_pauses(wave, np.array(utterance.phones) == PAUSE, lengths, rate)
    else:
        edges = np.array([0, lengths[0] or 0])
        wave = Wave(np.zeros(edges[-1], np.float32), edges)
    units, cost = (voice.describe(path.units), path.cost) if path else ([], 0.0)
    samples = rendering.quantise(wave.samples)
    return Passage(utterance, samples, wave.edges, units, cost, range(len(utterance.words)))


def _concatenated(
    voice: VoiceData, units: Ints, prediction: Prediction | None, changes: Changes, options: Options
) -> Wave:
    tables = voice.tables
    found = tables.scale.from_steps(tables.units.features[units])
    wanted = tables.scale.from_steps(prediction.features) if prediction else found
    spoken = tables.units.kind[units] // HALVES != PAUSE_ID
    changes *= (
        prosody.towards(wanted, found) if options.method == "psola" else prosody.evened(wanted, found, spoken)
    )
    colour = colouring.corrections(wanted, found, tables.scale.mean, spoken)
    return rendering.join_units(voice, units, colour, changes)


def _vocoded(voice: VoiceData, utterance: Utterance, changes: Changes) -> Wave:
    targets, stretch = voice.database.targets(utterance), np.append(changes.stretch[::HALVES], 1)
    answers = voice.tables.questions.answers(targets.contexts)
    made, spans = trajectory(voice.database, targets, answers, stretch)
    return rendering.vocode_trajectory(made, np.append(spans[:, 0], spans[-1, 1]), changes, voice.rate)


def _pause_lengths(utterance: Utterance, options: Options, rate: int) -> list[int | None]:
    """Samples for each pause, or None to keep as much as its units hold."""
    styles = [
        style for style, phone in zip(utterance.styles, utterance.phones, strict=True) if phone == PAUSE
    ]
    lengths: list[int | None] = []
    for pause, style in zip(utterance.pauses, styles, strict=True):
        seconds = pause.seconds if pause.exact else pause.seconds / (style.rate * options.rate)
        lengths.append(round(seconds * rate) if seconds or pause.exact else None)
    return lengths
