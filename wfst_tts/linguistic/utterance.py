"""One way to say a sentence, laid out phone by phone."""

from bisect import bisect_right
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property
from itertools import accumulate

from wfst_tts.linguistic.lattice import Mark, Pause, SentenceType, Style, Token, Word
from wfst_tts.linguistic.phones import PAUSE
from wfst_tts.runtime.arrays import record

_PLAIN = Style()


@record
class Utterance:
    """Whole words and pauses (None), with a pause at each end and never two together."""

    words: list[Word | None]
    pauses: list[Pause]  # one for each None; of no length where none was asked for
    marks: list[tuple[int, float, str]]  # the word or pause it is in, the share of that gone by, its name
    sentence_type: SentenceType

    @classmethod
    def of(cls, tokens: Iterable[Token], sentence_type: SentenceType) -> "Utterance":
        words: list[Word | None] = [None]
        gaps: list[list[Pause]] = [[]]
        places: list[tuple[int, int, int, str]] = []
        for token in tokens:
            last = words[-1]
            if isinstance(token, Mark):
                in_gap = last is None
                places.append((len(words) - in_gap, len(gaps) - 1, len(gaps[-1]) * in_gap, token.name))
            elif isinstance(token, Pause):
                if last is not None:
                    words.append(None)
                    gaps.append([])
                gaps[-1].append(token)
            elif last and last.continues:
                phones = last.phones + token.phones
                words[-1] = replace(
                    last, text=last.text + token.text, phones=phones, continues=token.continues
                )
            elif token.phones:
                words.append(token)
        if words[-1] is not None:
            words.append(None)
            gaps.append([])
        marks = [(word, _share(gaps[gap], passed), name) for word, gap, passed, name in places]
        return cls(words, [_merged(gap) for gap in gaps], marks, sentence_type)

    @cached_property
    def first_phones(self) -> list[int]:
        """(words + 1) where each word or pause starts among the phones."""
        return [0, *accumulate(len(word.phones) if word else 1 for word in self.words)]

    @cached_property
    def phones(self) -> list[str]:
        return [phone for word in self.words for phone in (word.phones if word else (PAUSE,))]

    def half_phone_word(self, half: int) -> str:
        """The word of a half-phone, counted from the second half of the first pause, or the word nearest."""
        at = bisect_right(self.first_phones, (half + 1) // 2) - 1
        return next((word.text for word in (*self.words[at:], *self.words[::-1]) if word), "")

    @cached_property
    def styles(self) -> list[Style]:
        """Each word's style. A pause has that of the word before it."""
        style = _PLAIN
        return [style := word.style if word else style for word in self.words]


def _merged(pauses: list[Pause]) -> Pause:
    """The longest, or the sum of the exact ones, with the first tune that any has."""
    tune = next((pause.tune for pause in pauses if pause.tune), None)
    if exact := [pause.seconds for pause in pauses if pause.exact]:
        return Pause(sum(exact), exact=True, tune=tune)
    longest = max(pauses, key=lambda pause: pause.seconds, default=Pause(0.0))
    return Pause(longest.seconds, strength=longest.strength, tune=tune)


def _share(pauses: list[Pause], passed: int) -> float:
    """How much of a run of pauses lies before a mark that follows `passed` of them."""
    whole, before = _merged(pauses), _merged(pauses[:passed])
    return before.seconds / whole.seconds if whole.seconds and before.exact == whole.exact else 0.0
