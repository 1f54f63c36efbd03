"""Checking that a voice's tables agree with one another, which their checksums cannot show."""

from collections.abc import Iterator
from dataclasses import astuple
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wfst_tts.hmm.forest import Forest
from wfst_tts.hmm.models import STATES, TREES, WINDOWS, Gaussians, Models
from wfst_tts.linguistic.contexts import MOST, PAUSE_ID, Column, Inventory
from wfst_tts.linguistic.lattice import Strength
from wfst_tts.runtime.arrays import Bools, Ints
from wfst_tts.selection.candidates import Shortlists
from wfst_tts.selection.codebooks import MOST_CODES, places
from wfst_tts.selection.preselection import PROSODY_QUESTIONS
from wfst_tts.selection.recorded_words import LOST, Ending
from wfst_tts.selection.units import (
    CEPSTRA,
    CONTEXT_FEATURES,
    FEATURES,
    FRAME,
    HALVES,
    LOG_F0,
    complete_phones,
)
from wfst_tts.voice.tables import MOST_PHONES, RATES, Recordings, Tables

# A part's name, the part, its shape with None for any length, and the least and most of its values.
_Rule = tuple[str, NDArray[Any], tuple[int | None, ...], float, float]

_LARGE = 1e5
_SMALL = 1e-9
_LOG_F0 = 0, 8
_MOST_HOURS = 1000
_LONGEST_UNIT_SECONDS = 120
_LONGEST_STATE_FRAMES = 30_000
_LONGEST_PAUSE_SECONDS = 30
_MOST_QUESTIONS = 20_000
_MOST_ENTRIES = 2_000_000  # so that the index can hold three in one number
_MOST_CEPSTRA = 64


def validate(tables: Tables) -> None:
    """Raise ValueError if speaking would read outside an array, never end, or meet an absurd number."""
    validate_recorded(tables)
    _check(_codebooks(tables))


def validate_recorded(tables: Tables) -> None:
    """Validate all but the codebooks, which can be trained again from the rest."""
    _check(_rules(tables))


def _check(rules: Iterator[_Rule]) -> None:
    for name, array, shape, least, most in rules:
        if array.ndim != len(shape) or any(
            n not in (None, m) for n, m in zip(shape, array.shape, strict=True)
        ):
            raise ValueError(f"{name} has the wrong shape, {array.shape}")
        values = _extremes(array) if array.size else array
        if not all(least <= value <= most for value in values.ravel().tolist()):
            raise ValueError(f"{name} has values out of range")


def _extremes(array: NDArray[Any]) -> NDArray[Any]:
    """The least and the greatest value, or NaN if there is one."""
    if array.dtype != np.float16:
        return np.array([array.min(), array.max()])
    # numpy compares half precision very slowly, and within each sign its bits are in order.
    bits = array.view(np.uint16)
    return np.array([bits.min(), bits.max(), array.view(np.int16).max()]).astype(np.uint16).view(np.float16)


