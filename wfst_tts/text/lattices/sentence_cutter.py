"""The sentence cutter. A long sentence is spoken in pieces, which bounds its memory and its delay."""

from collections.abc import Iterator, Sequence

from wfst_tts.text.lattices.phraser import Phraser
from wfst_tts.text.lattices.slots import Slot
from wfst_tts.text.normalization.sentences import word_size

# In words. A very long one counts as several.
LONGEST_PIECE = 40
SHORTEST_PIECE = 5
MOST_SILENCE = 20.0  # seconds of pauses, after which a piece ends


def cuts(
    slots: Sequence[Slot], phraser: Phraser, finished: bool = True, first: int | None = None
) -> Iterator[int]:
    """The slot that starts each piece but the first, which has at most `first` words if that is given.

    Of a sentence that is not yet `finished`, only those cuts that its next words cannot change.
    """
    start, silence = 0, 0.0
    for at, slot in enumerate(slots):
        if slot.words and silence > MOST_SILENCE:
            yield from (*_cuts(slots[:at], start, phraser, True, first), at)
            start, silence = at, 0.0
        silence += slot.pause.seconds if slot.pause else 0
    yield from _cuts(slots, start, phraser, finished, first)


def _cuts(
    slots: Sequence[Slot], start: int, phraser: Phraser, finished: bool, first: int | None
) -> Iterator[int]:
    sizes = [sum(map(word_size, slot.words)) for slot in slots]
    left = sum(sizes[start:])
    while left > (longest := first if first and not start else LONGEST_PIECE) + (
        0 if finished else SHORTEST_PIECE
    ):
        places: list[tuple[bool, tuple[float, ...], int, int]] = []
        taken = 0
        for cut in range(start + 1, len(slots)):
            taken += sizes[cut - 1]
            if taken > longest and places:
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
