"""Sentences' samples, from their units or from the vocoder."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wfst_tts.hmm.generation import generate
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Bools, Floats, Ints, Samples, slices
from wfst_tts.selection.intonation import asks_for_intonation, intonation
from wfst_tts.selection.prediction import half_phone_spans, pauses
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification, unit_costs
from wfst_tts.selection.targets import Targets
from wfst_tts.selection.units import F0_KNOTS, HALVES, LOG_DURATION, LOG_F0, describe, frame_features
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform import modification, postfilter, waves
from wfst_tts.waveform.modification import Modification
from wfst_tts.waveform.timings import Passage
from wfst_tts.waveform.waves import Wave, join_units


def render(
    voice: VoiceData, specification: Specification, path: UnitPath | None, options: Options
) -> Passage:
    return render_each(voice, [specification], [path], options)[0]


def render_each(
    voice: VoiceData,
    specifications: Sequence[Specification],
    paths: Sequence[UnitPath | None],
    options: Options,
) -> list[Passage]:
    """Each utterance as its path's units say it, or with no path as the HMMs do."""
    pairs = list(zip(specifications, paths, strict=True))
    concatenated = _of_units(voice, [(each, path) for each, path in pairs if path], options)
    return [
        next(concatenated) if path else _without_units(voice, each.utterance, options) for each, path in pairs
    ]


def _of_units(
    voice: VoiceData, searched: Sequence[tuple[Specification, UnitPath]], options: Options
) -> Iterator[Passage]:
    """Recorded words are left untouched by the post-filter, by tunes and by the predicted durations."""
    tables, specifications = voice.tables, [specification for specification, _ in searched]
    units = np.concatenate([path.units for _, path in searched])
    sentences = slices(len(path.units) for _, path in searched)
    untouched, whole = np.zeros((2, len(units)), bool)
    for at, each in zip(sentences, specifications, strict=True):
        if each.recorded:
            untouched[at] = each.recorded.cost_of(units[at]) < np.inf
            whole[at] = _recorded_pauses(voice, each.utterance, units[at], untouched[at])

    spoken = (tables.units.kind[units] // HALVES != PAUSE_ID) & ~untouched
    found = tables.scale.dequantise(tables.units.features.take(units, axis=0))
    wanted, demanded = _wanted(voice, specifications, sentences, found)
    demanded[untouched] = 0
    utterances = [each.utterance for each in specifications]
    contexts = [_targets(voice, each).contexts for each in specifications]
    factors = modification.asked_for(utterances, contexts, options, tables.scale.mean_f0) * (
        modification.onto_targets(wanted, found, demanded)
        if options.method == "psola"
        else modification.within_tolerance(wanted, found, spoken, demanded)
    )
    correction = postfilter.corrections(wanted, found, tables.scale.mean, spoken)

    joined, names = join_units(voice, units, sentences, whole, correction, factors), voice.describe(units)
    for at, (each, path), wave in zip(sentences, searched, joined, strict=True):
        recorded = [phone for phone, kept in enumerate(whole[at][1:-1:HALVES].tolist(), 1) if kept]
        samples, edges = _finished(voice, each.utterance, wave, factors.volume[at], options, recorded)
        costs = unit_costs(voice.database, each, path)
        yield Passage(each.utterance, samples, edges, names[at], costs, path.cost)


def _wanted(
    voice: VoiceData, specifications: Sequence[Specification], sentences: Sequence[slice], found: Floats
) -> tuple[Floats, Floats]:
    """The target features, or where there are none those `found`; and the share of F0 that tunes demand."""
    wanted, demanded = found.copy(), np.zeros((len(found), 3))
    for at, each in zip(sentences, specifications, strict=True):
        if prediction := each.prediction:
            wanted[at] = voice.tables.scale.dequantise(prediction.features)
            if tuned := prediction.intonation:
                demanded[at], wanted[at][tuned.dying, F0_KNOTS] = tuned.share, tuned.log_f0[tuned.dying]
    return wanted, demanded


def _targets(voice: VoiceData, specification: Specification) -> Targets:
    prediction = specification.prediction
    return prediction.targets if prediction else voice.database.targets(specification.utterance)


def _without_units(voice: VoiceData, utterance: Utterance, options: Options) -> Passage:
    if any(utterance.words):
        targets = voice.database.targets(utterance)
        factors = modification.asked_for([utterance], [targets.contexts], options, voice.tables.scale.mean_f0)
        wave = _vocoded(voice, utterance, targets, factors)
        samples, edges = _finished(voice, utterance, wave, factors.volume, options)
    else:
        length = _pause_lengths(voice, utterance, options)[0] or 0
        samples, edges = np.zeros(length, np.int16), np.array([0, length])
    return Passage(utterance, samples, edges, [], np.zeros((2, 0)), 0.0)


def _finished(
    voice: VoiceData,
    utterance: Utterance,
    wave: Wave,
    volume: Floats,
    options: Options,
    recorded: Sequence[int] = (),
) -> tuple[Samples, Ints]:
    """At its volume and rate, with its pauses. Those phones that are `recorded` pauses keep their length."""
    rate, lengths = options.sample_rate or voice.rate, _pause_lengths(voice, utterance, options)
    wave = waves.resample(waves.amplify(wave, volume, voice.rate), voice.rate, rate)
    wave = waves.fit_pauses(wave, {at: length for at, length in lengths.items() if at not in recorded}, rate)
    return waves.quantise(wave.samples), wave.edges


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


def _pause_lengths(voice: VoiceData, utterance: Utterance, options: Options) -> dict[int, int | None]:
    """By its place among the phones, each pause's samples, or None to keep as much as its units hold."""
    rate, by_strength = options.sample_rate or voice.rate, voice.tables.pause_seconds
    places = [at for at, word in enumerate(utterance.words) if word is None]
    lengths: dict[int, int | None] = {}
    for pause, at in zip(utterance.pauses, places, strict=True):
        seconds = float(by_strength[pause.strength - Strength.WEAK]) if pause.strength else pause.seconds
        seconds = pause.seconds if pause.exact else seconds / (utterance.styles[at].rate * options.rate)
        factor = options.pauses if pause.strength and pause.strength >= Strength.SENTENCE else 1
        lengths[utterance.first_phones[at]] = (
            round(factor * seconds * rate) if seconds or pause.exact else None
        )
    return lengths
