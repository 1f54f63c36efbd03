"""Telling a list of things to say, one a line, from prose."""

from itertools import pairwise

MOST_WORDS = 30  # that a speaker can read well in one go
_ODD_LINES = 0.1  # the share of a list's lines that may look like prose
_FULL_STOPS = ".", "?", "!"
_CLOSERS = "\"'”’»)"


def lines_of(text: str) -> list[str]:
    return [" ".join(line.split()) for line in text.split("\n") if line.strip()]


def is_list(text: str) -> bool:
    """Whether each line is a thing to say, and not a paragraph or part of one."""
    lines = lines_of(text)
    long = sum(len(line.split()) > MOST_WORDS for line in lines)
    return long <= _ODD_LINES * len(lines) and not is_wrapped(lines)


def is_wrapped(lines: list[str]) -> bool:
    """Whether sentences run on from one line to the next, and end inside lines."""
    run_on = sum(line[0].islower() and not is_closed(previous) for previous, line in pairwise(lines))
    with_ends = sum(any(map(is_closed, line.split())) for line in lines)
    return min(run_on, with_ends) > _ODD_LINES * len(lines)


def is_closed(written: str) -> bool:
    return written.rstrip(_CLOSERS).endswith(_FULL_STOPS)
