"""A sentence as a row of slots, each a choice of wordings or pauses; and where to pause in it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from wfst_tts.linguistic.lattice import Mark, Pause, Strength
from wfst_tts.text.graphs import Edge
from wfst_tts.text.pronunciation.expansion import Item, MarkedWord
from wfst_tts.text.pronunciation.word_classes import CLAUSE_START, FUNCTION, WordClasses

PAUSES = {
    Strength.WEAK: Pause(0.12),
    Strength.COMMA: Pause(0.2),
    Strength.CLAUSE: Pause(0.28),
    Strength.SENTENCE: Pause(0.35),
    Strength.PARAGRAPH: Pause(0.7),
}
BREATH = PAUSES[Strength.WEAK]
OTHER_PHRASING = 1.0  # the weight of taking an unlikely pause, or of skipping a likely one

# Lengths in words.
SHORTEST_PHRASE = 5  # on either side of an optional pause
LONG_STRETCH = 14  # without punctuation, so that it may have a pause; this far into one, a pause is likely


class Choice(NamedTuple):
    items: tuple[MarkedWord | Pause, ...]
    weight: float = 0.0


class Slot(NamedTuple):
    """Choices, lightest first. Marks ride on the slot that follows them, so that they decide nothing."""

    choices: tuple[Choice, ...]
    marks: tuple[Mark, ...] = ()

    @classmethod
    def of(cls, *items: MarkedWord | Pause) -> "Slot":
        return cls((Choice(items),))

    @property
    def words(self) -> list[str]:
        return [item.text for item in self.choices[0].items if isinstance(item, MarkedWord)]

    @property
    def pause(self) -> Pause | None:
        """The pause that is this slot's first choice, if one is."""
        items = self.choices[0].items
        return items[0] if items and isinstance(items[0], Pause) else None


def optional_pause(likely: bool) -> Slot:
    first, second = ((BREATH,), ()) if likely else ((), (BREATH,))
    return Slot((Choice(first), Choice(second, OTHER_PHRASING)))


def add_slot(slots: list[Slot], slot: Slot) -> None:
    """Append a slot. Of two pauses side by side the longer stays, but exact ones always stay and win."""
    new = slot.pause
    old = slots[-1].pause if new and slots else None
    if not new or not old or (old.exact and new.exact):
        slots.append(slot)
    elif old.exact or (not new.exact and old.seconds > new.seconds):
        slots[-1] = slots[-1]._replace(marks=slots[-1].marks + slot.marks)
    else:
        slots[-1] = slot._replace(marks=slots[-1].marks + slot.marks)


def with_optional_pauses(slots: Sequence[Slot], classes: WordClasses) -> list[Slot]:
    """The slots, and a choice of pausing before each clause of a long stretch without punctuation."""
    result: list[Slot] = []
    stretch: list[Slot] = []
    for slot in slots:
        stretch.append(slot)
        if slot.pause:
            result += _phrased(stretch, classes) if len(stretch) > LONG_STRETCH else stretch
            stretch = []
    return result + stretch


def word_graph(slots: Sequence[Slot]) -> list[Edge[Item | None]]:
    """The paths through the slots."""
    edges: list[Edge[Item | None]] = []
    state = 0
    for slot in slots:
        for mark in slot.marks:
            edges.append(Edge(state, state + 1, mark))
            state += 1
        if not any(choice.items for choice in slot.choices):
            continue
        end = state + 1 + sum(max(len(choice.items) - 1, 0) for choice in slot.choices)
        inner = state
        for items, weight in slot.choices:
            source = state
            for item in items[:-1]:
                inner += 1
                edges.append(Edge(source, inner, item, weight))
                source, weight = inner, 0.0
            edges.append(Edge(source, end, items[-1] if items else None, weight))
        state = end
    return sorted(edges, key=lambda edge: edge.source)


def _phrased(stretch: Sequence[Slot], classes: WordClasses) -> Iterator[Slot]:
    left = sum(len(slot.words) for slot in stretch)
    since_offer = since_pause = 0
    for before, slot in zip((stretch[0], *stretch), stretch, strict=False):
        if min(since_offer, left) >= SHORTEST_PHRASE and starts(CLAUSE_START, before, slot, classes):
            likely = since_pause >= LONG_STRETCH
            yield optional_pause(likely)
            since_offer, since_pause = 0, 0 if likely else since_pause
        yield slot
        size = len(slot.words)
        left, since_offer, since_pause = left - size, since_offer + size, since_pause + size


def starts(name: str, before: Slot, after: Slot, classes: WordClasses) -> bool:
    return any(classes.lists(name, word) for word in after.words[:1]) and not leans(before, classes)


def leans(slot: Slot, classes: WordClasses) -> bool:
    """Whether the slot ends in a word that leans on the next, as "of" does."""
    return any(classes.lists(FUNCTION, word) for word in slot.words[-1:])
