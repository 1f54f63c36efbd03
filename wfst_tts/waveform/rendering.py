"""A sentence's samples, from its units or from the vocoder."""

from dataclasses import replace
from itertools import compress

import numpy as np

from wfst_tts.hmm.generation import generate
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.selection.intonation import asks_for_intonation, intonation
from wfst_tts.selection.prediction import Prediction, half_phone_spans, pauses
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification, unit_costs
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import F0_KNOTS, HALVES, LOG_DURATION, LOG_F0, describe, frame_features
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform import modification, postfilter, waves
from wfst_tts.waveform.modification import Modification
from wfst_tts.waveform.timings import Passage
from wfst_tts.waveform.waves import Wave


def render(
    voice: VoiceData, specification: Specification, path: UnitPath | None, options: Options
) -> Passage:
    """The utterance as the path's units say it, or with no path as the HMMs do."""
    rate, utterance = options.sample_rate or voice.rate, specification.utterance
    lengths = _pause_lengths(utterance, voice.tables.pause_seconds, options, rate)
    if any(utterance.words):
        prediction = specification.prediction
        targets = prediction.targets if prediction else voice.database.targets(utterance)
        factors = modification.asked_for(utterance, targets.contexts, options, voice.tables.scale.mean_f0)
        pause = np.array(utterance.phones) == PAUSE
        if path:
            recorded = specification.recorded
            untouched = recorded.cost_of(path.units) < np.inf if recorded else np.zeros(len(path.units), bool)
            whole = _recorded_pauses(voice, utterance, path.units, untouched)
            wave = _concatenated(voice, path.units, prediction, factors, options, untouched, whole)
            # An inner pause that is played as it was recorded is already of the right length.
            kept = np.concatenate([[False], whole[1:-1:HALVES], [False]])
            lengths, pause = [*compress(lengths, ~kept[pause])], pause & ~kept
        else:
            wave = _vocoded(voice, utterance, targets, factors)
        wave = waves.resample(waves.amplify(wave, factors.volume, voice.rate), voice.rate, rate)
        wave = waves.fit_pauses(wave, pause, lengths, rate)
    else:
        edges = np.array([0, lengths[0] or 0])
        wave = Wave(np.zeros(edges[-1], np.float32), edges)
    samples = waves.quantise(wave.samples)
    if not path:
        return Passage(utterance, samples, wave.edges, [], np.zeros((2, 0)), 0.0)
    costs = unit_costs(voice.database, specification, path)
    return Passage(utterance, samples, wave.edges, voice.describe(path.units), costs, path.cost)


def _recorded_pauses(voice: VoiceData, utterance: Utterance, units: Ints, untouched: Bools) -> Bools:
    """Which halves of pauses are played in full: those at the ends, and both of one that was recorded so."""
    table = voice.tables.units
    whole = untouched & (table.kind[units] // HALVES == PAUSE_ID)
    if whole[1:-1].any():
        source = voice.tables.recordings.holding(table.start[units])
        first, second = slice(1, -1, HALVES), slice(2, None, HALVES)
        both = (
            whole[first]
            & whole[second]
            & (units[second] == units[first] + 1)
            & (source[first] == source[second])
        )
        inner = np.flatnonzero(np.array(utterance.phones[1:-1]) == PAUSE)
        both[inner] &= [not pause.exact for pause in utterance.pauses[1:-1]]
        whole[first] = whole[second] = both
    return whole


def _concatenated(
    voice: VoiceData,
    units: Ints,
    prediction: Prediction | None,
    factors: Modification,
    options: Options,
    untouched: Bools,
    whole: Bools,
) -> Wave:
    """Recorded words are `untouched` by the post-filter, by tunes and by the predicted durations."""
    tables = voice.tables
    unit_features = tables.scale.dequantise(tables.units.features[units])
    target_features = tables.scale.dequantise(prediction.features) if prediction else unit_features
    spoken = (tables.units.kind[units] // HALVES != PAUSE_ID) & ~untouched
    demanded: Floats = np.zeros((1, 3))
    if prediction and (found := prediction.intonation):
        demanded = found.share * ~untouched[:, None]
        target_features[found.dying, F0_KNOTS] = found.log_f0[found.dying]
    factors *= (
        modification.onto_targets(target_features, unit_features, demanded)
        if options.method == "psola"
        else modification.within_tolerance(target_features, unit_features, spoken, demanded)
    )
    correction = postfilter.corrections(target_features, unit_features, tables.scale.mean, spoken)
    return waves.join_units(voice, units, whole, correction, factors)


def _vocoded(voice: VoiceData, utterance: Utterance, targets: Targets, factors: Modification) -> Wave:
    stretch = np.append(factors.stretch[::HALVES], 1)
    answers = voice.tables.questions.answers(targets.contexts)
    (pause, durations), variance = pauses(targets), voice.settings.variance
    made = generate(
        voice.tables.models, answers, pause, durations=durations, stretch=stretch, variance=variance
    )
    spans = half_phone_spans(voice.database, targets, made.durations, made.cepstra[:, 0])
    if asks_for_intonation(utterance):
        contour = frame_features(made.cepstra, made.f0, voice.tables.scale.mean_f0)
        features, sonorant = describe(contour, spans), voice.database.sonorant[targets.kind]
        own, frames = features[:, F0_KNOTS], np.exp(features[:, LOG_DURATION])
        tuned = intonation(utterance, targets, own, frames, sonorant)
        factors = replace(factors, pitch=factors.pitch * np.exp(tuned.log_f0 - own))
        clear = np.median(made.aperiodicity[made.f0 > 0], axis=0) if made.f0.any() else 1
        for first, end in spans[sonorant & (tuned.share[:, 1] == 1)].tolist():  # no whisper can carry a tune
            made.f0[first:end] = np.exp(contour[first:end, LOG_F0])
            made.aperiodicity[first:end] = np.minimum(made.aperiodicity[first:end], clear)
    return waves.vocode_trajectory(made, np.append(spans[:, 0], spans[-1, 1]), factors, voice.rate)


def _pause_lengths(
    utterance: Utterance, by_strength: Floats, options: Options, rate: int
) -> list[int | None]:
    """Samples for each pause, or None to keep as much as its units hold."""
    styles = [
        style for style, phone in zip(utterance.styles, utterance.phones, strict=True) if phone == PAUSE
    ]
    lengths: list[int | None] = []
    for pause, style in zip(utterance.pauses, styles, strict=True):
        seconds = float(by_strength[pause.strength - Strength.WEAK]) if pause.strength else pause.seconds
        seconds = pause.seconds if pause.exact else seconds / (style.rate * options.rate)
        factor = options.pauses if pause.strength and pause.strength >= Strength.SENTENCE else 1
        lengths.append(round(factor * seconds * rate) if seconds or pause.exact else None)
    return lengths