def _rules(tables: Tables) -> Iterator[_Rule]:
    """Each is made only once those before it have passed."""
    yield from _recordings(tables.recordings)
    units, questions, recordings = tables.units, tables.questions, tables.recordings
    phones, count = 1 + len(tables.language.features), units.kind.size
    yield "the number of phones", np.array(phones), (), 2, 1 + MOST_PHONES
    yield "units.kind", units.kind, (count,), 0, HALVES * phones - 1
    yield "units.start", units.start, (count,), 0, recordings.first[-1]
    yield "units.length", units.length, (count,), 0, _LONGEST_UNIT_SECONDS * recordings.rate
    yield "the units' ends", units.start + units.length, (count,), 0, recordings.first[-1]
    yield "units.continued", units.continued, (count,), 0, 1
    yield "the last unit's link", units.continued[-1:], (1,), 0, 0
    yield "units.features", units.features, (count, FEATURES), -128, 127
    yield "units.context_features", units.context_features, (count, CONTEXT_FEATURES), 0, 255
    yield "units.penalty", units.penalty, (count,), 0, np.inf
    yield "units.splicing", units.splicing, (count, 2), 0, _LARGE
    whole = complete_phones(units.kind[units.usable], phones)
    yield "the number of phones with units", np.array(whole.sum() * whole[PAUSE_ID]), (), 2, phones
    yield from _words(tables)

    yield "pause_seconds", tables.pause_seconds, (len(Strength),), 0, _LONGEST_PAUSE_SECONDS
    yield "scale.mean", tables.scale.mean, (FEATURES,), -_LARGE, _LARGE
    yield "the mean F0", tables.scale.mean[LOG_F0], (), *_LOG_F0
    yield "scale.deviation", tables.scale.deviation, (FEATURES,), _SMALL, _LARGE
    yield "precisions.target", tables.precisions.target, (FEATURES,), 0, _LARGE
    yield "precisions.join", tables.precisions.join, (FRAME,), 0, _LARGE
    yield "weights", np.array([*astuple(tables.weights), tables.mean_cost], float), (None,), 0, _LARGE

    asked = questions.column.size
    yield "the number of questions", np.array(asked), (), 1, _MOST_QUESTIONS
    yield "questions.column", questions.column, (asked,), 0, len(Column) - 1
    yield "questions.yes", questions.yes, (asked, max(phones, MOST + 1)), 0, 1
    lists = tables.clusters.shortlists
    yield from _shortlists("clusters", lists, HALVES * phones, asked, count)
    yield "clusters.means", tables.clusters.means, (len(lists.first) - 1, FEATURES), -128, 127
    yield from _shortlists(
        "preselection", tables.preselection, HALVES * phones, asked + PROSODY_QUESTIONS, count
    )
    yield from _models(tables.models, asked)
    inputs = asked
    for name, outputs in (("first", None), ("second", None), ("third", HALVES * FEATURES)):
        layer = getattr(tables.predictor, name)
        yield f"predictor.{name}", layer, (inputs + 1, outputs), -_LARGE, _LARGE
        inputs = layer.shape[1]


def _words(tables: Tables) -> Iterator[_Rule]:
    words, units, count = tables.words, tables.units, tables.words.entry.size
    yield "the number of entries", np.array(len(words.entries)), (), 1, _MOST_ENTRIES
    yield "words.entry", words.entry, (count,), 0, len(words.entries) - 1
    yield "words.unit", words.unit, (count,), 0, len(units)
    yield "words.ending", words.ending, (count,), 0, max(Ending)
    yield "words.paused", words.paused, (count,), 0, 1
    yield "the last word's ending", words.ending[-1:], (None,), Ending.STATEMENT, max(Ending)
    kept = words.entry != LOST
    first, end = (each[kept] for each in words.spans())
    yield "the words' units", np.append(first, end), (None,), 0, len(units)
    inventory = Inventory(tables.language.phones())
    spelt = [entry.partition("\t")[2].split(" ") for entry in words.entries]
    ids = {
        symbol: inventory.ids.get(inventory.phones.split(symbol)[0], -1) for symbol in {*chain(*spelt[1:])}
    }
    phones = np.array([ids.get(symbol, -1) for symbol in chain(*spelt)])
    lengths = words.halves[kept] // HALVES
    place = np.arange(lengths.sum()) - (lengths.cumsum() - lengths).repeat(lengths)
    starts = np.cumsum([0, *map(len, spelt)])[words.entry[kept]].repeat(lengths)
    kinds = units.kind[words.unit[kept].repeat(lengths) + HALVES * place]
    yield "the words' phones", kinds == HALVES * phones[starts + place], (None,), 1, 1


def _codebooks(tables: Tables) -> Iterator[_Rule]:
    codes, first, count = tables.codebooks.codes, tables.codebooks.first, len(tables.units)
    yield "codebooks.first", first, (len(tables.language.features) + 3,), 0, np.inf
    yield "the first code", first[0], (), 0, 0
    sizes = first[1:].astype(np.int64) - first[:-1].astype(np.int64)
    yield "the number of codes", sizes, (None,), 0, MOST_CODES
    yield "the size of the concatenation tables", (sizes**2).sum(), (), 1, 2 * MOST_CODES**2
    yield "codebooks.codes", codes, (count, 2), 0, first[-1] - 1
    place = np.repeat(np.arange(len(sizes), dtype=np.uint16), sizes)
    yield "the places of the codes", place.take(codes) == places(tables.units.kind), (count, 2), 1, 1


