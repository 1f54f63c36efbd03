"""Everything that the workbench shows of one text, as JSON."""

import base64
import io
import shlex
from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from wfst_tts.arrays import Floats, Ints
from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.audio.frames import FRAME_SECONDS
from wfst_tts.audio.output import write_audio
from wfst_tts.engine import Engine
from wfst_tts.errors import TextError
from wfst_tts.hmm.contexts import PAUSE_ID
from wfst_tts.options import Options
from wfst_tts.selection.units import BODY, HALVES, LOG_F0, VOICING
from wfst_tts.speaker import Speaker
from wfst_tts.speech import Speech
from wfst_tts.synthesis import Choice
from wfst_tts.timeline import Passage
from wfst_tts.voice.exclusion import exclude

Json = dict[str, Any]

MOST_CHARACTERS = 2000
MOST_SECONDS = 300
_F0_RANGE = np.array([0.5, 2.2])  # times the usual


def explain(
    engine: Engine, text: str, options: Options, units: Sequence[int] = (), recordings: Sequence[str] = ()
) -> Json:
    """The text as `say` speaks it, or as it would with these units and recordings excluded."""
    if len(text) > MOST_CHARACTERS:
        raise TextError(f"the text has {len(text):,} characters; explain up to {MOST_CHARACTERS:,} at a time")
    speaker = engine.speaker
    if units or recordings:
        speaker = Speaker(replace(speaker.data, tables=exclude(engine.tables, units, recordings)))
    choices, passages, samples = [], [], 0
    for turn in engine.in_turn(text, options):
        choices.append(speaker.choose(*turn, options)[0])
        passages.append(speaker.passage(choices[-1], options))
        if (samples := samples + len(passages[-1].samples)) > MOST_SECONDS * speaker.rate:
            raise TextError(f"the speech lasts over {MOST_SECONDS} s; explain less at a time")
    chunks = list(speaker.timeline(passages, options))
    if not any(choice.path for choice in choices):
        raise TextError("the text has no words")
    write_audio((chunk.samples for chunk in chunks), speaker.rate, wav := io.BytesIO())
    path = speaker.data.path
    return {
        "text": text,
        "command": f"wfst-tts voice exclude {shlex.quote(path.name) if path else '-o my.voice'}",
        "wav": base64.b64encode(wav.getvalue()).decode(),
        "readings": [] if options.ssml or options.phones else _readings(engine, text),
        "sentences": [
            _sentence(speaker, options, *spoken)
            for spoken in zip(choices, passages, chunks, strict=True)
            if spoken[0].path
        ],
    }


def _readings(engine: Engine, text: str) -> list[Json]:
    """What each rule made of what it matched."""
    return [
        {"written": text[part.start : part.end], "rule": part.rule, "spoken": list(map(str, part.readings))}
        for part in engine.front_end.normalizer.ruled_spans(text)
    ]


def _sentence(speaker: Speaker, options: Options, choice: Choice, passage: Passage, chunk: Speech) -> Json:
    from wfst_tts.audio.pitch import track_pitch  # it needs numba, which a server may never have use for

    assert choice.plan and choice.path
    tables, rate = speaker.data.tables, speaker.rate
    start, end = chunk.phones[0].start, chunk.phones[-1].end
    times = np.maximum(end - (passage.halves[-1] - passage.halves) / rate, start)
    wanted = tables.scale.from_steps(choice.plan.wanted)[:, BODY]
    voiced = (wanted[:, VOICING] > 0.5) & (choice.plan.targets.kind // HALVES != PAUSE_ID)
    predicted = np.exp(wanted[:, LOG_F0]) * options.pitch * voiced
    low, high = tables.scale.usual_f0 * options.pitch * _F0_RANGE
    actual = track_pitch(chunk.samples / np.float32(32768), rate, (max(low, 40), min(high, 1000)))
    return {
        "start": start,
        "end": end,
        "cost": chunk.cost,
        "words": [word._asdict() for word in chunk.words],
        "phones": [phone._asdict() for phone in chunk.phones],
        "f0": {"step": FRAME_SECONDS, "hertz": np.rint(actual).astype(int).tolist()},
        "units": [
            unit | {"start": times[at], "end": times[at + 1], "predicted_f0": round(float(predicted[at]))}
            for at, unit in enumerate(
                _units(speaker, choice.path.units, choice.plan.wanted, choice.plan.targets.traits)
            )
        ],
    }


def _units(speaker: Speaker, units: Ints, wanted: Floats, traits: Ints) -> list[Json]:
    """Each unit's source and costs. Its join is the one before it; there is none within a recording."""
    tables, planner = speaker.data.tables, speaker.selector.planner
    costs, recordings, before, after = planner.costs, tables.recordings, units[:-1], units[1:]
    target = costs.target(units[:, None], wanted, traits)[:, 0].tolist()
    splicing = costs.cutting[before, 1] + costs.cutting[after, 0]
    concatenation = costs.joins(units[:, None])[:, 0, 0] - splicing
    cut = ~tables.units.continued[before] | (after != before + 1)
    joins = [
        {"splicing": float(splicing[at]), "concatenation": float(concatenation[at])} if cut[at] else None
        for at in range(len(cut))
    ]
    found = []
    for unit, cost, join in zip(units.tolist(), target, [None, *joins], strict=True):
        phone, half = divmod(int(tables.units.kind[unit]), HALVES)
        source = int(recordings.holding(tables.units.start[unit]))
        at = (tables.units.start[unit] - recordings.first[source]) / recordings.rate - MARGIN_SECONDS
        found.append(
            {
                "number": unit,
                "name": f"{planner.inventory.names[phone]}.{half + 1}",
                "target": cost,
                "join": join,
                "recording": recordings.names[source],
                "recording_argument": shlex.quote(f"--recording={recordings.names[source]}"),
                "transcript": recordings.texts[source],
                # A shrunk voice holds only pieces of each recording.
                "recorded_at": None if speaker.data.shrunk else max(float(at), 0.0),
            }
        )
    return found
