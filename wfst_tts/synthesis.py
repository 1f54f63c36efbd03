"""The formula, from a sentence's lattice to its waveform:

words ∘ Lexicon ∘ Context ∘ Clusters ∘ Units ─▶ shortest path ─▶ waveform

Text analysis has applied the lexicon by now: a `Sentence` is a lattice of pronounced words.
"""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import slices
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import intoned, predict
from wfst_tts.selection.preselection import preselect, widened
from wfst_tts.selection.search import UnitPath, best_paths, compose, target_transducer
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.stretches import with_stretches
from wfst_tts.selection.word_candidates import word_candidates
from wfst_tts.selection.wording import choose_wording
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render_each
from wfst_tts.waveform.timings import Passage


def synthesise(voice: VoiceData, sentences: Sequence[Sentence], options: Options) -> list[Passage]:
    """Each stage takes all the sentences at once. A sentence comes out the same whatever is beside it."""
    specifications = specify_each(voice.database, sentences, options)
    paths = select_each(voice.database, specifications, options)
    return render_each(voice, specifications, paths, options)


def specify(database: UnitDatabase, sentence: Sentence, options: Options) -> Specification:
    return specify_each(database, [sentence], options)[0]


def specify_each(
    database: UnitDatabase, sentences: Sequence[Sentence], options: Options
) -> list[Specification]:
    """Context ∘ Clusters: one wording, its half-phones in context, and each one's candidates and costs."""
    constraint = Constraint.of(options.constraint, database.labels)
    offered = [with_stretches(sentence, database.word_index) for sentence in sentences]
    utterances = [
        Utterance.of(choose_wording(database, one, constraint), one.sentence_type) for one in offered
    ]
    needs_units = [options.method != "hmm" and any(one.words) for one in utterances]
    found = specify_strings(database, list(compress(utterances, needs_units)), options, constraint)
    return [
        next(found) if needs else Specification(one)
        for one, needs in zip(utterances, needs_units, strict=True)
    ]


def specify_strings(
    database: UnitDatabase,
    utterances: Sequence[Utterance],
    options: Options,
    constraint: Constraint | None = None,
) -> Iterator[Specification]:
    """The targets of each wording, with the candidates of the trees and those of recorded words."""
    together = predict(database, database.targets(*utterances), options.target_costs)
    predictions = [intoned(database, *each) for each in zip(together.strings(), utterances, strict=True)]
    together = replace(together, features=np.concatenate([each.features for each in predictions]))
    preselected, places = preselect(database, together), slices(together.targets.sizes)
    for utterance, prediction, at in zip(utterances, predictions, places, strict=True):
        candidates = widened(database, prediction, preselected[at], constraint)
        recorded = word_candidates(database, utterance, prediction) if prediction.clusters is None else None
        candidates = candidates + recorded if recorded else candidates
        yield Specification(utterance, prediction, candidates, constraint, recorded)


def select(database: UnitDatabase, specification: Specification, options: Options) -> UnitPath | None:
    return select_each(database, [specification], options)[0]


def select_each(
    database: UnitDatabase, specifications: Sequence[Specification], options: Options
) -> list[UnitPath | None]:
    """For each that has targets, one composition with Units, and one shortest path."""
    searched = [(s, s.prediction, s.candidates) for s in specifications if s.prediction and s.candidates]
    if options.decoder == "beam":
        paths = [
            database.beam_decoder.decode(p.targets, p.features, options.beam_width) for _, p, _ in searched
        ]
    else:
        targets = [target_transducer(p.targets, found, database.tables.codebooks) for _, p, found in searched]
        lattices = (
            compose(target, database.transducer, each.constraint, each.utterance.half_phone_word)
            for target, (each, _, _) in zip(targets, searched, strict=True)
        )
        acyclic = not any(each.constraint for each in specifications)
        paths = best_paths(lattices, database.labels, acyclic)
    in_turn = iter(paths)
    return [next(in_turn) if each.prediction and each.candidates else None for each in specifications]
