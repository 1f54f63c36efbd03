"""How much of a domain a voice has recorded, and where it says the domain worst."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import pairwise
from statistics import median

import numpy as np
import pywrapfst

from wfst_tts.build.prompts.candidates import candidates, readable, warn_of_unreadable
from wfst_tts.build.prompts.needs import PlacedWord, placed_words
from wfst_tts.build.prompts.recorded import voice_utterances
from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Strength, Tune
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.options import Options
from wfst_tts.runtime.arrays import Ints
from wfst_tts.runtime.pool import Pool
from wfst_tts.selection.database import UnitDatabase
from wfst_tts.selection.recorded_words import LOST
from wfst_tts.selection.units import HALVES
from wfst_tts.synthesis import synthesise
from wfst_tts.text.domains.sentences import DomainSentences
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.prosody.tunes import ENDINGS, Tunes
from wfst_tts.voice.storage import VoiceData
from wfst_tts.waveform.timings import timeline

_SPOKEN = 300  # sentences of a sample, and as many again of those that have all of an acceptor
_WORST = 10


@dataclass(frozen=True)
class Join:
    """A join in a sentence, between units of two recordings. `seconds` is its time in `say`'s output."""

    cost: float
    seconds: float
    words: str  # the one that it is in, or the two that it parts
    units: tuple[int, int]
    recordings: tuple[str, str]


@dataclass(frozen=True)
class ScoredSentence:
    text: str
    cost: float  # target and join costs, for a half-phone
    words: int
    whole_words: int
    joins: int
    worst_join: Join | None


@dataclass(frozen=True)
class Coverage:
    """The lists of words have the commonest first. The share and the median are of the spoken sample."""

    words: int  # distinct
    missing_words: list[str]
    missing_places: dict[str, list[str]]  # of the words that are recorded only elsewhere in a phrase
    missing_phones: list[str]
    sentences_spoken: int
    whole_word_share: float
    median_joins: float
    worst_sentences: list[ScoredSentence]


def measure_coverage(
    domain: str | pywrapfst.Fst, voice: VoiceData, front_end: FrontEnd, progress: bool = False
) -> Coverage:
    """Every word of the domain is looked up, and a sample of its sentences is spoken."""
    if isinstance(domain, str):
        every = candidates(domain, front_end)
        sample = _spread(every)
    else:
        sentences = DomainSentences(domain, front_end.normalizer)
        every, sample = sentences.cover(), sentences.sample(_SPOKEN)
    tried = list(dict.fromkeys([*sample, *_spread(every)]))
    found = readable(offered := dict.fromkeys([*every, *sample]), front_end)
    if not (sample := [text for text in sample if text in found]):
        raise TextError("the domain has no readable sentence; see that the voice is of its language")
    warn_of_unreadable(offered, found)
    tried = [text for text in tried if text in found]
    each = (_spoken(voice, front_end, text) for text in tried)
    spoken = {said.text: said for said in Pool(1, progress).watch(each, "Speaking", len(tried))}

    wanted = Counter(word for utterance in found.values() for word in placed_words(utterance) if word)
    missing, misplaced = _lacking(wanted, voice, front_end)
    phones = {front_end.phones.split(symbol)[0] for each in found.values() for symbol in each.phones}
    return Coverage(
        len({word.text for word in wanted}),
        missing,
        misplaced,
        sorted(phones.intersection(voice.database.missing_phones)),
        len(sample),
        sum(spoken[text].whole_words for text in sample) / sum(spoken[text].words for text in sample),
        median(spoken[text].joins for text in sample),
        _worst(spoken.values()),
    )


