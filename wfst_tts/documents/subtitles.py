"""SubRip and WebVTT: the cues' words as running text, since a sentence seldom fits one cue."""

import re
from collections.abc import Iterator, Sequence
from html import unescape
from itertools import pairwise
from typing import NamedTuple

from wfst_tts.documents.paragraphs import Gap, ParagraphWriter
from wfst_tts.errors import TextError

# Seconds between two cues.
TOUCHING = 0.1
LULL = 2.0  # ends a paragraph, unless the sentence plainly goes on
SILENCE = 6.0  # ends one anyway

_MOST_ROWS = 8  # that roll up a screen

_TIME = r"(?:(\d{1,4}):)?(\d\d?):(\d\d?)(?:[,.:](\d{1,3}))?"
_TIMING = re.compile(rf"\s*{_TIME}\s*-+>\s*{_TIME}")
_NOT_A_CUE = re.compile(r"(WEBVTT|NOTE|STYLE|REGION)(\s|\Z)")
_TAG = re.compile(
    r"""(?ix) <rt(?:\.[^\s<>]*)?> (?:(?!</(?:rt|ruby)>).)*
    | </?(?:b|i|u|s|c|ruby|rt|em|strong)(?:\.[^\s<>]*)?> | </?(?:v|lang|font|span)(?:[\s.][^<>]*)?>
    | <\d[\d:.]*\d> | \{\\[^{}]*\} | \{/?[biu]\} | [♪♫]"""
)
_LINE_BREAK = re.compile(r"(?i:<br ?/?>)|\\N")
_VOICE = re.compile(r"<v(?:\.[^\s<>]*)?\s([^<>]*)>")
_NEW_SPEAKER = re.compile(r"(>>+|[-–—](?![\d-]))\s*")
_ELLIPSES = ("...", "…")


class _CueLine(NamedTuple):
    text: str
    voice: str


class _Cue(NamedTuple):
    start: float
    end: float
    lines: list[_CueLine]


def read_subtitles(text: str, name: str, outline: ParagraphWriter) -> None:
    cues = list(_cues(text))
    if not cues and text.strip() and not text.lstrip().startswith("WEBVTT"):
        raise TextError(f"{name} has no subtitles' time codes; to read it as it is, add --input-format text")
    said, voice, end = "", "", 0.0
    for cue in _without_repeats([cue for cue in cues if cue.lines]):
        for line, speaker in cue.lines:
            dash, wait = _NEW_SPEAKER.match(line), cue.start - end
            line = line[dash.end() :] if dash else line
            if said.endswith(_ELLIPSES) and line.startswith(_ELLIPSES):  # which only mark that it goes on
                said, line, wait = said.rstrip(".…"), line.lstrip(".… "), 0
            outline.write(f"{said}\n")
            goes_on = line[:1].islower() and not said.endswith((".", "?", "!"))
            if wait >= (SILENCE if goes_on else LULL):
                outline.part(Gap.PARAGRAPH)
            elif dash or speaker not in ("", voice):
                outline.part(Gap.LINE)
            said, voice, end = line, speaker or voice, max(end, cue.end)
    outline.write(said)


def _cues(text: str) -> Iterator[_Cue]:
    """Whatever follows a line of times is its cue's, but for the next one's number or name, and notes."""
    is_vtt, lines = text.lstrip().startswith("WEBVTT"), text.split("\n")
    timings = [(number, match) for number, line in enumerate(lines) if (match := _TIMING.match(line))]
    for (first, times), (end, _) in pairwise([*timings, (len(lines), None)]):
        assert times
        body = lines[first + 1 : end]
        if end < len(lines) and body:
            is_name = is_vtt and len(body) > 1 and not body[-2].strip()
            body = body[:-1] if is_name or body[-1].strip().isdecimal() else body
        blocks = "\n".join(body).split("\n\n")
        kept = [
            blocks[0],
            *(block for block in blocks[1:] if not (is_vtt and _NOT_A_CUE.match(block.lstrip()))),
        ]
        written = _LINE_BREAK.sub("\n", "\n".join(kept)).split("\n")
        spoken = [line for line in map(_line, written) if line.text]
        yield _Cue(_seconds(times.groups()[:4]), _seconds(times.groups()[4:]), spoken)


def _line(written: str) -> _CueLine:
    voice = _VOICE.search(written)
    text = re.sub(r"&#?\w{1,30};", lambda entity: unescape(entity[0]), _TAG.sub("", written))
    return _CueLine(" ".join(text.replace("\\h", " ").split()), voice[1] if voice else "")


def _seconds(parts: Sequence[str | None]) -> float:
    hours, minutes, seconds, fraction = (part or "0" for part in parts)
    return 3600 * int(hours) + 60 * int(minutes) + float(f"{seconds}.{fraction}")


def _without_repeats(cues: Sequence[_Cue]) -> Sequence[_Cue]:
    """Rolling captions show each line again as the next one comes. Elsewhere, a repeat was really said."""
    fresh = [*cues[:1], *(_after(before, cue) for before, cue in pairwise(cues))]
    rolled = sum(
        new.lines != cue.lines and cue.lines != before.lines
        for before, cue, new in zip(cues, cues[1:], fresh[1:], strict=False)
    )
    return fresh if 3 * rolled >= len(cues) else cues


def _after(before: _Cue, cue: _Cue) -> _Cue:
    """The cue without the last lines of the one before it, of which the very last may have grown."""
    if cue.start - before.end <= TOUCHING:
        old, new = [line.text for line in before.lines], [line.text for line in cue.lines]
        for count in range(min(len(old), len(new), _MOST_ROWS), 0, -1):
            grown = cue.lines[count - 1]
            if old[-count:-1] == new[: count - 1] and f"{grown.text} ".startswith(f"{old[-1]} "):
                added = grown._replace(text=grown.text[len(old[-1]) :].strip())
                return cue._replace(lines=[added] * bool(added.text) + cue.lines[count:])
    return cue
