"""Everything that the workbench shows of one text, as JSON."""

import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wfst_tts.api import Voice
from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.errors import TextError
from wfst_tts.linguistic.contexts import PAUSE_ID, PROMINENT, prominence_level
from wfst_tts.linguistic.lattice import Tune
from wfst_tts.options import Options
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.units import BODY, HALVES, LOG_F0, VOICING
from wfst_tts.server.pages.speech import check_length, collected_warnings, embedded_wav
from wfst_tts.speech import Speech, UnitTiming, concatenate
from wfst_tts.streaming import chunks
from wfst_tts.synthesis import select, specify
from wfst_tts.voice.exclusion import exclude
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render
from wfst_tts.waveform.timings import Passage

Json = dict[str, Any]

MOST_SECONDS = 300
_F0_RANGE = np.array([0.5, 2.2])  # times the usual


def explain(
    voice: Voice, text: str, options: Options, units: Sequence[int] = (), recordings: Sequence[str] = ()
) -> Json:
    """The text as `say` speaks it, or as it would with these units and recordings excluded."""
    check_length(text)
    data = voice._data
    if units or recordings:
        data = replace(data, tables=exclude(voice._data.tables, units, recordings))
    predictions, passages, samples = [], [], 0
    with collected_warnings() as warnings:
        for sentence in voice._reader.sentences(text, options):
            specification = specify(data.database, sentence, options)
            best = select(data.database, specification, options)
            predictions.append(specification.prediction)
            passages.append(render(data, specification, best, options))
            if (samples := samples + len(passages[-1].samples)) > MOST_SECONDS * data.rate:
                raise TextError(f"the speech lasts over {MOST_SECONDS} s; explain less at a time")
        spoken = list(chunks(data, passages, options))
    sentences = [
        _sentence(data, options, chunk)
        | _prosody(passage, chunk)
        | {"units": _timed_units(data, options, prediction, chunk) if prediction else []}
        for prediction, passage, chunk in zip(predictions, passages, spoken, strict=True)
        if any(passage.utterance.words)
    ]
    if not sentences:
        raise TextError("the text has no words")
    path = data.path
    return {
        "text": text,
        "warnings": warnings,
        "command": f"wfst-tts voice exclude {shlex.quote(path.name) if path else '-o bundled-edited.voice'}",
        "wav": embedded_wav(concatenate(spoken, data.rate)),
        "readings": [] if options.ssml or options.phones else _readings(voice, text),
        "sentences": sentences,
    }


def _readings(voice: Voice, text: str) -> list[Json]:
    """What each rule made of what it matched."""
    return [
        {"written": text[part.start : part.end], "rule": part.rule, "spoken": list(map(str, part.readings))}
        for part in voice._reader.front_end.normalizer.ruled_spans(text)
    ]


def _sentence(data: VoiceData, options: Options, chunk: Speech) -> Json:
    from wfst_tts.audio.pitch import track_pitch  # it needs numba, which a server may never have use for

    low, high = data.tables.scale.mean_f0 * options.pitch * _F0_RANGE
    actual = track_pitch(chunk.samples / np.float32(32768), data.rate, (max(low, 40), min(high, 1000)))
    written = "".join(f"{word.text} " if word.written is None else word.written for word in chunk.words)
    return {
        "text": " ".join(written.split()),
        "start": chunk.phones[0].start,
        "end": chunk.phones[-1].end,
        "cost": chunk.cost,
        "words": [word._asdict() for word in chunk.words],
        "phones": [phone._asdict() for phone in chunk.phones],
        "f0": {"step": FRAME_SECONDS, "hertz": np.rint(actual).astype(int).tolist()},
    }


def _timed_units(data: VoiceData, options: Options, prediction: Prediction, chunk: Speech) -> list[Json]:
    target_features = data.tables.scale.dequantise(prediction.features)[:, BODY]
    voiced = (target_features[:, VOICING] > 0.5) & (prediction.targets.kind // HALVES != PAUSE_ID)
    predicted = (np.exp(target_features[:, LOG_F0]) * options.pitch * voiced).tolist()
    return [
        unit | {"predicted_f0": round(f0)}
        for unit, f0 in zip(_units(data, chunk.units), predicted, strict=True)
    ]


def _prosody(passage: Passage, chunk: Speech) -> Json:
    """The accented words, the breaks, and each phrase's tune, as spans with a text."""
    utterance = passage.utterance
    times = (chunk.phones[-1].end - (passage.edges[-1] - passage.edges) / chunk.sample_rate).tolist()
    edges, pauses = [times[phone] for phone in utterance.first_phones], iter(utterance.pauses[1:])
    found: Json = {"accents": [], "breaks": [], "tunes": []}
    phrase_start = edges[1]
    for word, start, end in zip(utterance.words[1:], edges[1:], edges[2:], strict=False):
        if word is None:
            pause = next(pauses)
            strength = pause.strength.name.lower() if pause.strength else "exact" if pause.exact else "pause"
            found["breaks"].append({"text": strength, "start": start, "end": end})
            found["tunes"].append({"text": _tune(pause.tune), "start": phrase_start, "end": start})
            phrase_start = end
        elif prominence_level(np.array(word.accent_probability)) >= PROMINENT:
            text = "emphatic" if word.style.emphasis > 0 else f"{word.accent_probability:.0%}"
            found["accents"].append({"text": text, "start": start, "end": end})
    return found


def _tune(tune: Tune | None) -> str:
    if not tune or not tune.share:
        return "the speaker's own"
    shape = "rise" if tune.end > tune.start else "fall" if tune.end < tune.start else "level"
    return f"{shape}: {tune.start:+g} to {tune.end:+g} semitones" + f", {tune.share:.0%}" * (tune.share < 1)


def _units(data: VoiceData, timed: Sequence[UnitTiming]) -> list[Json]:
    """Each unit's source and costs. Its join is the one before it; there is none within a recording."""
    tables, database, units = data.tables, data.database, np.array([each.unit for each in timed])
    recordings, before, after = tables.recordings, units[:-1], units[1:]
    whole = np.array([each.join_cost for each in timed[1:]])
    splicing = np.minimum(database.joins.splicing[before, 1] + database.joins.splicing[after, 0], whole)
    concatenation = whole - splicing
    cut = ~tables.units.continued[before] | (after != before + 1)
    joins = [
        {"splicing": float(splicing[at]), "concatenation": float(concatenation[at])} if cut[at] else None
        for at in range(len(cut))
    ]
    found = []
    for unit, join in zip(timed, [None, *joins], strict=True):
        source = int(recordings.holding(start := tables.units.start[unit.unit]))
        at = (start - recordings.first[source]) / recordings.rate - MARGIN_SECONDS
        found.append(
            {
                "number": unit.unit,
                "name": unit.name,
                "start": unit.start,
                "end": unit.end,
                "target": unit.target_cost,
                "join": join,
                "recording": recordings.names[source],
                "recording_argument": shlex.quote(f"--recording={recordings.names[source]}"),
                "transcript": recordings.texts[source],
                # A shrunk voice holds only pieces of each recording.
                "recorded_at": None if data.shrunk else max(float(at), 0.0),
            }
        )
    return found
