"""Candidates by recorded word: the units of the takes that say a target word, to be played untouched.

A word that was said among other words than the target's seldom suits it better than half-phones do. So
only recorded stretches are offered, unless most of the sentence lies in them, as one of a recorded domain
does. Then every take of each word is, and the whole sentence can be played untouched.
"""

from dataclasses import fields

import numpy as np

from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.arrays import Bools, Ints, distinct, record
from wfst_tts.selection.candidates import Candidates
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import Prediction
from wfst_tts.selection.preselection import ruled_targets
from wfst_tts.selection.recorded_words import EDGE, LOST, Ending, WordIndex, entry_of
from wfst_tts.selection.units import HALVES
from wfst_tts.selection.weights import OTHER_NEIGHBOUR, RECORDED_SENTENCE, RECORDED_WORD

TAKES = 10  # of each word
FEWEST_WORDS = 3  # in a stretch of open text


@record
class _Wanted:
    """The utterance's words."""

    entry: Ints
    spelling: Ints  # (words + 2,) with EDGE at each end
    paused: Bools  # (words + 1,) whether there is a pause before each, and after the last
    first: Ints  # the target of its first half-phone
    halves: Ints
    endings: tuple[Ending, ...]


@record
class _Takes:
    """Recorded words that say the utterance's, one a row."""

    word: Ints  # in the utterance
    row: Ints  # among the recorded words
    stretch: Ints  # the same for takes that follow one another in both
    length: Ints  # of the stretch, in words
    opened: Bools  # whether the stretch starts both the utterance and a recorded sentence
    closed: Bools  # whether it ends both

    def __getitem__(self, rows: Ints | Bools) -> "_Takes":
        return _Takes(*(getattr(self, field.name)[rows] for field in fields(self)))


def word_candidates(
    database: UnitDatabase, utterance: Utterance, prediction: Prediction
) -> Candidates | None:
    """None if nothing of the utterance was recorded, as for most open text."""
    index = database.word_index
    spelling = [*(index.spellings.get(word.text, LOST) for word in utterance.words if word), EDGE, EDGE]
    count = len(spelling) - 2
    triples = (index.places(*spelling[at : at + 3]) for at in range(max(count - 2, 1)))
    found = [
        (at + step, rows + step)
        for at, rows in enumerate(triples)
        if len(rows) and LOST not in spelling[at : at + 3]
        for step in range(min(count, 3))
    ]
    if not found:
        return None
    if in_domain := index.in_domain(spelling[:count]):
        found = [(at, index.places(spelling[at])) for at in range(count) if spelling[at] != LOST]
    wanted = _wanted(index, utterance)
    takes = _takes(index, wanted, found)
    if (whole := takes.opened & takes.closed).any():
        return _sentences(database, wanted, takes[whole], prediction)

    ruled = np.zeros(len(prediction.targets), int)
    ruled[ruled_targets(prediction)] = 1
    # Where a tune is called for, only a domain's own way to end such a sentence may stand in for it.
    tuneless = np.add.reduceat(ruled, wanted.first)[takes.word] == 0
    fits = tuneless | takes.closed if in_domain else tuneless & (takes.length >= FEWEST_WORDS)
    takes = takes[fits & (index.words.paused[takes.row] | ~wanted.paused[takes.word + 1])]
    return _words(database, wanted, takes, prediction) if len(takes.row) else None


def _wanted(index: WordIndex, utterance: Utterance) -> _Wanted:
    """An emphatic word is never taken as it was recorded."""
    places, words = zip(*((at, word) for at, word in enumerate(utterance.words) if word), strict=True)
    return _Wanted(
        np.array(
            [LOST if word.style.emphasis else index.entries.get(entry_of(word), LOST) for word in words]
        ),
        np.array([EDGE, *(index.spellings.get(word.text, LOST) for word in words), EDGE]),
        np.array([True, *(utterance.words[at + 1] is None for at in places)]),
        np.array([HALVES * utterance.first_phones[at] - 1 for at in places]),
        np.array([HALVES * len(word.phones) for word in words]),
        Ending.of(utterance.sentence_type).answered_by,
    )


