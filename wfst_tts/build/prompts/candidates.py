"""The sentences of a text that could be prompts."""

import warnings
from collections.abc import Container, Iterable, Iterator
from itertools import pairwise

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.packs.pack import Pack

_FEWEST_WORDS, _MOST_WORDS = 2, 30  # that a speaker can read well in one go
_ODD_LINES = 0.1  # the share of a list's lines that may look like prose
_FULL_STOPS = ".", "?", "!"
_CLOSERS = "\"'”’»)"
_OPENERS = "\"'“‘«(¿¡$£€#"


def pack_script(pack: Pack) -> list[str]:
    """The pack's own prompts, best first, if it has any."""
    file = pack.file("recording", "prompts")
    return _lines(read_text(file)) if file else []


def is_list(text: str) -> bool:
    """Whether each line is a thing to say, and not a paragraph or part of one."""
    lines = _lines(text)
    long = sum(len(line.split()) > _MOST_WORDS for line in lines)
    return long <= _ODD_LINES * len(lines) and not _is_wrapped(lines)


def candidates(text: str, front_end: FrontEnd) -> list[str]:
    """Each line of a list; of prose, the whole sentences of a good length."""
    lines = _lines(text)
    if is_list(text):
        return list(dict.fromkeys(lines))
    blocks = [text] if _is_wrapped(lines) else lines
    found = list(dict.fromkeys(written for block in blocks for written in _sentences(block, front_end)))
    closed = list(filter(_is_closed, found))
    # Where most have an end, those without are headings and the like.
    return closed if 2 * len(closed) > len(found) else found


def utterance_of(text: str, front_end: FrontEnd) -> Utterance:
    """The text as a speaker would most likely read it, with pauses only at its punctuation."""
    sentence = front_end.transcript(text)
    return Utterance.of(sentence.first_choice(), sentence.sentence_type)


def readable(texts: Iterable[str], front_end: FrontEnd) -> dict[str, Utterance]:
    """Those of the texts that the pack can read in full."""
    found = {}
    for text in texts:
        try:
            with warnings.catch_warnings(action="error", category=SpeechWarning):
                utterance = utterance_of(text, front_end)
        except (TextError, SpeechWarning):
            continue
        if any(utterance.words):
            found[text] = utterance
    return found


def warn_of_unreadable(texts: Iterable[str], read: Container[str]) -> None:
    if unread := [text for text in texts if text not in read and any(map(str.isalnum, text))]:
        warnings.warn(
            f"left out {len(unread)} of the domain's sentences, which the pack cannot read in full, "
            f"such as {unread[0][:80]!r}; `wfst-tts phonemize` shows why",
            SpeechWarning,
            stacklevel=2,
        )


def _lines(text: str) -> list[str]:
    return [" ".join(line.split()) for line in text.split("\n") if line.strip()]


def _is_closed(written: str) -> bool:
    return written.rstrip(_CLOSERS).endswith(_FULL_STOPS)


def _is_wrapped(lines: list[str]) -> bool:
    """Whether sentences run on from one line to the next, and end inside lines."""
    run_on = sum(line[0].islower() and not _is_closed(previous) for previous, line in pairwise(lines))
    with_ends = sum(any(map(_is_closed, line.split())) for line in lines)
    return min(run_on, with_ends) > _ODD_LINES * len(lines)


def _sentences(block: str, front_end: FrontEnd) -> Iterator[str]:
    """The whole sentences of a good length, with their own punctuation."""
    continuing = False
    for sentence in front_end.normalizer.sentences(block):
        continued, continuing = continuing, sentence.sentence_type is SentenceType.UNFINISHED
        if continued or continuing or not _FEWEST_WORDS <= len(sentence.first_choice()) <= _MOST_WORDS:
            continue
        start, end = sentence.parts[0].start, sentence.parts[-1].end
        while start and block[start - 1] in _OPENERS:
            start -= 1
        words = block[start:end].split()
        yield " ".join(words if words[-1].strip(_OPENERS + "-*") else words[:-1])
