"""The formula, from a sentence's lattice to its waveform:

words ∘ Lexicon ∘ Context ∘ Clusters ∘ Units ─▶ shortest path ─▶ waveform

Text analysis has applied the lexicon by now: a `Sentence` is a lattice of pronounced words.
"""

from collections.abc import Sequence

from wfst_tts.linguistic.lattice import Sentence
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.selection.constraints import Constraint
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.prediction import intoned, predict
from wfst_tts.selection.preselection import preselect
from wfst_tts.selection.search import UnitPath, best_path, compose, target_transducer
from wfst_tts.selection.specification import Specification
from wfst_tts.selection.stretches import with_stretches
from wfst_tts.selection.word_candidates import word_candidates
from wfst_tts.selection.wording import choose_wording
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.rendering import render
from wfst_tts.waveform.timings import Passage


def synthesise(voice: VoiceData, sentences: Sequence[Sentence], options: Options) -> list[Passage]:
    """Each stage takes all the sentences in turn, while its code and tables are in the processor's cache."""
    specifications = [specify(voice.database, sentence, options) for sentence in sentences]
    paths = [select(voice.database, specification, options) for specification in specifications]
    return [render(voice, each, path, options) for each, path in zip(specifications, paths, strict=True)]


def specify(database: UnitDatabase, sentence: Sentence, options: Options) -> Specification:
    """Context ∘ Clusters: one wording, its half-phones in context, and each one's candidates and costs."""
    constraint = Constraint.of(options.constraint, database.labels)
    sentence = with_stretches(sentence, database.word_index)
    utterance = Utterance.of(choose_wording(database, sentence, constraint), sentence.sentence_type)
    return specify_string(database, utterance, options, constraint)


def specify_string(
    database: UnitDatabase, utterance: Utterance, options: Options, constraint: Constraint | None = None
) -> Specification:
    """The targets of one wording, with the candidates of the trees and those of recorded words."""
    if options.method == "hmm" or not any(utterance.words):
        return Specification(utterance)
    prediction = predict(database, database.targets(utterance), options.target_costs)
    prediction = intoned(database, prediction, utterance)
    candidates = preselect(database, prediction, constraint)
    recorded = (
        word_candidates(database, utterance, prediction) if options.target_costs != "clusters" else None
    )
    return Specification(
        utterance, prediction, candidates + recorded if recorded else candidates, constraint, recorded
    )


def select(database: UnitDatabase, specification: Specification, options: Options) -> UnitPath | None:
    """One composition with Units, and one shortest path."""
    prediction, candidates = specification.prediction, specification.candidates
    constraint = specification.constraint
    if not prediction or not candidates:
        return None
    if options.decoder == "beam":
        return database.beam_decoder.decode(prediction.targets, prediction.features, options.beam_width)
    target = target_transducer(prediction.targets, candidates, database.tables.codebooks)
    lattice = compose(target, database.transducer, constraint, specification.utterance.half_phone_word)
    return best_path(lattice, database.labels, constraint)
