"""Acceptors of a voice's units, from which users make machines of their own."""

import math
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING

import numpy as np

from wfst_tts.errors import OptionError
from wfst_tts.fst.layout import Machine, to_fst, to_pynini
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.runtime.arrays import Ints
from wfst_tts.selection.recorded_words import LOST, Ending
from wfst_tts.selection.unit_transducer import Labels
from wfst_tts.selection.units import HALVES
from wfst_tts.text.lattices.sentence_cutter import LONGEST_PIECE
from wfst_tts.voice.tables import Tables

if TYPE_CHECKING:
    import pynini


def any_units(tables: Tables, costs: Mapping[int | str, float]) -> "pynini.Fst":
    """One state that reads any units. A unit's own cost wins over its recording's, and infinity bans it."""
    weights = np.zeros(len(tables.units))
    for what, cost in sorted(costs.items(), key=lambda item: not isinstance(item[0], str)):
        if not cost > -math.inf:
            raise OptionError(f"the cost of {what!r} must be a number or infinity, not {cost}")
        weights[tables.units_of(what)] = cost
    allowed = np.flatnonzero(weights < np.inf)
    label = Labels(len(weights)).of_units(allowed)
    return to_pynini(to_fst(Machine.of(np.zeros(1), (0, 0, label, label, weights[allowed]))))


def these_units(tables: Tables, units: Iterable[int] | int | str, cost: float) -> "pynini.Fst":
    """Just these units in this order, or a recording's without the pauses at its ends.

    Sentences are searched one at a time, so each of a recording's sentences is accepted alone too, as is
    any stretch of a sentence that is long enough to be cut. Where the voice lacks a phone of the recording,
    any units may fill the gap.
    """
    numbers: Ints
    gaps = starts = ends = np.zeros(0, np.intp)
    if isinstance(units, str):
        numbers = tables.units_of(units)
        spoken = np.flatnonzero(tables.units.kind[numbers] // HALVES != PAUSE_ID)
        if not len(spoken):
            raise OptionError(f"the voice has kept no units of the recording {units!r}")
        numbers, words = numbers[spoken[0] : spoken[-1] + 1], tables.words
        inside_pause = tables.units.kind[numbers[:-1]] == HALVES * PAUSE_ID
        gaps = 1 + np.flatnonzero(~tables.units.continued[numbers[:-1]] & ~inside_pause)
        own = (words.entry != LOST) & (numbers[0] <= words.unit) & (words.unit <= numbers[-1])
        closes = words.ending >= Ending.STATEMENT
        closes |= np.bincount(sentence := closes.cumsum() - closes)[sentence] > LONGEST_PIECE
        starts = (words.unit - numbers[0])[own & np.roll(closes, 1) & (words.unit > numbers[0])]
        ends = (words.unit + words.halves - numbers[0])[own & closes]
    else:
        each = [units] if isinstance(units, int | np.integer) else units
        numbers = np.array([tables.units_of(unit)[0] for unit in each], int)
    state, label = np.arange(len(numbers)), Labels(len(tables.units)).of_units(numbers)
    final = np.full(len(numbers) + 1, np.inf)
    final[-1] = final[ends] = cost
    every = 1 + np.arange(len(tables.units))
    arcs = (
        (state, state + 1, label, label, 0.0),
        (0, starts + 1, label[starts], label[starts], 0.0),
        (gaps[:, None], gaps[:, None], every, every, 0.0),
    )
    return to_pynini(to_fst(Machine.of(final, *arcs)))
