"""Pauses where the text has no punctuation, from the pack's model of breaks."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import groupby

from wfst_tts.linguistic.lattice import Pause, Strength
from wfst_tts.text.lattices.slots import Slot, optional_pause
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.pronunciation.expansion import MarkedWord
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.prosody.breaks import LONGEST_UNBROKEN, decisions
from wfst_tts.text.prosody.features import REACH, break_features
from wfst_tts.text.prosody.regression import Regression
from wfst_tts.text.prosody.tunes import Tunes

LIKE_A_COMMA = 0.5  # the log odds from which a break is as strong as a comma


class Phraser:
    """A pack without a model gets the template pack's, which asks only about word classes and lengths."""

    def __init__(self, pack: Pack, pronouncer: Pronouncer, tunes: Tunes) -> None:
        self._pack = pack
        self._pronouncer = pronouncer
        self._tunes = tunes

    @cached_property
    def _model(self) -> Regression:
        own = Regression.of(self._pack, "breaks")
        return own or Regression.of(Pack.template(), "breaks") or Regression({})

    def log_odds(self, slots: Sequence[Slot], gap: int) -> float:
        """Of a break just before `slots[gap]`."""
        left = _neighbours(slots[max(gap - REACH, 0) : gap], forwards=False)
        right = _neighbours(slots[gap : gap + REACH], forwards=True)
        return self._model.log_odds(break_features(left, right, self._pronouncer.classes))

    def pause(self, log_odds: float) -> Pause:
        """The pause for a break with these odds."""
        pause = self._tunes.pause(Strength.COMMA if log_odds >= LIKE_A_COMMA else Strength.WEAK)
        return replace(pause, predicted=True)

    def phrased(self, slots: Sequence[Slot]) -> list[Slot]:
        """The slots, with pauses in each long stretch, and a choice wherever it is a close call."""
        runs = groupby(slots, key=lambda slot: bool(slot.words))
        return [slot for is_stretch, run in runs for slot in (self._broken(list(run)) if is_stretch else run)]

    def _broken(self, stretch: Sequence[Slot]) -> Iterator[Slot]:
        sizes = [sum(map(self._phones, slot.choices[0].items)) for slot in stretch]
        if sum(sizes) <= LONGEST_UNBROKEN:
            yield from stretch
            return
        log_odds = [self.log_odds(stretch, gap) for gap in range(1, len(stretch))]
        decided = decisions(sizes, log_odds)
        for gap, slot in enumerate(stretch):
            if gap in decided:
                pause, (likely, opposite) = self.pause(log_odds[gap - 1]), decided[gap]
                yield Slot.of(pause) if opposite is None else optional_pause(pause, likely, opposite)
            yield slot

    def _phones(self, item: MarkedWord | Pause) -> int:
        if isinstance(item, Pause):
            return 0
        return len(item.phones) or self._pronouncer.length(item.text, item.letter)


def _neighbours(slots: Sequence[Slot], forwards: bool) -> list[str]:
    step = 1 if forwards else -1
    words: list[str] = []
    for slot in slots[::step]:
        if slot.pause:
            break
        words += (word.lower() for word in slot.words[::step])
    return words[:REACH]
