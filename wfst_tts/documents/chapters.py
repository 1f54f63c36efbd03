"""Where the chapters of a text begin, and what they are called."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby, pairwise, product
from textwrap import shorten
from typing import NamedTuple

from wfst_tts.documents.paragraphs import Paragraph, TextRun, plain_text

# One or two short lines between blank ones, which begin with a word and a numeral: "CHAPTER IV.", "Teil 2".
_NUMBERED = re.compile(
    r"(?:\A\n?|\n[ \t]*\n)[ \t]*(([^\W\d_]{2,20}) (?:\d{1,3}|[IVXLC]{1,8})\b.{0,70})"
    r"(?=(\n.{1,70})?\n[ \t]*\n)"
)
_UNITS = ("", "I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX")
_TENS = [numeral.translate(str.maketrans("IVX", "XLC")) for numeral in _UNITS]
_ROMAN = {"".join(parts): value for value, parts in enumerate(product(("", "C", "CC", "CCC"), _TENS, _UNITS))}
_ROMAN_HEADING = re.compile(r"([IVXLC]+)(\.?\Z|[.:)] | ?[—–] ?| - )")
_LONGEST_TITLE = 50  # characters of a file's name, or of the words that stand for a title


class BookChapter(NamedTuple):
    """`part` cuts it from a document's paragraphs, or from plain text."""

    number: int
    title: str
    part: slice
    text: str

    @property
    def label(self) -> str:
        """Its title, or else its first words."""
        opening = self.text.lstrip().partition("\n")[0][: 2 * _LONGEST_TITLE]
        return " ".join(self.title.split()) or shorten(opening, _LONGEST_TITLE, placeholder="…")

    @property
    def stem(self) -> str:
        """A name for its file. Many scripts write their vowels as combining marks."""
        title = unicodedata.normalize("NFC", self.title.lower())
        words = "".join(char if unicodedata.category(char)[0] in "LMN" else " " for char in title).split()
        return f"{self.number:04}-{'-'.join(words)[:_LONGEST_TITLE]}".rstrip("-")


def find_chapters(text: str, paragraphs: Sequence[Paragraph] | None) -> list[BookChapter]:
    """Those of a document's `paragraphs`, or if there are none of the plain `text`."""
    if paragraphs is None:
        titles = _plain_titles(text)
    else:
        openings = {start: paragraphs[start] for start in chapter_starts(paragraphs)}
        titles = {start: p.chapter or (p.text if p.level else "") for start, p in openings.items()}
    parts = [slice(*edges) for edges in pairwise([*titles, None])]
    return [
        BookChapter(number, title, part, plain_text(paragraphs[part]) if paragraphs else text[part])
        for number, (title, part) in enumerate(zip(titles.values(), parts, strict=True), 1)
    ]


def with_figures(paragraphs: Iterable[Paragraph]) -> Iterator[Paragraph]:
    """The Roman numerals that number headings, in figures. "CLI", "L. Frank Baum" and an index's "V" stay."""
    before: dict[int, str] = {}  # the last heading at each level, or its numeral
    for paragraph in paragraphs:
        (text, bold), last = paragraph.runs[0], before.get(paragraph.level, "no heading")
        before[paragraph.level] = text
        if paragraph.level and (match := _ROMAN_HEADING.match(text)) and (numeral := match[1]) in _ROMAN:
            step = _ROMAN[numeral] - _ROMAN.get(last, len(_ROMAN))
            is_plain = step > 0 or numeral[1:] or numeral == "I" or match.end() == len(text)
            is_letter = len(last) == len(numeral) == 1 and last not in _ROMAN
            if step == 1 or (is_plain and "C" not in numeral and not is_letter):
                before[paragraph.level] = numeral
                run = TextRun(f"{_ROMAN[numeral]}{text[len(numeral) :]}", bold)
                paragraph = paragraph._replace(runs=(run, *paragraph.runs[1:]))
        yield paragraph


def chapter_starts(paragraphs: Sequence[Paragraph]) -> list[int]:
    """The paragraphs that open a book's own chapters, or else the highest headings that divide the text.

    A book's file that its contents do not list, and that begins with no heading, goes on from the last.
    """
    has_contents = any(paragraph.chapter for paragraph in paragraphs)
    starts = [0]
    for number, (before, paragraph) in enumerate(pairwise(paragraphs), 1):
        opens = paragraph.chapter or (paragraph.chapter == "" and (paragraph.level or not has_contents))
        is_just_opened = starts[-1] == number - 1 and before.level and before.chapter == "" and has_contents
        if opens and not is_just_opened:
            starts.append(number)
    return starts if starts[1:] else _by_headings(paragraphs)


def _by_headings(paragraphs: Sequence[Paragraph]) -> list[int]:
    """A heading with nothing under it, such as a part's, goes with the chapter after it."""
    levels = [paragraph.level for paragraph in paragraphs]
    counts = Counter(level for level, _ in groupby(levels) if level)
    highest = min((level for level, count in counts.items() if count > 1), default=0)
    pairs = enumerate(pairwise(levels), 1)
    return [0, *(number for number, (before, level) in pairs if 0 < level <= highest and not before)]


def _plain_titles(text: str) -> dict[int, str]:
    """The title of each chapter by its offset. The word that most often heads a numbered line marks them."""
    headings = [match for match in _NUMBERED.finditer(text) if match[2][0].isupper()]
    commonest = Counter(match[2].lower() for match in headings).most_common(1)
    found = {m.start(1): m[1] for m in headings if m[2].lower() == commonest[0][0] and commonest[0][1] > 1}
    if found and not text[: min(found)].strip():
        found[0] = found.pop(min(found))
    return dict(sorted(({0: ""} | found).items()))