def _lacking(
    wanted: Counter[PlacedWord], voice: VoiceData, front_end: FrontEnd
) -> tuple[list[str], dict[str, list[str]]]:
    """The words that the voice has no take of, and the places in which it has none of the others."""
    recorded = voice_utterances(voice, front_end).values()
    held = {word for utterance in recorded for word in placed_words(utterance) if word}
    if len((index := voice.database.word_index).entry):  # which knows what excluding and shrinking have left
        spellings = {
            text.lower() for text, number in index.spellings.items() if text and len(index.places(number))
        }
    else:
        spellings = {word.text for word in held}
    tunes = Tunes(front_end.pack)
    endings = {tunes.pause(Strength.SENTENCE, kind).tune: name for kind, name in reversed(ENDINGS.items())}
    places: dict[str, dict[str, None]] = {}
    for word, _ in wanted.most_common():
        if word not in held or word.text not in spellings:
            places.setdefault(word.text, {})[_place(word, endings)] = None
    misplaced = {text: list(lacking) for text, lacking in places.items() if text in spellings}
    return [text for text in places if text not in spellings], misplaced


def _worst(spoken: Iterable[ScoredSentence]) -> list[ScoredSentence]:
    """Of those that share their worst join, only the worst."""
    found: dict[tuple[int, int], ScoredSentence] = {}
    for each in sorted(spoken, key=lambda each: -each.cost):
        if each.worst_join:
            found.setdefault(each.worst_join.units, each)
    return list(found.values())[:_WORST]


def _spread(texts: Sequence[str]) -> list[str]:
    return list(texts[:: (len(texts) - 1) // _SPOKEN + 1 or 1])


def _place(word: PlacedWord, endings: dict[Tune | None, str]) -> str:
    parts = {None: [], True: ["first word"], False: ["after a comma"]}[word.starts_sentence]
    if word.boundary and word.boundary.ends_sentence:
        parts.append(f"{endings.get(word.boundary.tune, 'sentence')}'s last word")
    elif word.boundary:
        parts.append("before a comma")
    return " and ".join(parts) or "inside a phrase"


def _spoken(voice: VoiceData, front_end: FrontEnd, text: str) -> ScoredSentence:
    passages = synthesise(voice, list(front_end.sentences(text)), Options())
    joins: list[Join] = []
    whole: list[bool] = []
    for passage, speech in zip(passages, timeline(passages, voice.rate), strict=True):
        utterance, units = passage.utterance, np.array([each.unit for each in speech.units], int)
        whole += _whole_words(voice.database, utterance, units)
        for at, (before, after) in enumerate(pairwise(speech.units)):
            beside = dict.fromkeys(filter(None, (_word_at(utterance, at), _word_at(utterance, at + 1))))
            continues = after.unit == before.unit + 1 and voice.tables.units.continued[before.unit]
            if beside and not continues:  # one in the middle of a pause cannot be heard
                words = " ".join(word.text for at in beside if (word := utterance.words[at]))
                sides = (before.unit, after.unit), (before.recording, after.recording)
                joins.append(Join(round(after.join_cost, 2), round(after.start, 2), words, *sides))
    cost = sum(each.cost for each in passages) / max(sum(len(each.units) for each in passages), 1)
    worst = max(joins, key=lambda join: join.cost, default=None)
    return ScoredSentence(text, round(cost, 2), len(whole), sum(whole), len(joins), worst)


def _word_at(utterance: Utterance, target: int) -> int:
    """The place among the utterance's words of the one that has this half-phone, or 0 for any pause."""
    at = bisect_right(utterance.first_phones, (target + 1) // HALVES) - 1
    return at if utterance.words[at] else 0


def _whole_words(database: UnitDatabase, utterance: Utterance, units: Ints) -> list[bool]:
    """Whether each word is played from takes of that word. A join may pass from one take to another.

    For a voice that was stored without its words, it is whether the word has no join.
    """
    index, found = database.word_index, []
    for word, (first, end) in zip(utterance.words, pairwise(utterance.first_phones), strict=True):
        if word and len(index.entry):
            own = units[HALVES * first - 1 : HALVES * end - 1]
            spelling = index.spellings.get(word.text, LOST)
            firsts = index.words.unit[index.places(spelling)]
            found.append(spelling != LOST and bool(np.isin(own - np.arange(len(own)), firsts).all()))
        elif word:
            found.append(bool((np.diff(units[HALVES * first - 1 : HALVES * end - 1]) == 1).all()))
    return found
