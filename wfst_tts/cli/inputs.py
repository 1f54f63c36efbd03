"""The text that a command's arguments name: typed, in a file or a document, or arriving through a pipe."""

import argparse
import os
import stat
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import ExitStack, suppress
from copy import copy
from io import BufferedIOBase
from itertools import tee
from pathlib import PurePath
from typing import TYPE_CHECKING, cast

from wfst_tts.documents.source_text import Offsets, SourceText
from wfst_tts.errors import OptionError, TextError, reraising
from wfst_tts.runtime.textfiles import decode

if TYPE_CHECKING:
    from wfst_tts.api import Voice
    from wfst_tts.documents.chapters import BookChapter
    from wfst_tts.documents.hyphens import Hyphens
    from wfst_tts.documents.metadata import Metadata
    from wfst_tts.documents.paragraphs import Paragraph
    from wfst_tts.text.frontend import FrontEnd

STANDARD_STREAM = "-"


class Input:
    """With a `language`, words that are divided between lines are joined, and notes are announced.

    If `live`, plain text from a pipe is handed on as it arrives. Anything else is read at once.
    """

    def __init__(
        self,
        args: argparse.Namespace,
        language: Callable[[], "FrontEnd"] | None = None,
        live: bool = False,
    ) -> None:
        self.ssml: bool = getattr(args, "ssml", False)
        is_prose = not (self.ssml or getattr(args, "phones", False))
        if not is_prose and args.input_format not in (None, "text"):
            raise OptionError(f"--input-format {args.input_format} cannot be SSML or phones too")
        self._args, self._language = args, language if is_prose else None
        self._document: tuple[bytes, str, str] | None = None  # its bytes, name and type
        self._paragraphs: list[Paragraph] | None = None
        self._pieces: Iterator[str] | None = None
        self.text = ""  # as decoded; of a document, its paragraphs; nothing, if it is still arriving
        type = args.input_format if is_prose else "text"
        if args.text not in (None, STANDARD_STREAM):
            self._take(args.text.encode(errors="surrogateescape"), "the text", type or "text")
        else:
            self._read(args, type, live and is_prose)

    @property
    def is_live(self) -> bool:
        return self._pieces is not None

    def whole(self) -> SourceText:
        """All of it. Each call starts again from the beginning."""
        if self._paragraphs is not None:
            return self._parts([0])[0]
        return self._mended(self.text) if self._pieces is None else self._mended(copy(self._pieces))

    def lines(self, join_words: bool = False) -> Iterator[SourceText]:
        """Each line, or each paragraph of a document. A joined word goes with the line where it begins."""
        if self._paragraphs is not None:
            yield from self._parts(range(len(self._paragraphs)))
            return
        text, start = self.text, 0
        if join_words and (hyphens := self._hyphens(text)):
            text = hyphens.joined_lines(text)
        for line in _lines(self._pieces or [text]):
            yield SourceText(line, Offsets(start))
            start += len(line) + 1

    def plain_lines(self) -> Iterable[str]:
        """The text of each of `lines`, with no markup."""
        if self._paragraphs is not None:
            return (paragraph.text for paragraph in self._paragraphs)
        return (cast(str, line.text) for line in self.lines(join_words=True))

    def chapters(self) -> list["BookChapter"]:
        from wfst_tts.documents.chapters import find_chapters

        return find_chapters(self.text, self._paragraphs)

    def chapter_scripts(self, chapters: Sequence["BookChapter"]) -> list[SourceText]:
        """What is spoken for each of all the `chapters`."""
        if self._paragraphs is not None:
            return self._parts(chapter.part.start for chapter in chapters)
        return [self._mended(chapter.text, chapter.part.start) for chapter in chapters]

    def keep(self, chapters: Sequence["BookChapter"]) -> None:
        """From now on, the text is these chapters alone."""
        from wfst_tts.documents.paragraphs import plain_text

        if self._paragraphs is None:
            self.text = "".join(chapter.text for chapter in chapters)
        else:
            self._paragraphs = [each for chapter in chapters for each in self._paragraphs[chapter.part]]
            self.text = plain_text(self._paragraphs)

    def metadata(self) -> "Metadata":
        """Failing a stated title, a document's first heading; and failing that, the file's name."""
        from wfst_tts.documents.metadata import Metadata, read_metadata

        stated = read_metadata(*self._document) if self._document else Metadata()
        heading = next((each.text for each in (self._paragraphs or [])[:1] if each.level == 1), "")
        name = "" if self._args.file in (None, STANDARD_STREAM) else PurePath(self._args.file).stem
        return stated._replace(title=stated.title or heading or name)

    def _read(self, args: argparse.Namespace, type: str | None, live: bool) -> None:
        from wfst_tts.documents.file_types import document_type, shows_type
        from wfst_tts.runtime.pipes import arriving, decode_pieces

        is_standard = args.file in (None, STANDARD_STREAM)
        if is_standard and (sys.stdin is None or (args.file is args.text is None and sys.stdin.isatty())):
            raise OptionError("give the text as an argument, or a file with -f")
        name = "standard input" if is_standard else args.file

        def read() -> Iterator[bytes]:
            nonlocal live
            with reraising(OSError, TextError, f"cannot read {name}"), ExitStack() as stack:
                file = sys.stdin.buffer if is_standard else stack.enter_context(open(name, "rb"))  # noqa: PTH123
                with suppress(OSError):
                    live = live and not stat.S_ISREG(os.fstat(file.fileno()).st_mode)
                yield from arriving(cast(BufferedIOBase, file), name)

        rest, opening = read(), b""
        for piece in rest:
            if shows_type(opening := opening + piece, getattr(args, "lines", False)):
                break
        # The list of an archive's members, which tells what it is, comes last.
        if live and not opening.startswith(b"PK\3\4") and document_type(opening, name, type) == "text":
            self._pieces = tee(decode_pieces(opening, rest, name), 1)[0]
        else:
            data = b"".join([opening, *rest])
            self._take(data, name, document_type(data, name, type))

    def _take(self, data: bytes, name: str, type: str) -> None:
        if type == "text":
            self.text = decode(data, name)
            return
        from wfst_tts.documents.notes import NoteWords
        from wfst_tts.documents.paragraphs import plain_text
        from wfst_tts.documents.reading import read_document

        hyphens, language = self._hyphens(()), self._language
        self._document = data, name, type
        self._paragraphs = read_document(
            *self._document,
            hyphens.joined if hyphens else str,
            self._args.read_code,
            self._args.skip_notes,
            lambda: NoteWords.of(language().pack) if language else NoteWords(),
        )
        if not self._paragraphs:
            raise TextError(f"{name} has no text to read aloud; to read its markup, add --input-format text")
        self.text, self.ssml = plain_text(self._paragraphs), True

    def _parts(self, starts: Iterable[int]) -> list[SourceText]:
        from wfst_tts.documents.paragraphs import scripts

        return scripts(self._paragraphs or [], list(starts), getattr(self._args, "pauses", 1))

    def _hyphens(self, text: str | Iterable[str]) -> "Hyphens | None":
        if (language := self._language) is None or (isinstance(text, str) and "\n" not in text.rstrip()):
            return None
        from wfst_tts.documents.hyphens import Hyphens

        return Hyphens(lambda: language().pronouncer)

    def _mended(self, text: str | Iterable[str], start: int = 0) -> SourceText:
        offsets, hyphens = Offsets(start), self._hyphens(text)
        if hyphens and isinstance(text, str):
            text = "".join(hyphens.joined_pieces([text], offsets))
        elif hyphens:
            text = hyphens.joined_pieces(text, offsets)
        return SourceText(text, offsets)


def voice_input(args: argparse.Namespace, voice: "Voice", live: bool = False) -> Input:
    """The input, with its divided words joined by the dictionary of the voice's language."""
    return Input(args, lambda: voice._reader.front_end, live)


def _lines(pieces: Iterable[str]) -> Iterator[str]:
    """Each line as soon as it ends. An empty text is one empty line."""
    begun: list[str] = []
    is_first = True
    for piece in pieces:
        *ended, last = piece.split("\n")
        for line in ended:
            yield "".join([*begun, line])
            begun, is_first = [], False
        begun.append(last)
    if is_first or any(begun):
        yield "".join(begun)
