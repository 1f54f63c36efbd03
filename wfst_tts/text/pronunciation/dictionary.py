"""Looking words up in a dictionary FST where it lies on disk, so that its size costs no memory."""

import math
import struct
from collections.abc import Callable, Mapping
from functools import cached_property, lru_cache

import pywrapfst

from wfst_tts.errors import GrammarError
from wfst_tts.fst.parsing import ARC, STATE, FileLayout, const_bytes
from wfst_tts.text.pronunciation.compressed_fsts import in_place
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.transducers import PhoneTransducer

MOST_STEPS = 200_000  # along all the paths of one word
MOST_SYMBOLS = 500  # on one of them

_EARLY_LETTERS, _EARLY_STATES = 3, 2048  # the states that many words pass are remembered

_State = tuple[float, list[tuple[int, int, float, int]]]


class Dictionary(PhoneTransducer):
    """An FST from code points to phones. One that is not "const" and sorted is made so in memory."""

    @cached_property
    def symbols(self) -> Mapping[int, str]:
        """The phone for each output label."""
        return self._checked(self._output_symbols(self._layout.head))

    def pronunciations(self, word: str) -> list[Phones]:
        """Every pronunciation of `word`, lightest first."""
        try:
            found = sorted(self._paths([*map(ord, word)]))
        except (OSError, LookupError, TypeError, struct.error):
            raise GrammarError(f"{self._path}: the FST is damaged; compile or install it again") from None
        return [phones for _, symbols in found if symbols and (phones := self.phones(symbols))]

    def _paths(self, letters: list[int]) -> list[tuple[float, Phones]]:
        """The weight and the output of each path that reads these letters."""
        start, symbols, ahead = self._layout.start, self.symbols, [*letters, 0]
        complete: list[tuple[float, Phones]] = []
        paths: list[tuple[int, int, float, Phones]] = [(start, 0, 0.0, ())] if start >= 0 else []
        for state, done, weight, said in paths:
            final, arcs = (self._early_state if done <= _EARLY_LETTERS else self._state)(state, ahead[done])
            if final < math.inf and done == len(letters):
                complete.append((weight + final, said))
            for letter, label, cost, target in arcs:
                longer = (*said, symbols[label]) if label else said
                paths.append((target, done + 1 if letter else done, weight + cost, longer))
            if len(paths) > MOST_STEPS or len(said) > MOST_SYMBOLS:
                raise GrammarError(
                    f"{self._path}: the FST gives one word too many pronunciations, "
                    "or has a loop that reads no letter"
                )
        return complete

    def _state(self, state: int, letter: int) -> _State:
        """Its final weight, and its arcs that read this letter or nothing."""
        layout = self._layout
        final, first, count, silent, _ = STATE.unpack(
            layout.read(STATE.size, layout.states_at + state * STATE.size)
        )
        count = count if letter else silent
        arcs = (
            ARC.iter_unpack(layout.read(count * ARC.size, layout.arcs_at + first * ARC.size)) if count else ()
        )
        return final, [arc for arc in arcs if arc[0] == letter or not arc[0]]

    @cached_property
    def _early_state(self) -> Callable[[int, int], _State]:
        return lru_cache(_EARLY_STATES)(self._state)

    @cached_property
    def _layout(self) -> FileLayout:
        layout = in_place(self._path)
        if layout and not layout.compact and layout.properties & pywrapfst.I_LABEL_SORTED.value:
            return layout
        self._output_symbols(self.fst)
        data = const_bytes(self.fst)
        return FileLayout.of(lambda count, at: data[at : at + count], len(data), head_bytes=len(data))
