"""Excluding units from a voice. They keep their numbers and their audio, and are never offered again."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache
from itertools import chain

import numpy as np

from wfst_tts.errors import OptionError
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.runtime.arrays import Bools, Floats, Ints
from wfst_tts.selection.candidates import Shortlists
from wfst_tts.selection.target_costs import feature_weights
from wfst_tts.selection.units import complete_phones
from wfst_tts.voice.tables import Tables

_SHORTEST_LIST = 12


def exclude(tables: Tables, units: Iterable[int], recordings: Iterable[str]) -> Tables:
    """The voice without these units, nor any from the recordings of these names."""
    kept = tables.units.usable.copy()
    for what in chain[int | str](units, recordings):
        kept[tables.units_of(what)] = False
    whole = complete_phones(tables.units.kind[kept], 1 + len(tables.language.features))
    if not whole[PAUSE_ID] or whole.sum() < 2:
        raise OptionError("that would leave the voice too few units to say anything")
    return only(tables, kept)


def only(tables: Tables, kept: Bools) -> Tables:
    """The voice with every other unit excluded."""
    penalty = np.where(kept, tables.units.penalty, np.inf).astype(tables.units.penalty.dtype)
    return replace(
        tables,
        units=replace(tables.units, penalty=penalty),
        clusters=replace(tables.clusters, shortlists=_restricted(tables.clusters.shortlists, tables, kept)),
        preselection=_restricted(tables.preselection, tables, kept),
    )


def _restricted(lists: Shortlists, tables: Tables, kept: Bools) -> Shortlists:
    """The lists without the lost units. One left too short gains the units nearest its old mean."""
    scale = np.sqrt(feature_weights(tables.precisions, tables.weights))

    @cache
    def of_kind(kind: int) -> tuple[Ints, Floats]:
        units = np.flatnonzero(kept & (tables.units.kind == kind))
        return units, scale * tables.units.features[units]

    remaining = []
    for old in np.split(lists.members, lists.first[1:-1]):
        new = old[kept[old]]
        if len(new) < min(_SHORTEST_LIST, len(old)):
            units, features = of_kind(int(tables.units.kind[old[0]]))
            mean = tables.units.features[old].mean(axis=0) * scale
            nearest = units[((features - mean) ** 2).sum(axis=1).argsort()]
            new = np.concatenate([new, nearest[~np.isin(nearest, new)]])[:_SHORTEST_LIST]
        remaining.append(new)
    return Shortlists.of(lists.forest, remaining)
