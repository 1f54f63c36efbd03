"""A text's sentences spoken in turn, the first words of a long first one ahead of the rest."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pywrapfst

from wfst_tts.errors import Error
from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.options import Options
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.opening import continuing, settled, split_opening
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.units import HALVES
from wfst_tts.speech import Speech
from wfst_tts.synthesis import select, specify, synthesise
from wfst_tts.text.reader import Reader, TextOrPieces
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render
from wfst_tts.waveform.timings import Passage, timeline

_SEAM_SECONDS = 0.05  # a join changes no sample that lies further before it
_GROUP_ARCS = 80  # words and pauses, which take about as many milliseconds


class Turn(NamedTuple):
    """A sentence, and whether a listener is waiting for it to start."""

    sentence: Sentence
    first: bool


def turns(reader: Reader, text: TextOrPieces, options: Options) -> Iterator[Turn]:
    """An acceptor's choices are all made together, so none of its sentences is hurried."""
    for number, sentence in enumerate(reader.sentences(text, options)):
        yield Turn(sentence, number == 0 and not isinstance(text, pywrapfst.Fst))


def grouped(turns: Iterable[Turn]) -> Iterator[list[Turn]]:
    """A few at a time, and never more than is already being heard. Those before an error come first."""
    group: list[Turn] = []
    size = done = 0
    try:
        for turn in turns:
            group.append(turn)
            if (size := size + len(turn.sentence.arcs)) >= min(done, _GROUP_ARCS):
                yield group
                group, size, done = [], 0, done + size
    except Error:
        yield group
        raise
    yield group


def group_passages(voice: VoiceData, group: Sequence[Turn], options: Options) -> Iterator[Passage]:
    """What `passages` gives for each turn, a tenth sooner. Those before an error come first."""
    together = None
    if not any(turn.first for turn in group):
        with suppress(Error):
            together = synthesise(voice, [turn.sentence for turn in group], options)
    yield from together or (passage for turn in group for passage in passages(voice, turn, options))


def passages(
    voice: VoiceData, turn: Turn, options: Options, path: UnitPath | None = None
) -> Iterator[Passage]:
    """The sentence in one passage, or in two if it has an opening. A `path` replaces the search's."""
    database = voice.database
    if not (opened := _open(database, turn, options)):
        if path:
            yield render(voice, specify(database, turn.sentence, options), path, options)
        else:
            yield from synthesise(voice, [turn.sentence], options)
        return
    opening, begun, sentence = opened
    kept, seam = settled(opening), 0
    if not path or (path.units[:kept] == begun.units[:kept]).all():
        early = render(voice, opening, begun, options)
        margin = _SEAM_SECONDS * (options.sample_rate or voice.rate) / options.rate
        starts = early.edges[early.utterance.first_phones]
        if seam := max(int(np.searchsorted(starts, early.edges[kept // HALVES] - margin)) - 1, 0):
            yield replace(early, cost=0.0, part=range(seam))
    specification = continuing(opening, begun, specify(database, sentence, options))
    whole = render(voice, specification, path or select(database, specification, options), options)
    yield replace(whole, part=whole.part[seam:])


def specify_turn(database: UnitDatabase, turn: Turn, options: Options) -> Specification:
    """The specification whose shortest path `passages` speaks."""
    if not (opened := _open(database, turn, options)):
        return specify(database, turn.sentence, options)
    opening, begun, sentence = opened
    return continuing(opening, begun, specify(database, sentence, options))


def chunks(voice: VoiceData, spoken: Iterable[Passage], options: Options) -> Iterator[Speech]:
    """A chunk for each passage, timed from the start of the first."""
    finished = (_finished(voice, passage, options) for passage in spoken)
    return timeline(finished, options.sample_rate or voice.rate)


def voiced_chunks(
    voice: VoiceData,
    sentences: Iterable[tuple[str | None, Sentence]],
    others: Mapping[str, VoiceData],
    options: Options,
) -> Iterator[Speech]:
    """The chunks of sentences, some of which name one of the `others`, at one rate and on one clock."""
    rate = options.sample_rate or voice.rate
    for_others = replace(options, sample_rate=rate, constraint=None)  # its units are this voice's

    def spoken() -> Iterator[Passage]:
        for number, (name, sentence) in enumerate(sentences):
            speaker, how = (voice, options) if name is None else (others[name], for_others)
            for passage in passages(speaker, Turn(sentence, number == 0), how):
                yield _finished(speaker, passage, how)

    return timeline(spoken(), rate)


def _finished(voice: VoiceData, passage: Passage, options: Options) -> Passage:
    voice.database.warn_of_substitutes(passage.utterance)
    if options.ssml and any(word and word.style.bleep for word in passage.utterance.words):
        from wfst_tts.waveform.bleeps import bleeped

        return bleeped(passage, options.volume, options.sample_rate or voice.rate)
    return passage


def _open(
    database: UnitDatabase, turn: Turn, options: Options
) -> tuple[Specification, UnitPath, Sentence] | None:
    if not (turn.first and (split := split_opening(database, turn.sentence, options))):
        return None
    path = select(database, split[0], options)
    assert path
    return split[0], path, split[1]