def _recordings(recordings: Recordings) -> Iterator[_Rule]:
    count = len(recordings.names)
    yield "the sample rate", np.array(float(recordings.rate)), (), *RATES
    yield "the number of transcripts", np.array(len(recordings.texts)), (), max(count, 1), count
    yield "recordings.first", recordings.first, (count + 1,), 0, _MOST_HOURS * 3600 * recordings.rate
    yield "the recordings' start", recordings.first[0], (), 0, 0
    yield "the recordings' lengths", np.diff(recordings.first.astype(np.int64)), (count,), 0, np.inf
    yield "recordings.mark_steps", recordings.mark_steps, (None,), 0, recordings.first[-1]


def _forest(name: str, forest: Forest, trees: int, questions: int) -> Iterator[_Rule]:
    nodes = forest.question.size
    yield f"{name}.forest.questions", forest.question, (nodes,), 0, questions - 1
    yield f"{name}.forest.roots", forest.roots, (trees,), -nodes - trees, nodes - 1
    yield f"{name}.forest.children", forest.children, (nodes, 2), -nodes - trees, nodes - 1
    onward = (forest.children < 0) | (forest.children > np.arange(nodes)[:, None])
    yield f"the order of the nodes of {name}", onward, (nodes, 2), 1, 1


def _shortlists(name: str, lists: Shortlists, kinds: int, questions: int, units: int) -> Iterator[_Rule]:
    yield from _forest(name, lists.forest, kinds, questions)
    yield f"{name}.members", lists.members, (None,), 0, units - 1
    yield f"the size of {name}", np.array(len(lists.members)), (), 1, np.inf
    yield f"{name}.first", lists.first, (len(lists.forest.question) + kinds + 1,), 0, len(lists.members)


def _models(models: Models, questions: int) -> Iterator[_Rule]:
    yield from _forest("models", models.forest, TREES, questions)
    spectra, _, cepstra = models.spectrum.means.shape
    pitches = models.voicing.size
    durations = len(models.forest.question) + TREES - spectra - pitches
    yield "the number of cepstra", np.array(cepstra), (), CEPSTRA, _MOST_CEPSTRA
    yield from _gaussians("spectrum", models.spectrum, (spectra, WINDOWS, cepstra), -_LARGE, _LARGE)
    yield from _gaussians("log_f0", models.log_f0, (pitches, WINDOWS, 1), -_LOG_F0[1], _LOG_F0[1])
    yield from _gaussians("duration", models.duration, (durations, STATES), 0, _LONGEST_STATE_FRAMES)
    yield from _gaussians("global_variance", models.global_variance, (cepstra + 1,), 0, _LARGE)
    yield "the phones' durations", models.duration.means.sum(axis=1), (durations,), _SMALL, np.inf
    yield "the streams of models.forest", _keeps_to_streams(models.forest, spectra, pitches), (None,), 1, 1
    yield "models.voicing", models.voicing, (pitches,), 0, 1
    yield "models.aperiodicity", models.aperiodicity, (spectra, None), 0, 1


def _keeps_to_streams(forest: Forest, spectra: int, pitches: int) -> Bools:
    """For each node and root, whether it leads only to leaves of its own stream: spectrum, F0 or duration."""
    leftmost = forest.children[:, 0].astype(np.intp)
    while (inner := leftmost >= 0).any():
        leftmost[inner] = leftmost[leftmost[inner]]

    def stream(links: Ints) -> Ints:
        leaves = links.astype(np.intp)
        leaves[links >= 0] = leftmost[links[links >= 0]]
        return np.searchsorted([spectra, spectra + pitches], ~leaves, side="right")

    no, yes = stream(forest.children).T
    return np.append(no == yes, stream(forest.roots) == np.arange(TREES) // STATES)


def _gaussians(
    name: str, model: Gaussians, shape: tuple[int, ...], least: float, most: float
) -> Iterator[_Rule]:
    yield f"models.{name}.means", model.means, shape, least, most
    yield f"models.{name}.deviations", model.deviations, shape, _SMALL, _LARGE
