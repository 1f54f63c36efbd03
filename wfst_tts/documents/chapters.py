"""Where the chapters of a text begin."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import groupby, pairwise

from wfst_tts.documents.paragraphs import Paragraph

# One or two short lines between blank ones, which begin with a word and a numeral: "CHAPTER IV.", "Teil 2".
_NUMBERED = re.compile(
    r"(?:\A\n?|\n[ \t]*\n)[ \t]*(([^\W\d_]{2,20}) (?:\d{1,3}|[IVXLC]{1,8})\b.{0,70})"
    r"(?=(\n.{1,70})?\n[ \t]*\n)"
)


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


def plain_chapters(text: str) -> dict[int, str]:
    """The title of each chapter by its offset. The word that most often heads a numbered line marks them."""
    headings = [match for match in _NUMBERED.finditer(text) if match[2][0].isupper()]
    commonest = Counter(match[2].lower() for match in headings).most_common(1)
    found = {m.start(1): m[1] for m in headings if m[2].lower() == commonest[0][0] and commonest[0][1] > 1}
    if found and not text[: min(found)].strip():
        found[0] = found.pop(min(found))
    return dict(sorted(({0: ""} | found).items()))
