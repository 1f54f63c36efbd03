"""Emphasis on several words, which a person does not give to each of them."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby

from wfst_tts.text.lattices.slots import Choice, Slot
from wfst_tts.text.pronunciation.expansion import MarkedWord
from wfst_tts.text.pronunciation.word_classes import FUNCTION, WordClasses

FULL_ACCENTS = 2  # in a longer run, such as a bold heading, each is milder


def with_focus(slots: Sequence[Slot], classes: WordClasses) -> list[Slot]:
    """In each run of emphatic words, only the content words keep their emphasis, if it has any."""
    result: list[Slot] = []
    for emphatic, group in groupby(slots, _is_emphatic):
        run = list(group)
        content = emphatic and sum(not classes.lists(FUNCTION, word) for slot in run for word in slot.words)
        share = min(FULL_ACCENTS / content, 1) ** 0.5 if content else 1
        result += (_shared(slot, share, classes) for slot in run) if content else run
    return result


def _is_emphatic(slot: Slot) -> bool:
    return any(isinstance(item, MarkedWord) and item.emphatic for item in slot.choices[0].items)


def _shared(slot: Slot, share: float, classes: WordClasses) -> Slot:
    def word(marked: MarkedWord) -> MarkedWord:
        weak = not marked.letter and classes.lists(FUNCTION, marked.text)
        return marked._replace(
            style=replace(marked.style, emphasis=marked.style.emphasis * share * (not weak))
        )

    choices = (
        Choice(tuple(word(item) if isinstance(item, MarkedWord) else item for item in items), weight)
        for items, weight in slot.choices
    )
    return slot._replace(choices=tuple(choices))
