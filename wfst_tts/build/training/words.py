"""The table of a corpus's words, as the aligner found them."""

from collections.abc import Sequence
from itertools import accumulate

import numpy as np

from wfst_tts.build.alignment.aligner import Alignment
from wfst_tts.build.corpus.takes import AnalysedRecording
from wfst_tts.build.training.pauses import written_pauses
from wfst_tts.linguistic.lattice import Pause, Strength, Word
from wfst_tts.selection.intonation import rises
from wfst_tts.selection.recorded_words import LOST, Ending, RecordedWords, entry_of
from wfst_tts.selection.units import HALVES


def recorded_words(aligned: Sequence[tuple[AnalysedRecording, Alignment]]) -> RecordedWords:
    """For a voice that has a unit for each half-phone but the outer halves of each recording's pauses."""
    entries, rows, unit = {"": LOST}, [], 0
    for recording, alignment in aligned:
        words, written = alignment.words, written_pauses(recording, alignment)
        first = [
            *accumulate((HALVES * len(word.phones if word else "_") for word in words), initial=unit - 1)
        ]
        said = [(at, word) for at, word in enumerate(words) if word]
        last = max(Ending.of(recording.sentence.sentence_type), Ending.STATEMENT)
        for number, (at, word) in enumerate(said):
            entry = entries.setdefault(entry_of(word), len(entries)) if word.text else LOST
            ending = last if at == said[-1][0] else _ending(word, written.get(number))
            rows.append((entry, first[at], ending, words[at + 1] is None))
        unit = first[-1] - 1
    columns = np.array(rows, np.int32).T.copy()
    return RecordedWords(
        list(entries), columns[0], columns[1], columns[2].astype(np.uint8), columns[3].astype(bool)
    )


def _ending(word: Word, pause: Pause | None) -> Ending:
    strength = pause.strength if pause and pause.strength else Strength.WEAK
    if not pause or strength < Strength.SENTENCE:
        return Ending.PUNCTUATION if strength > Strength.WEAK else Ending.NOTHING
    if rises(pause.tune):
        return Ending.QUESTION
    return Ending.OPEN_QUESTION if word.source and "?" in word.source.written else Ending.STATEMENT
