"""A sentence as a row of slots, each a choice of wordings or pauses."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from wfst_tts.linguistic.lattice import Mark, Pause, Tune
from wfst_tts.text.graphs import Edge
from wfst_tts.text.pronunciation.expansion import Item, MarkedWord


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


def optional_pause(pause: Pause, likely: bool, weight: float) -> Slot:
    """A pause or none. The less likely of the two has this weight."""
    first, second = ((pause,), ()) if likely else ((), (pause,))
    return Slot((Choice(first), Choice(second, weight)))


def add_slot(slots: list[Slot], slot: Slot) -> None:
    """Append a slot. Of two pauses side by side the longer stays, but exact ones always stay and win.

    A pause without a tune takes that of the one it replaces.
    """
    new = slot.pause
    old = slots[-1].pause if new and slots else None
    if not new or not old or (old.exact and new.exact):
        slots.append(slot)
        return
    keeps_old = old.exact or (not new.exact and old.seconds > new.seconds)
    kept, pause, other = (slots[-1], old, new) if keeps_old else (slot, new, old)
    if not pause.tune and other.tune:
        kept = Slot.of(replace(pause, tune=other.tune))
    slots[-1] = kept._replace(marks=slots[-1].marks + slot.marks)


def with_tunes(slots: Sequence[Slot], default: Tune) -> list[Slot]:
    """The slots, with one tune on each run of exact pauses after a word: its punctuation's, or `default`."""
    result: list[Slot] = []
    for is_exact, group in groupby(slots, key=lambda slot: bool(slot.pause and slot.pause.exact)):
        run = list(group)
        if is_exact and result:
            pauses = [slot.pause for slot in run if slot.pause]
            tune = next((pause.tune for pause in pauses if pause.tune), default)
            tuned = (Slot.of(replace(pause, tune=tune)) for pause in pauses)
            run = [new._replace(marks=old.marks) for new, old in zip(tuned, run, strict=True)]
        result += run
    return result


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
