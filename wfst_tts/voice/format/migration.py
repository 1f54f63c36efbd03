"""Reading the tables of earlier formats as those of the present one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.linguistic.pauses import pause_lengths
from wfst_tts.runtime.arrays import Floats
from wfst_tts.selection.codebooks import MOST_CODES, train_codebooks
from wfst_tts.selection.join_costs import boundary_frames
from wfst_tts.selection.recorded_words import RecordedWords
from wfst_tts.selection.units import HALVES
from wfst_tts.voice.format.serialization import flatten, restore
from wfst_tts.voice.format.validation import validate_recorded
from wfst_tts.voice.tables import Tables

_FORMAT_1_NAMES = {"traits": "context_features", "fault": "penalty", "usual_cost": "mean_cost"}


def from_format_2(stored: dict[str, Any], array: Callable[[str], NDArray[Any]]) -> Tables:
    """Format 2 did not know its recorded words, so such a voice makes every word from half-phones."""
    made: dict[str, NDArray[Any]] = {}
    present = stored | {"words": flatten(RecordedWords.none(), made, "words")}
    return restore(Tables, present, lambda name: made[name] if name in made else array(name))


def from_format_1(stored: dict[str, Any], array: Callable[[str], NDArray[Any]]) -> Tables:
    """Format 1 had one codebook, of LSFs, and knew neither prominence nor the speaker's pauses.

    The present codebooks are trained from its units' features, and the pauses measured between its units.
    """
    network, units = stored["network"], _renamed(stored["units"])
    made = {
        "context_features": np.pad(array(units["context_features"]), ((0, 0), (0, 1))),
        "pause_seconds": pause_lengths([]),
    }
    present = _renamed({name: part for name, part in stored.items() if name != "network"}) | {
        "units": units | {"splicing": network["splicing"], "context_features": "context_features"},
        "weights": _renamed(stored["weights"]) | {"prominence": 0.0},
        "codebooks": {"codes": network["codes"], "first": network["codes"]},  # until they are trained
        "pause_seconds": "pause_seconds",
    }
    tables = from_format_2(present, lambda name: made[name] if name in made else array(name))
    validate_recorded(tables)
    frames = boundary_frames(tables.units, tables.precisions.join, tables.weights)
    phones, codes = 1 + len(tables.language.features), min(array(network["silence"]).size, MOST_CODES)
    codebooks = train_codebooks(frames, tables.units.kind, phones, codes)
    return replace(tables, codebooks=codebooks, pause_seconds=_pause_seconds(tables))


def _pause_seconds(tables: Tables) -> Floats:
    """The strengths were not kept, and most pauses inside a recording are commas'."""
    units, recordings = tables.units, tables.recordings
    start, end, source = units.start, units.start + units.length, recordings.holding(units.start)
    inner = (units.kind[:-1] == HALVES * PAUSE_ID) & (units.kind[1:] == HALVES * PAUSE_ID + 1)
    seconds = (end[1:] - start[:-1])[inner & (source[1:] == source[:-1])] / recordings.rate
    return pause_lengths([(Strength.COMMA, length) for length in seconds.tolist()])


def _renamed(stored: dict[str, Any]) -> dict[str, Any]:
    return {_FORMAT_1_NAMES.get(name, name): part for name, part in stored.items()}
