"""The sentence cutter. A long sentence is spoken in pieces, which bounds its memory and its delay."""

from collections.abc import Iterator, Sequence

from wfst_tts.text.phrasing.slots import Slot, leans, starts
from wfst_tts.text.pronunciation.word_classes import CLAUSE_START, PHRASE_START, WordClasses

# In words.
LONGEST_PIECE = 40
SHORTEST_PIECE = 5


def cuts(slots: Sequence[Slot], classes: WordClasses, finished: bool = True) -> Iterator[int]:
    """The slot that starts each piece but the first.

    Of a sentence that is not yet `finished`, only those cuts that its next words cannot change.
    """
    sizes = [len(slot.words) for slot in slots]
    start, left = 0, sum(sizes)
    while left > LONGEST_PIECE + (0 if finished else SHORTEST_PIECE):
        places: list[tuple[bool, tuple[float, ...], int, int]] = []
        taken = 0
        for cut in range(start + 1, len(slots)):
            taken += sizes[cut - 1]
            if taken > LONGEST_PIECE and places:
                break
            if taken and sizes[cut]:
                balanced = min(taken, left - taken) >= SHORTEST_PIECE
                places.append((balanced, _quality(slots[cut - 1], slots[cut], classes), cut, taken))
        if not places:
            return
        *_, start, taken = max(places)
        left -= taken
        yield start


def _quality(before: Slot, after: Slot, classes: WordClasses) -> tuple[float, bool, bool, bool]:
    return (
        before.pause.seconds if before.pause else 0.0,
        starts(CLAUSE_START, before, after, classes),
        starts(PHRASE_START, before, after, classes),
        not leans(before, classes),
    )
