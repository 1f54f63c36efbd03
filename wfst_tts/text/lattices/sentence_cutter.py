"""The sentence cutter. A long sentence is spoken in pieces, which bounds its memory and its delay."""

from collections.abc import Iterator, Sequence

from wfst_tts.text.lattices.phraser import Phraser
from wfst_tts.text.lattices.slots import Slot

# In words.
LONGEST_PIECE = 40
SHORTEST_PIECE = 5


def cuts(slots: Sequence[Slot], phraser: Phraser, finished: bool = True) -> Iterator[int]:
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
                places.append((balanced, _quality(slots, cut, phraser), cut, taken))
        if not places:
            return
        *_, start, taken = max(places)
        left -= taken
        yield start


def _quality(slots: Sequence[Slot], cut: int, phraser: Phraser) -> tuple[float, float]:
    """The longest pause is the best place to cut, and failing any, the likeliest break."""
    pause = slots[cut - 1].pause
    return (pause.seconds, 0.0) if pause and pause.seconds else (0.0, phraser.log_odds(slots, cut))
