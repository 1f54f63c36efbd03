"""Reading the tables of earlier formats as those of the present one."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from numpy.typing import NDArray

from wfst_tts.selection.codebooks import MOST_CODES, train_codebooks
from wfst_tts.selection.join_costs import boundary_frames
from wfst_tts.voice.packing import restore
from wfst_tts.voice.tables import Tables
from wfst_tts.voice.validation import validate_recorded

_FORMAT_1_NAMES = {"traits": "context_features", "fault": "penalty", "usual_cost": "mean_cost"}


def from_format_1(stored: dict[str, Any], array: Callable[[str], NDArray[Any]]) -> Tables:
    """Format 1 had one codebook, of LSFs. The present ones are trained from its units' features."""
    network = stored["network"]
    present = _renamed({name: part for name, part in stored.items() if name != "network"}) | {
        "units": _renamed(stored["units"]) | {"splicing": network["splicing"]},
        "weights": _renamed(stored["weights"]),
        "codebooks": {"codes": network["codes"], "first": network["codes"]},  # until they are trained
    }
    tables = restore(Tables, present, array)
    validate_recorded(tables)
    frames = boundary_frames(tables.units, tables.precisions.join, tables.weights)
    phones, codes = 1 + len(tables.language.features), min(array(network["silence"]).size, MOST_CODES)
    return replace(tables, codebooks=train_codebooks(frames, tables.units.kind, phones, codes))


def _renamed(stored: dict[str, Any]) -> dict[str, Any]:
    return {_FORMAT_1_NAMES.get(name, name): part for name, part in stored.items()}
