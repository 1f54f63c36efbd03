"""A document as paragraphs of plain text, with their bold words and the pauses between them."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from enum import IntEnum
from itertools import groupby, pairwise
from typing import NamedTuple

from wfst_tts.documents.source_text import Offsets, SourceText

SECTION_SECONDS = 1.2
APPARATUS = -1  # in place of a note's number: a list of references, or what stands among notes

# XML cannot hold control characters, and they are not spoken.
_SPACES = re.compile(r"[\s\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]+")
_ESCAPES = {"&": "&amp;", "<": "&lt;", ">": "&gt;"}
_ESCAPED = re.compile("([&<>])")


class Gap(IntEnum):
    """What parts some text from the text before it, weakest first."""

    NONE = 0
    CELL = 1  # of a table's row, which is one paragraph
    WRAP = 2  # a line's end, which is a LINE unless the sentence plainly goes on
    LINE = 3  # between items or rows
    PARAGRAPH = 4
    SECTION = 5


class TextRun(NamedTuple):
    text: str
    bold: bool


class Paragraph(NamedTuple):
    """`level` is a heading's, from 1. `chapter` is the title of one that it opens, or "" for a new file."""

    runs: tuple[TextRun, ...]
    gap: Gap
    level: int = 0
    chapter: str | None = None
    note: int = 0  # which of the document's notes it is in, from 1

    @property
    def text(self) -> str:
        return "".join(run.text for run in self.runs)


class ParagraphWriter:
    """Gathers paragraphs as a reader walks a document. `mend` joins the words that its lines divide."""

    def __init__(self, mend: Callable[[str], str], read_code: bool = False, skip_notes: bool = False) -> None:
        self.read_code, self.code_left_out = read_code, 0
        self.skip_notes, self.note_count, self.note = skip_notes, 0, 0
        self.label = ""  # goes before the next text, as an item's number does
        self.chapter: str | None = None  # opens at the paragraph of the next text
        self._mend = mend
        self._paragraphs: list[Paragraph] = []
        self._runs: list[TextRun] = []
        self._opened = Paragraph((), Gap.NONE)
        self._gap = Gap.PARAGRAPH

    def part(self, gap: Gap) -> None:
        """Of several gaps with no text between them, the strongest counts."""
        self._gap = Gap.PARAGRAPH if gap is self._gap is Gap.WRAP else max(self._gap, gap)

    def write(self, text: str, bold: bool = False, level: int = 0) -> None:
        if text.strip():
            gap, self._gap = self._gap, Gap.NONE
            if gap is Gap.CELL:
                self._end_cell()
            elif gap is Gap.WRAP and text.lstrip()[0].islower():
                self._runs.append(TextRun("\n", bold))
            elif gap:
                self._close()
                self._opened = Paragraph((), max(gap, Gap.LINE), level, note=self.note)
            if self.chapter is not None and not self._opened.chapter:
                self._opened = self._opened._replace(chapter=self.chapter)
            self._runs.append(TextRun(self.label, False))
            self.label, self.chapter = "", None
        if not self._gap:
            self._runs.append(TextRun(text, bold))

    def paragraphs(self) -> list[Paragraph]:
        self._close()
        return self._paragraphs

    def _end_cell(self) -> None:
        while self._runs and not self._runs[-1].text.strip():
            self._runs.pop()
        if self._runs:
            text, bold = self._runs.pop()
            mark = "" if text.rstrip()[-1] in ",;:!?" else ";"
            self._runs += TextRun(text.rstrip(), bold), TextRun(f"{mark} ", False)

    def _close(self) -> None:
        runs: list[TextRun] = []
        for bold, group in groupby((run for run in self._runs if run.text), lambda run: run.bold):
            text = _SPACES.sub(" ", self._mend("".join(run.text for run in group)))
            if text := text.lstrip() if not runs or runs[-1].text.endswith(" ") else text:
                runs.append(TextRun(text, bold))
        self._runs = []
        if runs:
            runs[-1] = runs[-1]._replace(text=runs[-1].text.rstrip())
        # Punctuation alone, as in "* * *", is an ornament.
        if any(unicodedata.category(char)[0] in "LNS" for run in runs for char in run.text):
            self._paragraphs.append(self._opened._replace(runs=tuple(runs)))
        elif self.chapter is None:
            self.chapter = self._opened.chapter


def plain_text(paragraphs: Sequence[Paragraph]) -> str:
    """A line for each paragraph, and a blank line at each gap that is more than a LINE."""
    parts = (_separator(paragraph) + paragraph.text for paragraph in paragraphs)
    return "".join(parts).lstrip("\n") + "\n" * bool(paragraphs)


def scripts(paragraphs: Sequence[Paragraph], starts: Sequence[int], pauses: float = 1) -> list[SourceText]:
    """SSML for the paragraphs from each of `starts` to the next, with offsets in their `plain_text`."""
    result, offset = [], 0
    for start, end in pairwise([*starts, len(paragraphs)]):
        part = paragraphs[start:end]
        offset += len(_separator(part[0])) if start else 0
        result.append(_script(part, offset, pauses))
        offset += len(plain_text(part)) - 1
    return result


def _separator(paragraph: Paragraph) -> str:
    return "\n" if paragraph.gap is Gap.LINE else "\n\n"


def _script(paragraphs: Sequence[Paragraph], start: int, pauses: float) -> SourceText:
    parts: list[str] = []
    offsets, length = Offsets(start), 0

    def add(ssml: str, source: str = "") -> None:
        nonlocal length
        if len(source) != len(ssml):  # inside the tag or the entity, so that no word's edge is at the place
            offsets.skip(length + 1, len(source) - len(ssml))
        parts.append(ssml)
        length += len(ssml)

    add("<speak>")
    for paragraph, following in zip(paragraphs, [*paragraphs[1:], None], strict=False):
        tag = "p" if following and following.gap > Gap.LINE else "s"
        add(f"<{tag}>")
        for text, bold in paragraph.runs:
            add("<emphasis>" * bold)
            for piece in _ESCAPED.split(text):
                add(_ESCAPES.get(piece, piece), piece)
            add("</emphasis>" * bold)
        if following and following.gap is Gap.SECTION:
            add(f'<break time="{SECTION_SECONDS * pauses:.3f}s"/>')
        add(f"</{tag}>", _separator(following) if following else "")
    add("</speak>")
    return SourceText("".join(parts), offsets)
