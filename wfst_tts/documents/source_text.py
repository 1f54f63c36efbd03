"""What a voice is given to say, and where its characters are in the text that the user has."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field


class Offsets:
    """Offsets in a script's text as offsets in its source, which begins at `start`."""

    def __init__(self, start: int = 0) -> None:
        self._places, self._shifts = [-1], [start]

    def skip(self, place: int, count: int) -> None:
        """The source has `count` more characters at this place, or fewer if it is negative. Call in order."""
        self._places.append(place)
        self._shifts.append(self._shifts[-1] + count)

    def source(self, start: int, end: int) -> tuple[int, int]:
        """A stretch of the text, without whatever the source has in addition at its two edges."""
        first = start + self._shifts[bisect_right(self._places, start) - 1]
        return first, max(first, end + self._shifts[bisect_left(self._places, end) - 1])


@dataclass(frozen=True)
class SourceText:
    """The text of one output: whole, or in pieces that are still arriving."""

    text: str | Iterable[str]
    offsets: Offsets = field(default_factory=Offsets)
