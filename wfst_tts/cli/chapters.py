"""Listing and choosing the chapters of a text."""

import argparse
import re
from collections.abc import Sequence
from typing import TYPE_CHECKING

from wfst_tts.errors import OptionError

if TYPE_CHECKING:
    from wfst_tts.documents.chapters import BookChapter

Ranges = Sequence[tuple[int, int | None]]  # the first and the last of each; None is the book's last


def add_chapter_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("chapters")
    group.add_argument(
        "--list-chapters", action="store_true", help="print each one's number, words and title"
    )
    group.add_argument(
        "--only", type=_ranges, metavar="LIST", help="read only these chapters, as in 1,3-5,9-"
    )


def _ranges(text: str) -> Ranges:
    ranges = []
    for item in text.replace(" ", "").split(","):
        match = re.fullmatch(r"([1-9]\d{0,8})(-([1-9]\d{0,8})?)?", item)
        if not match or (match[3] and int(match[3]) < int(match[1])):
            raise argparse.ArgumentTypeError(f"{item!r} is not a chapter's number or a range, as in 1,3-5,9-")
        ranges.append((int(match[1]), int(match[3]) if match[3] else None if match[2] else int(match[1])))
    return ranges


def chosen(chapters: Sequence["BookChapter"], ranges: Ranges | None) -> list["BookChapter"]:
    """In the book's order. With no `ranges`, all of them."""
    edges = [(first, last or len(chapters)) for first, last in ranges or [(1, None)]]
    if (highest := max(map(max, edges))) > len(chapters):
        raise OptionError(f"there is no chapter {highest}: the last is {len(chapters)}; see --list-chapters")
    return [chapter for chapter in chapters if any(first <= chapter.number <= last for first, last in edges)]


def print_chapters(chapters: Sequence["BookChapter"]) -> None:
    for chapter in chapters:
        print(f"{chapter.number:4} {len(chapter.text.split()):7,} words  {chapter.label}")
