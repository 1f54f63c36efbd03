"""SubRip and WebVTT subtitles: the text as it was written, in cues of one sentence or less."""

import html
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, pairwise
from typing import TYPE_CHECKING, BinaryIO

from wfst_tts.linguistic.phones import PAUSE

if TYPE_CHECKING:
    from wfst_tts.speech import Speech, Timing

LINE_LENGTH = 42  # characters; a cue has one line or two
LONGEST_CUE = 7.0  # seconds
SHORTEST_CUE = 1.0  # where the silence after it allows
LONG_SILENCE = 1.0  # which no cue lasts through

# Of a break, against the 1 that it costs to leave everything on one side of it.
_AT_PAUSE, _AT_PUNCTUATION, _AT_SPACE = 0.3, 0.3, 2.0
_SENTENCE_END = re.compile(r"[.?!。？！]\W*$")
_MARKDOWN = re.compile(r"(?m)^ *#+ |(?<![\w*])(?:\*\*+|__+)(?=\S)|(?<=\S)(?:\*\*+|__+)(?![\w*])|`+")
_BLANK = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ufeff]+")
# SubRip has no escapes, and its players take these for tags, overrides and times.
_SUBRIP_MARKUP = re.compile(r"<(?=\S)|\{(?=\\)|--(?=>)")
_WORD_JOINER = "\u2060"


@dataclass
class _Shown:
    """A written word, with its punctuation and the space after it, and when it is heard."""

    text: str
    start: float
    end: float


class Subtitles:
    """Writes each sentence's cues to `file` once the next sentence has begun."""

    def __init__(self, file: BinaryIO, webvtt: bool) -> None:
        self._file, self._webvtt = file, webvtt
        self._sentence: list[_Shown] = []
        self._count, self._after_pause = 0, False
        self._source = -1  # where the last word was written
        file.write(b"WEBVTT\n\n" * webvtt)

    def start(self) -> None:
        if self._count:  # the speech is being played again
            self._file.seek(0)
            self._file.truncate()
            self._file.write(b"WEBVTT\n\n" * self._webvtt)
        self._sentence, self._count, self._after_pause = [], 0, False

    def add(self, chunk: "Speech") -> None:
        # Two pauses meet only between sentences: the end of one, and the lead-in of the next.
        pauses = [self._after_pause, *(phone.text == PAUSE for phone in chunk.phones)]
        both = (one and other for one, other in pairwise(pauses))
        openings = {phone.end for phone, met in zip(chunk.phones, both, strict=True) if met}
        self._after_pause = pauses[-1]
        for word in chunk.words:
            self._add(word, word.start in openings)

    def finish(self, place: str | None, seconds: float) -> None:
        self._write(seconds)

    def close(self) -> None:
        pass

    def _add(self, word: "Timing", opens_sentence: bool) -> None:
        text = f"{word.text} " if word.written is None else word.written
        last = self._sentence[-1] if self._sentence else None
        if last and word.char_start == self._source:
            last.text, last.end = last.text + text, word.end
            return
        self._source = -1 if word.char_start is None else word.char_start
        if last:
            if closing := re.match(r"\W*\n", text):  # the rest of the last word's line
                last.text, text = last.text + closing[0], text[closing.end() :]
            if opening := re.search(r"(?<=\n).+\Z|(?<=\s)\S+\Z", last.text):  # a bullet, quote or bracket
                last.text, text = last.text[: opening.start()], opening[0] + text
            silence = word.start - last.end
            if opens_sentence or silence >= LONG_SILENCE or (silence and _SENTENCE_END.search(last.text)):
                self._write(word.start)
        self._sentence.append(_Shown(text, word.start, word.end))

    def _write(self, limit: float) -> None:
        """The sentence's cues, none of which is shown past `limit`."""
        for word in self._sentence:
            word.text = _BLANK.sub(" ", _MARKDOWN.sub("", word.text))
        cues = [cue for cue in _cues(self._sentence) if _text(cue)]
        for cue, latest in zip(cues, [*(cue[0].start for cue in cues[1:]), limit], strict=False):
            self._count += 1
            start = cue[0].start
            end = max(cue[-1].end, min(start + SHORTEST_CUE, latest))
            times = f"{self._clock(start)} --> {self._clock(end)}"
            rows = [str(self._count), times, *map(self._escaped, _lines(cue) or [_text(cue)])]
            self._file.write("\n".join([*rows, "\n"]).encode(errors="replace"))
        self._sentence = []

    def _clock(self, seconds: float) -> str:
        minutes, milliseconds = divmod(round(seconds * 1000), 60_000)
        clock = f"{minutes // 60:02}:{minutes % 60:02}:{milliseconds / 1000:06.3f}"
        return clock if self._webvtt else clock.replace(".", ",")

    def _escaped(self, line: str) -> str:
        if self._webvtt:
            return html.escape(line, quote=False)
        return _SUBRIP_MARKUP.sub(rf"\g<0>{_WORD_JOINER}", line)


def _text(words: Sequence[_Shown]) -> str:
    return " ".join("".join(word.text for word in words).split())


def _cues(words: Sequence[_Shown]) -> Iterator[Sequence[_Shown]]:
    if len(words) < 2 or (words[-1].end - words[0].start <= LONGEST_CUE and _lines(words)):
        yield words
    else:
        cut = _breaks(words)[0]
        yield from _cues(words[:cut])
        yield from _cues(words[cut:])


def _lines(words: Sequence[_Shown]) -> list[str] | None:
    """The words on one line or two, if they fit."""
    if len(text := _text(words)) <= LINE_LENGTH:
        return [text]
    spaces = (cut for cut in _breaks(words) if words[cut - 1].text.endswith(" ") or " " not in text)
    halves = ([_text(words[:cut]), _text(words[cut:])] for cut in spaces)
    return next((lines for lines in halves if all(0 < len(line) <= LINE_LENGTH for line in lines)), None)


def _breaks(words: Sequence[_Shown]) -> list[int]:
    """The places between the words, best first: at the end of a phrase, and near the middle."""
    lengths = list(accumulate(len(word.text) for word in words))

    def cost(cut: int) -> float:
        before, after = words[cut - 1], words[cut]
        paused = after.start > before.end
        return (
            abs(2 * lengths[cut - 1] / max(lengths[-1], 1) - 1)
            - _AT_PAUSE * paused
            - _AT_PUNCTUATION * (paused and not before.text.rstrip()[-1:].isalnum())
            - _AT_SPACE * (paused or before.text.endswith(" "))
        )

    return sorted(range(1, len(words)), key=cost)
