"""A text that may still be arriving, of which only as much is asked for and kept as its readers need."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator

from wfst_tts.errors import TextError

MOST_CHARACTERS = 50_000_000
_BLOCK = 4096  # characters: shorter pieces are joined, so that a slice touches few of them


class IncomingText:
    """A string, or its pieces in order. Offsets count from the start of the whole text.

    Its length and its slices are those of what has arrived.
    """

    def __init__(self, text: str | Iterable[str]) -> None:
        self.ended = isinstance(text, str)
        self._pieces = iter(()) if isinstance(text, str) else iter(text)
        self._blocks, self._starts = [text if isinstance(text, str) else ""], [0]
        self.length = len(self._blocks[0])

    def __getitem__(self, part: slice) -> str:
        blocks, starts = self._blocks, self._starts
        if part.start >= starts[-1]:
            return blocks[-1][part.start - starts[-1] : part.stop - starts[-1]]
        assert part.start >= starts[0], "that text has been forgotten"
        touched = range(bisect_right(starts, part.start) - 1, bisect_right(starts, part.stop))
        return "".join(blocks[n][max(part.start - starts[n], 0) : part.stop - starts[n]] for n in touched)

    def pull(self) -> None:
        """Wait for more text, or for its end."""
        piece = next(filter(None, self._pieces), "")
        self.ended = not piece
        if len(self._blocks[-1]) < _BLOCK:
            self._blocks[-1] += piece
        elif piece:
            self._blocks.append(piece)
            self._starts.append(self.length)
        self.length += len(piece)

    def forget(self, offset: int) -> None:
        """Let go of the text that lies well before `offset`."""
        while len(self._starts) > 1 and self._starts[1] < offset - _BLOCK:
            del self._blocks[0], self._starts[0]


def check_length(length: int) -> None:
    if length > MOST_CHARACTERS:
        raise TextError(f"the text has more than {MOST_CHARACTERS:,} characters; speak it in parts")


def checked_pieces(pieces: Iterable[object]) -> Iterator[str]:
    """The pieces, for as long as they are strings and within the limit."""
    length = 0
    for piece in pieces:
        if not isinstance(piece, str):
            raise TextError(f"each piece of a text must be a string, and one is a {type(piece).__name__}")
        check_length(length := length + len(piece))
        yield piece
