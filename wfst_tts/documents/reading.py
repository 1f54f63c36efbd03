"""A document of any type as paragraphs. Each parser is imported only for its own type."""

import logging
from collections.abc import Callable

from wfst_tts.documents.chapters import with_figures
from wfst_tts.documents.notes import NoteWords, announced, without_notes
from wfst_tts.documents.paragraphs import Paragraph, ParagraphWriter
from wfst_tts.runtime.textfiles import decode

logger = logging.getLogger("wfst_tts")


def read_document(
    data: bytes,
    name: str,
    type: str,
    mend: Callable[[str], str] = str,
    read_code: bool = False,
    skip_notes: bool = False,
    note_words: Callable[[], NoteWords] = NoteWords,
) -> list[Paragraph]:
    """`type` is html, markdown, epub, srt or vtt. `mend` joins the words that its lines divide."""
    outline = ParagraphWriter(mend, read_code, skip_notes)
    if type == "html":
        from wfst_tts.documents.html import decode_page, parse_page, read_page

        read_page(parse_page(decode_page(data, name), name), outline)
    elif type == "markdown":
        from wfst_tts.documents.markdown import read_markdown

        read_markdown(decode(data, name), name, outline)
    elif type == "epub":
        from wfst_tts.documents.epub import read_epub

        read_epub(data, name, outline)
    else:
        from wfst_tts.documents.subtitles import read_subtitles

        read_subtitles(decode(data, name), name, outline)
    if count := outline.code_left_out:
        logger.info("%s: left out %d code block%s; --read-code reads code", name, count, "s" * (count > 1))
    paragraphs = list(with_figures(outline.paragraphs()))
    if skip_notes:
        return without_notes(paragraphs, note_words())
    return list(announced(paragraphs, note_words())) if outline.note_count else paragraphs
