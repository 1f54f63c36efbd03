"""The sentences of a text that could be prompts."""

import warnings
from collections.abc import Container, Iterable, Iterator

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import SentenceType
from wfst_tts.linguistic.utterance import Utterance
from wfst_tts.runtime.textfiles import read_text
from wfst_tts.text.domains.lists import MOST_WORDS, is_closed, is_list, is_wrapped, lines_of
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.packs.pack import Pack

_FEWEST_WORDS = 2  # of a sentence of prose
_OPENERS = "\"'“‘«(¿¡$£€#"


def pack_script(pack: Pack) -> list[str]:
    """The pack's own prompts, best first, if it has any."""
    file = pack.file("recording", "prompts")
    return lines_of(read_text(file)) if file else []


def candidates(text: str, front_end: FrontEnd) -> list[str]:
    """Each line of a list; of prose, the whole sentences of a good length."""
    lines = lines_of(text)
    if is_list(text):
        return list(dict.fromkeys(lines))
    blocks = [text] if is_wrapped(lines) else lines
    found = list(dict.fromkeys(written for block in blocks for written in _sentences(block, front_end)))
    closed = list(filter(is_closed, found))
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


def _sentences(block: str, front_end: FrontEnd) -> Iterator[str]:
    """The whole sentences of a good length, with their own punctuation."""
    continuing = False
    for sentence in front_end.normalizer.sentences(block):
        continued, continuing = continuing, sentence.sentence_type is SentenceType.UNFINISHED
        if continued or continuing or not _FEWEST_WORDS <= len(sentence.first_choice()) <= MOST_WORDS:
            continue
        start, end = sentence.parts[0].start, sentence.parts[-1].end
        while start and block[start - 1] in _OPENERS:
            start -= 1
        words = block[start:end].split()
        yield " ".join(words if words[-1].strip(_OPENERS + "-*") else words[:-1])
