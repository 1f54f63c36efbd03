"""Telling a file's type, by its first bytes and its name, and refusing those that hold no text to read."""

import re
from pathlib import PurePath

from wfst_tts.errors import TextError
from wfst_tts.runtime.textfiles import opening_text

_EXTENSIONS = {
    **dict.fromkeys((".txt", ".text"), "text"),
    **dict.fromkeys((".html", ".htm", ".xhtml", ".xht", ".shtml", ".svg"), "html"),
    **dict.fromkeys((".md", ".markdown", ".mdown", ".mkd"), "markdown"),
    **dict.fromkeys((".vtt", ".webvtt"), "vtt"),
    ".srt": "srt",
    ".epub": "epub",
}
_OPENINGS = {
    "html": r"(?is)(<\?xml[^>]*>\s*|<!--((?!-->).)*-->\s*)*<(!doctype\s+html|html|head|body)[\s>]",
    "vtt": r"WEBVTT([ \t].*)?[\r\n]",
    "srt": r"\d+\s+\d+:\d\d:\d\d[,.]\d+ *-->",
}
_UNDECIDED = r"(?s)<([?!].*|\w{0,4})|[\d\s:,.-]*|WEBVTT[^\n]*"
OPENING_BYTES = 4096

_ZIP = rb"PK\x03\x04"
_SAVE = "save it as plain text or HTML"
_PANDOC = "convert it with `pandoc FILE -o text.html`, or " + _SAVE
# The first bytes, what they show the file to be, and the remedy.
_BINARY = (
    (rb"\s*%PDF-\d", "a PDF", "extract its text with `pdftotext FILE text.txt`"),
    (rb"%!PS", "PostScript", "extract its text with `ps2ascii FILE text.txt`"),
    (rb"\{\\rtf\d", "an RTF document", _PANDOC),
    (_ZIP + rb".{26}mimetypeapplication/vnd\.oasis", "an OpenDocument file", _PANDOC),
    (_ZIP + rb".*word/[\w/]+\.xml", "a Word document", _PANDOC),
    (_ZIP + rb".*(xl|ppt)/[\w/]+\.xml", "an Excel or PowerPoint file", _SAVE),
    (rb"\xd0\xcf\x11\xe0", "a Word or other Office document", _SAVE),
    (rb".{60}BOOKMOBI|\xeaDRMION", "a Kindle book", "convert it with `ebook-convert FILE book.epub`"),
    (
        rb"RIFF.{4}(WAVE|AVI )|FORM.{4}AIF|(OggS|fLaC|\.snd)\0|ID3[\x02-\x04]"
        rb"|\xff[\xe2\xe3\xf1-\xf3\xf9-\xfb]|\0.{3}ftyp|\x1aE\xdf\xa3",
        "audio or video",
        "give the text to speak, and name the audio to write with -o",
    ),
    (
        rb"\x89PNG|\xff\xd8\xff|GIF8[79]a.{0,8}\0|RIFF.{4}WEBP|II\*\0|MM\0\*",
        "an image",
        "recognise its text with `tesseract FILE text`",
    ),
    (rb"\x1f\x8b|BZh\d1AY&SY|\xfd7zXZ|\(\xb5/\xfd|7z\xbc\xaf|Rar!\x1a", "compressed", "unpack it first"),
    (_ZIP + rb".*voice\.json", "a voice", "name it with --voice"),
    (_ZIP, "a ZIP archive", "unpack it, and give one of its files"),
    (rb"\xd6\xfd\xb2\x7e", "an FST", "speak it with --target"),
    (rb"\x7fELF", "a program", "give a text file"),
)


def document_type(data: bytes, name: str, chosen: str | None = None) -> str:
    """The `chosen` type, or that of the name's extension, or of how `data` begins; failing those, "text"."""
    named = chosen or _EXTENSIONS.get(PurePath(name).suffix.lower())
    if re.match(_ZIP, data) and (named == "epub" or (not chosen and b"META-INF/container.xml" in data)):
        return "epub"
    for signature, what, remedy in _BINARY:
        if re.match(signature, data, re.DOTALL):
            raise TextError(f"{name} is {what}, which cannot be read aloud; {remedy}")
    if named:
        return named
    opening = opening_text(data[:OPENING_BYTES]).lstrip()
    return next((type for type, pattern in _OPENINGS.items() if re.match(pattern, opening)), "text")


def shows_type(data: bytes, by_line: bool = False) -> bool:
    """Whether these first bytes of a pipe are enough for `document_type`.

    No sentence can be spoken before its second word begins, nor a line before it ends, so waiting for
    that delays nothing.
    """
    opening = opening_text(data).lstrip()
    if len(data) >= OPENING_BYTES or (by_line and "\n" in opening):
        return True
    if re.fullmatch(_UNDECIDED, opening):
        return False
    return len(data) >= 68 or bool(re.search(r"\s\S|[.!?]\s|[。！？]", opening))