def _takes(index: WordIndex, wanted: _Wanted, found: list[tuple[int, Ints]]) -> _Takes:
    """Of the rows `found` for each word, those with its phones. Only a like ending may end the sentence."""
    count = len(wanted.entry)
    # In this order, the takes of a stretch are next to one another.
    keys = distinct(np.concatenate([(rows.astype(np.int64) - at) * count + at for at, rows in found]))
    shift, word = np.divmod(keys, count)
    row, last = shift + word, word == count - 1
    ending = index.words.ending[row]
    fits = np.where(last, (ending[:, None] == wanted.endings).any(axis=1), ending != Ending.QUESTION)
    fits &= (index.entry[row] == wanted.entry[word]) & (wanted.entry[word] != LOST)
    word, row, last = word[fits], row[fits], last[fits]
    starts = index.opens[row] | (index.words.after_pause[row] != wanted.paused[word])
    starts[1:] |= (row[1:] != row[:-1] + 1) | (word[1:] != word[:-1] + 1)
    stretch = starts.cumsum()
    opened, closed = (
        np.bincount(stretch, end)[stretch] > 0 for end in ((word == 0) & index.opens[row], last)
    )
    return _Takes(word, row, stretch, np.bincount(stretch)[stretch], opened, closed)


def _sentences(database: UnitDatabase, wanted: _Wanted, takes: _Takes, prediction: Prediction) -> Candidates:
    """Takes of the whole sentence. All the units of one cost the same, so that the search keeps to it."""
    column = distinct(takes.stretch).searchsorted(takes.stretch)
    found, _ = _laid_out(database, wanted, takes, column, prediction)
    offered = found.costs < np.inf
    mean = np.where(offered, found.costs, 0).sum(axis=0) / offered.sum(axis=0, dtype=np.float32)
    return Candidates(found.units, np.where(offered, RECORDED_SENTENCE * mean, np.inf))


def _words(database: UnitDatabase, wanted: _Wanted, takes: _Takes, prediction: Prediction) -> Candidates:
    """Each word's takes whose neighbours are most like its own, and then whose stretches are longest."""
    index, word, row = database.word_index, takes.word, takes.row
    before = (index.before[row] != wanted.spelling[word]) | (
        index.words.after_pause[row] != wanted.paused[word]
    )
    after = (index.after[row] != wanted.spelling[word + 2]) | (
        index.words.paused[row] != wanted.paused[word + 1]
    )
    unlike = before.astype(np.float32) + after
    order = np.lexsort([-takes.length, unlike, word])
    column = np.arange(len(order)) - word[order].searchsorted(word[order])
    best = order[column < TAKES]
    found, take = _laid_out(database, wanted, takes[best], column[column < TAKES], prediction)
    return Candidates(found.units, RECORDED_WORD * found.costs + OTHER_NEIGHBOUR * unlike[best][take])


def _laid_out(
    database: UnitDatabase, wanted: _Wanted, takes: _Takes, column: Ints, prediction: Prediction
) -> tuple[Candidates, Ints]:
    """Each take's units in its column, at their ordinary target costs, and the take in each place."""
    words, word, row = database.tables.words, takes.word, takes.row
    before = words.after_pause[row] & wanted.paused[word]
    sizes = wanted.halves[word] + before + (words.paused[row] & wanted.paused[word + 1])
    take = np.arange(len(row)).repeat(sizes)
    offset = np.arange(len(take)) - (sizes.cumsum() - sizes + before)[take]
    at = wanted.first[word][take] + offset, column[take]
    units, owner = np.zeros((2, len(prediction.targets), column.max() + 1), np.int32)
    units[at], owner[at] = words.unit[row][take] + offset, take
    costs = np.full(units.shape, np.inf, np.float32)
    costs[at] = database.costs.target(units, prediction.features, prediction.targets.context_features)[at]
    return Candidates(units, costs), owner
