"""The search handed to other programs: a text's target going out, and a path of units coming back."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import groupby

import numpy as np
import pynini
import pywrapfst

from wfst_tts.errors import TextError
from wfst_tts.fst.layout import from_fst, paths, to_pynini
from wfst_tts.linguistic.contexts import PAUSE_ID
from wfst_tts.linguistic.lattice import Pause, Sentence, SentenceType, Token, Word
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Ints
from wfst_tts.selection import search
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.matching import matching_tokens
from wfst_tts.selection.prediction import predict
from wfst_tts.selection.search import UnitPath
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.stretches import with_stretches
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import specify, specify_strings
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render
from wfst_tts.waveform.timings import Passage

_PAUSE = Pause(0.25)  # for a pause that the path has and no text asks for


def text_target(database: UnitDatabase, sentences: Iterable[Sentence], options: Options) -> pynini.Fst:
    """Target ∘ Clusters for the sentences in turn, with their targets numbered through.

    The best cost of each sentence is taken off at its end, and given back at the end of all. So each is
    summed from zero, as when it is spoken, and rounding cannot make a close call fall the other way.
    """
    whole, targets, total = pynini.Fst(), 0, 0.0
    for sentence in sentences:
        specification = specify(database, sentence, options)
        if not specification.prediction or not specification.candidates:
            continue
        database.warn_of_substitutes(specification.utterance)
        prediction, codebooks = specification.prediction, database.tables.codebooks
        target = search.target_transducer(prediction.targets, specification.candidates, codebooks, targets)
        cost = _summed_in_order(search.compose(target, database.transducer))
        part = to_pynini(target) + pynini.accep("", weight=-cost)
        whole = whole.concat(part) if targets else part
        targets, total = targets + len(prediction.targets), total + cost
    if not targets:
        raise TextError("the text has no words")
    return whole.concat(pynini.accep("", weight=total)).arcsort("olabel")


def _summed_in_order(lattice: pywrapfst.Fst) -> float:
    """The best path's cost, to the last bit as OpenFst adds it up."""
    best = from_fst(pywrapfst.shortestpath(lattice))
    return sum(float(best.weight[arcs].cumsum()[-1]) for _, arcs in paths(best))


def read_path(fst: pywrapfst.Fst, database: UnitDatabase) -> UnitPath:
    """The best path of a machine whose output is units, which must make whole phones between pauses."""
    if not isinstance(fst, pywrapfst.Fst):
        raise TextError(f"a path must be an FST, not a {type(fst).__name__}")
    if fst.arc_type() != "standard":
        raise TextError(f"the path has {fst.arc_type()} arcs; it needs standard (tropical) ones")
    if fst.start() < 0 or not (found := search.unit_path(pywrapfst.shortestpath(fst), database.labels)):
        raise TextError("the path is empty; compose the target with the units.fst of the same voice")
    units = found.units
    if len(units) >= 2 * HALVES and units.min() >= 0 and units.max() < len(database.tables.units):
        halves = np.concatenate([[0], database.tables.units.kind[units], [1]]) + HALVES * PAUSE_ID
        phones, half = np.divmod(halves[: len(halves) // HALVES * HALVES].reshape(-1, HALVES), HALVES)
        pause = phones[:, 0] == PAUSE_ID
        whole = phones.size == len(halves) and (half == (0, 1)).all() and (phones[:, 0] == phones[:, 1]).all()
        if whole and not (pause[1:] & pause[:-1]).any():
            return found
    raise TextError(
        "the path's output is not a string of this voice's units; was it made with another voice?"
    )


def bare_passage(voice: VoiceData, path: UnitPath, options: Options) -> Passage:
    """A path with no text: it has no words, and each unit's target is the mean of its own cluster."""
    names = voice.database.inventory.names
    tokens: list[Token] = [
        _PAUSE if pause else Word("", tuple(names[phone] for phone in phones))
        for pause, phones in groupby(_phones(voice.database, path.units), lambda phone: phone == PAUSE_ID)
    ]
    utterance, clusters = Utterance.of(tokens, SentenceType.STATEMENT), voice.tables.clusters
    leaf = np.zeros(len(voice.tables.units), np.intp)
    leaf[clusters.shortlists.members] = np.repeat(
        np.arange(len(clusters.means)), np.diff(clusters.shortlists.first)
    )
    prediction = predict(voice.database, voice.database.targets(utterance), "clusters")
    prediction = replace(prediction, features=clusters.means[leaf[path.units]].astype(np.float32))
    return render(voice, Specification(utterance, prediction), path, options)


def worded_passages(
    voice: VoiceData, path: UnitPath, sentences: Iterable[Sentence], options: Options
) -> Iterator[Passage]:
    """A path spoken as these sentences: in the wording that `say` chooses, or else in any that it fits."""
    database, units = voice.database, path.units
    for sentence in sentences:
        specification = specify(database, sentence, options)
        if not specification.prediction:
            yield render(voice, specification, None, options)
            continue
        kinds = specification.prediction.targets.kind
        if not np.array_equal(database.tables.units.kind[units[: len(kinds)]], kinds):
            offered = with_stretches(sentence, database.word_index)
            tokens = matching_tokens(database, offered, _phones(database, units), _PAUSE)
            if tokens is None:
                words = " ".join(word.text for word in specification.utterance.words if word)
                raise TextError(f"the path does not say {words[:80]!r}; give the text that it was made from")
            [specification] = specify_strings(
                database, [Utterance.of(tokens, sentence.sentence_type)], options
            )
            assert specification.prediction
            kinds = specification.prediction.targets.kind
        yield render(voice, specification, UnitPath(np.arange(len(kinds)), units[: len(kinds)], 0.0), options)
        units = units[len(kinds) :]
    if len(units):
        raise TextError("the path goes on after the text has ended; give the text that it was made from")


def _phones(database: UnitDatabase, units: Ints) -> list[int]:
    """The phones after the first pause, the last pause among them."""
    return (database.tables.units.kind[units[1::HALVES]] // HALVES).tolist()
