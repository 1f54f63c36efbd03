"""Footnotes, endnotes and lists of references: finding them in a page, and announcing or leaving them out."""

import re
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from wfst_tts.documents.paragraphs import APPARATUS, Gap, Paragraph, TextRun

if TYPE_CHECKING:
    from selectolax.lexbor import LexborHTMLParser

    from wfst_tts.text.packs.pack import Pack


def _marked(*names: str) -> str:
    """A selector for what has one of these names, as EPUB, ARIA or a class gives it."""
    forms = (f"[epub\\:type~={name}], [role~=doc-{name}], .{name}" for name in names)
    return f":is({', '.join(forms)}):not(a, sup)"


_NOTES = _marked("footnote", "endnote", "rearnote", "sidenote", "marginnote", "footnote-item")
_NOTES += ", [epub\\:type~=note], aside[epub\\:type~=annotation]"
_NOTE_LISTS = _marked("footnotes", "endnotes", "rearnotes")
_REFERENCES = _marked("bibliography", "biblioentry", "references", "reflist", "ref-list", "citation-list")


class NoteWords(NamedTuple):
    """What a language says before and after a note, and the headings that it gives to lists of them."""

    start: str = ""
    end: str = ""
    headings: tuple[str, ...] = ()

    @classmethod
    def of(cls, pack: "Pack") -> "NoteWords":
        start, end, headings = (
            pack.setting("normalization", key) or "" for key in ("note_start", "note_end", "note_headings")
        )
        return cls(start, end, tuple(filter(None, map(_heading, headings.split(",")))))


def find_notes(page: "LexborHTMLParser") -> dict[int, bool]:
    """By `mem_id`, True for each note, and False for what holds notes or references."""
    found = {node.mem_id: False for node in page.css(_REFERENCES)}
    for notes in page.css(_NOTE_LISTS):
        items = [] if notes.css_first(_NOTES) else notes.css("li") or notes.css("p")
        found |= {notes.mem_id: False} | {item.mem_id: True for item in items}
    return found | {node.mem_id: True for node in page.css(_NOTES)}


def announced(paragraphs: Sequence[Paragraph], words: NoteWords) -> Iterator[Paragraph]:
    """A word before each note, and a few after the last of a run if the text then goes on."""
    before = 0
    for paragraph in paragraphs:
        if words.start and paragraph.note > 0 and paragraph.note != before and not paragraph.level:
            is_numbered = re.match(r"[\[(]?\d+[.)\]]+(\s|\Z)", paragraph.text)  # but not "3 ships sailed"
            start = TextRun(f"{words.start}{' ' if is_numbered else ': '}", False)
            paragraph = paragraph._replace(runs=(start, *paragraph.runs))
        elif (
            words.end and before > 0 and not (paragraph.note or paragraph.level) and paragraph.chapter is None
        ):
            yield Paragraph((TextRun(words.end, False),), Gap.LINE)
        before = APPARATUS if paragraph.level else paragraph.note
        yield paragraph


def without_notes(paragraphs: Sequence[Paragraph], words: NoteWords) -> list[Paragraph]:
    """What is marked goes, and so does the section under one of the `headings`, and a heading left bare."""
    kept: list[Paragraph] = []
    skipped_level, has_skipped, chapter = 0, False, None
    for paragraph in paragraphs:
        if paragraph.chapter or 0 < paragraph.level <= skipped_level:
            skipped_level = 0
        if paragraph.level and not skipped_level and _heading(paragraph.text) in words.headings:
            skipped_level = paragraph.level
        if paragraph.note or skipped_level:
            has_skipped = True
            chapter = paragraph.chapter or chapter
            continue
        if has_skipped and (paragraph.level or paragraph.chapter):
            _drop_bare_headings(kept, paragraph.level)
        elif chapter:  # it began with a note
            paragraph = paragraph._replace(chapter=chapter)
        kept.append(paragraph)
        has_skipped, chapter = False, None
    if has_skipped:
        _drop_bare_headings(kept, 0)
    return kept


def _drop_bare_headings(kept: list[Paragraph], next_level: int) -> None:
    while kept and kept[-1].level >= max(next_level, 1):
        kept.pop()


def _heading(text: str) -> str:
    return text.strip(" .:0123456789").casefold()
