"""Text to train on: the user's, and sentences that a voice never recorded, made from its own words."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from os import PathLike

import numpy as np

from wfst_tts.errors import TextError
from wfst_tts.linguistic.lattice import Pause, Sentence, SentenceType, Token, Word
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.text.domains.lists import is_list, lines_of
from wfst_tts.text.domains.sentences import DomainSentences
from wfst_tts.text.lattices.phones import phone_sentences
from wfst_tts.text.reader import Reader, Text
from wfst_tts.voice.tables import Tables

_SAMPLED = 500  # of an acceptor's sentences
_MOST_PHONES = 30
_MOST_REPEATS = 24  # a short text is repeated so that it outweighs what is made up
_NEW_WORDS = 0.6  # the share of content words that are crossed with another
_SHARE_REDRAWN = 0.3  # of function words


def training_utterances(
    tables: Tables, domain: Text | None, pack: str | PathLike[str] | None, count: int
) -> list[Utterance]:
    """About `count` utterances, or more for a long text."""
    return with_made_up(tables, domain_sentences(tables, domain, pack), count)


def domain_sentences(tables: Tables, domain: Text | None, pack: str | PathLike[str] | None) -> list[Sentence]:
    """The sentences of a text. Of an acceptor, some that have all of it, and then a sample by its weights.

    A voice with its own phone set and no `pack` takes a text as phones.
    """
    if domain is None:
        return []
    reader = Reader(tables.language, pack, carried=tables.carried_pack)
    if not isinstance(domain, str):
        drawn = DomainSentences(domain, reader.front_end.normalizer)
        sentences = reader.front_end.sentences("\n\n".join(drawn.cover() + drawn.sample(_SAMPLED)))
    elif not reader.reads_text:
        sentences = phone_sentences(domain, tables.language.phones())
    else:
        sentences = reader.front_end.sentences("\n\n".join(lines_of(domain)) if is_list(domain) else domain)
    if not (found := [each for each in sentences if any(isinstance(arc.token, Word) for arc in each.arcs)]):
        raise TextError("the text to train on has no words")
    return found


def with_made_up(tables: Tables, sentences: Sequence[Sentence], count: int) -> list[Utterance]:
    """The sentences, and some that are made up so that every phone is met."""
    utterances = (Utterance.of(sentence.first_choice(), sentence.sentence_type) for sentence in sentences)
    if own := [utterance for utterance in utterances if any(utterance.words)]:
        own *= min(max(count // 2 // len(own), 1), _MOST_REPEATS)
    models = [read_pattern(stored) for stored in tables.patterns]
    return own + made_utterances(models, max(count - len(own), count // 4))


def pattern(words: Sequence[Word | None], sentence_type: SentenceType) -> str:
    """As a voice stores it: the sentence type, then between tabs each word's flags and phones.

    The flags are 1 for a function word or else 0, and then its probability of an accent in hundredths.
    """
    fields = (
        " ".join([f"{word.function:d}{100 * word.accent_probability:.0f}", *word.phones]) if word else ""
        for word in words
    )
    return "\t".join([str(sentence_type.value), *fields])


def read_pattern(stored: str) -> Utterance:
    sentence_type, *words = (field.split(" ") for field in stored.split("\t"))
    tokens = [
        Word("", tuple(phones), flags[0] == "1", prominence=int(flags[1:]) / 100 if flags[1:] else None)
        if phones
        else Pause(0.0)
        for flags, *phones in words
    ]
    return Utterance.of(tokens, SentenceType(int(sentence_type[0])))


def made_utterances(models: Sequence[Utterance], count: int) -> list[Utterance]:
    """Sentences on the pattern of `models`, with their words redrawn at random.

    A new word is the start of one word and the end of another, crossed at a phone that they share. It
    obeys the language's phonotactics, and stands for the many real words that the corpus lacks.
    """
    random = np.random.default_rng(0)
    words = [word for model in models for word in model.words if word]
    drawn = {function: [w for w in words if w.function == function] for function in (False, True)}
    endings = defaultdict(list)
    for word in dict.fromkeys(drawn[False]):
        for at, phone in enumerate(word.phones):
            endings[phone].append((word.phones, at))

    def redraw(word: Word) -> Word:
        if word.function and random.random() > _SHARE_REDRAWN:
            return word
        word = drawn[word.function][random.integers(len(drawn[word.function]))]
        if word.function or random.random() > _NEW_WORDS:
            return word
        cut = random.integers(len(word.phones))
        other, at = endings[word.phones[cut]][random.integers(len(endings[word.phones[cut]]))]
        return replace(word, text="", phones=word.phones[:cut] + other[at:])

    made = []
    for number in random.integers(len(models), size=count):
        tokens: list[Token] = []
        phones = 0
        for model in models[number].words[::-1]:  # from the end, so that a sentence cut short keeps its close
            if phones < _MOST_PHONES:
                tokens.append(new := redraw(model) if model else Pause(0.0))
                phones += len(new.phones) if isinstance(new, Word) else 0
        made.append(Utterance.of(tokens[::-1], models[number].sentence_type))
    return made
