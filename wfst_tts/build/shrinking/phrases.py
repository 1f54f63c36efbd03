"""Which units hold a domain's recorded phrases, and so are to be kept whole."""

from collections.abc import Sequence
from itertools import groupby, pairwise

import numpy as np

from wfst_tts.linguistic.lattice import Sentence, Word
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Floats, Ints
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.recorded_words import EDGE, LOST
from wfst_tts.synthesis import select, specify

_SPOKEN = 500  # sentences at most
_OFTEN = 0.005  # the share of them in which a word from any other recording must be played


def phrase_worth(database: UnitDatabase, sentences: Sequence[Sentence]) -> Floats:
    """(units,) above 0 for the domain's own recorded sentences, and for other takes that it often plays.

    It is the same for all the units of one such sentence or word, and higher for one that is played more.
    """
    worth, index = np.zeros(len(database.tables.units)), database.word_index
    if not sentences or not len(index.entry):
        return worth
    spoken = sentences[:: len(sentences) // _SPOKEN + 1]
    plays, (first, end) = _plays(database, spoken), index.words.spans()
    by_word = np.where(plays > _OFTEN * len(spoken), plays, 0.0)
    pairs = {
        pair
        for sentence in sentences
        for words in [[token.text for token in sentence.first_choice() if isinstance(token, Word)]]
        for pair in pairwise([EDGE, *(index.spellings.get(word, LOST) for word in words), EDGE])
    }
    vocabulary = {spelling for spelling, _ in pairs} - {LOST}
    for _, group in groupby(range(len(plays)), key=index.opens.cumsum().__getitem__):
        rows = list(group)
        said = index.spelling[rows].tolist()
        # Where two long lists meet, the sentences have only some of the pairs.
        if vocabulary.issuperset(said) and 2 * sum(p in pairs for p in pairwise([EDGE, *said, EDGE])) > len(
            rows
        ):
            by_word[rows] = 1 + plays[rows].mean()
    for row in by_word.nonzero()[0].tolist():
        worth[first[row] : end[row]] = by_word[row]
    return worth


def _plays(database: UnitDatabase, sentences: Sequence[Sentence]) -> Ints:
    """How many of the sentences play some of each recorded word, as a recorded word."""
    words, options = database.tables.words, Options()
    rows = database.word_index.entry.nonzero()[0]
    plays, starts = np.zeros(len(words.entry), int), words.spans()[0][rows]
    for sentence in sentences:
        specification = specify(database, sentence, options)
        if specification.recorded and (path := select(database, specification, options)):
            units = path.units[specification.recorded.cost_of(path.units) < np.inf]
            plays[rows[starts.searchsorted(units, side="right") - 1]] += 1
    return plays
