"""Choosing what to record next."""

import warnings
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice, takewhile
from pathlib import Path

from wfst_tts.build.corpus.coverage import Diphone, best_prompts, diphones
from wfst_tts.build.corpus.layouts import read_corpus
from wfst_tts.build.corpus.transcription import read_scripts
from wfst_tts.errors import CorpusError, SpeechWarning, TextError
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.text.frontend import FrontEnd

FEWEST_WORDS, MOST_WORDS = 2, 30  # that a speaker can read well in one go
_RUN_ON_SHARE = 0.1  # of lines that start in lower case, above which a text is wrapped prose
_FULL_STOPS = ".", "?", "!"
_CLOSERS = "\"'”’»)"
_OPENERS = "\"'“‘«(¿¡$£€#"


@dataclass(frozen=True)
class Prompts:
    sentences: list[str]
    before: Counter[Diphone]  # the corpus's
    after: Counter[Diphone]  # with the sentences too
    offered: set[Diphone]  # by the whole text


def choose_prompts(text: str, corpus: Path | None, front_end: FrontEnd, count: int | None) -> Prompts:
    """The best `count` sentences of the text; by default, until it has no diphone left to add."""
    before: Counter[Diphone] = Counter()
    recorded = set()
    if corpus is not None:
        scripts = read_scripts(read_corpus(corpus), front_end)
        if scripts.own_phones:
            raise CorpusError(f"{corpus} is labelled in phones of its own; give a --pack that uses them")
        for script in scripts.scripts:
            before.update(diphones(script.words, scripts.phones))
            recorded.add(script.recording.text)
        for said, pairs in (each for long in scripts.long for each in _sentences(long.text, front_end)):
            before.update(pairs)
            recorded.add(said)
    found = {written: pairs for written, pairs in _sentences(text, front_end) if written not in recorded}
    if not found and not recorded:
        raise TextError(f"the text has no readable sentence of {FEWEST_WORDS} to {MOST_WORDS} words")
    ranked, written = best_prompts(list(found.values()), before), list(found)
    chosen = islice(ranked, count) if count else takewhile(lambda pick: pick[1] == 0, ranked)
    sentences, after = [written[number] for number, _ in chosen], before.copy()
    for sentence in sentences:
        after.update(found[sentence])
    return Prompts(sentences, before, after, set().union(*found.values()))


def _sentences(text: str, front_end: FrontEnd) -> Iterator[tuple[str, Counter[Diphone]]]:
    found = list(dict.fromkeys(_written(text, front_end)))
    closed = [written for written in found if written.rstrip(_CLOSERS).endswith(_FULL_STOPS)]
    # Where most have an end, those without are headings and the like.
    for written in closed if 2 * len(closed) > len(found) else found:
        try:
            with warnings.catch_warnings(action="error", category=SpeechWarning):
                sentence = front_end.transcript(written)
        except (TextError, SpeechWarning):
            continue
        yield (
            written,
            diphones(Utterance.of(sentence.first_choice(), sentence.sentence_type).words, front_end.phones),
        )


def _written(text: str, front_end: FrontEnd) -> Iterator[str]:
    """The whole sentences of a good length, with their own punctuation. In a list, each line is one."""
    lines = [line for line in text.split("\n") if line.strip()]
    run_on = sum(line.lstrip()[0].islower() for line in lines)
    is_wrapped = run_on > _RUN_ON_SHARE * len(lines) and any(mark in text for mark in _FULL_STOPS)
    for block in [text] if is_wrapped else lines:
        continuing = False
        for sentence in front_end.normalizer.sentences(block):
            continued, continuing = continuing, sentence.sentence_type is SentenceType.UNFINISHED
            if continued or continuing or not FEWEST_WORDS <= len(sentence.first_choice()) <= MOST_WORDS:
                continue
            start, end = sentence.parts[0].start, sentence.parts[-1].end
            while start and block[start - 1] in _OPENERS:
                start -= 1
            words = block[start:end].split()
            yield " ".join(words if words[-1].strip(_OPENERS + "-*") else words[:-1])
