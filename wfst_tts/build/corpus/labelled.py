"""Phone labels as words with fixed phone times, in a pack's phone set or in one of their own."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from itertools import groupby

import numpy as np

from wfst_tts.audio.conditioning import MARGIN_SECONDS
from wfst_tts.audio.frames import FRAMES_PER_SECOND
from wfst_tts.build.corpus.formats.labels import Label
from wfst_tts.errors import CorpusError
from wfst_tts.linguistic.lattice import Word
from wfst_tts.linguistic.phones import PAUSE, VOWEL, PhoneSet
from wfst_tts.runtime.arrays import Floats, Ints

_SHARE_KNOWN = 0.98  # of all labels, for them to count as written in a pack's phone set
_OVERRUN_SECONDS = 0.1


@dataclass(frozen=True)
class Labelled:
    """Words and pauses (None), with a pause at each end, and the times between their phones."""

    words: tuple[Word | None, ...]
    times: Floats  # (phones - 1,) seconds in the original recording

    def boundaries(self, frames: int, shortest: int) -> Ints:
        """(phones + 1,) frames, moved as little as gives every phone `shortest` frames."""
        inner = np.rint((self.times + MARGIN_SECONDS) * FRAMES_PER_SECOND).astype(int)
        floor = shortest * np.arange(len(inner) + 2)
        slack = np.concatenate([[0], inner, [frames]]) - floor
        slack = (np.maximum.accumulate(slack) + np.minimum.accumulate(slack[::-1])[::-1]) // 2
        slack[0], slack[-1] = 0, frames - floor[-1]
        return np.clip(slack, 0, max(slack[-1], 0)) + floor


def written_in(phones: PhoneSet, labels: Iterable[Label]) -> bool:
    """Whether the labels use this phone set."""
    known = [phones.resolve(label.phone) is not None for label in labels if label.phone != PAUSE]
    return sum(known) >= _SHARE_KNOWN * len(known)


def labelled(
    labels: Sequence[Label], phones: PhoneSet, transcript: Sequence[Word], seconds: float
) -> Labelled:
    """Group labels into words: by the transcript if there is one, else by the labels' own word marks."""
    spoken = [at for at, label in enumerate(labels) if label.phone != PAUSE]
    if not spoken:
        raise CorpusError("its labels hold no phones")
    labels = labels[spoken[0] : spoken[-1] + 1]
    if labels[-1].end > seconds + _OVERRUN_SECONDS:
        raise CorpusError(f"its labels run to {labels[-1].end:.2f} s, but the audio ends at {seconds:.2f} s")
    symbols = [_symbol(label, phones) for label in labels]
    if transcript:
        owners = _match(symbols, transcript, phones)
    else:
        starts = [label for at, label in enumerate(labels) if label.word_start or at == 0]
        transcript = [Word(label.word or "", ()) for label in starts]
        owners = np.cumsum([label.word_start or at == 0 for at, label in enumerate(labels)]) - 1
    words: list[Word | None] = [None]
    for owner, group in groupby(range(len(labels)), lambda at: -1 if symbols[at] == PAUSE else owners[at]):
        said = tuple(symbols[at] for at in group)
        words += [None] * len(said) if owner < 0 else [replace(transcript[owner], phones=said)]
    return Labelled((*words, None), np.array([label.start for label in labels] + [labels[-1].end]))


def _symbol(label: Label, phones: PhoneSet) -> str:
    symbol = PAUSE if label.phone == PAUSE else phones.resolve(label.phone)
    if symbol is None:
        raise CorpusError(f"its label {label.phone!r} at {label.start:.2f} s is not in the phone set")
    return symbol


def _match(symbols: list[str], transcript: Sequence[Word], phones: PhoneSet) -> Ints:
    """Each label's word. A vowel in `symbols` without a stress digit gets that of the transcript's."""
    expected = [(number, symbol) for number, word in enumerate(transcript) for symbol in word.phones]
    bare = [phones.split(symbol)[0] for symbol in symbols]
    matcher = SequenceMatcher(None, bare, [phones.split(symbol)[0] for _, symbol in expected], autojunk=False)
    owners = np.zeros(len(symbols), int)
    for _, first, end, other_first, other_end in matcher.get_opcodes():
        for at in range(first, end):
            other = other_first + (at - first) * (other_end - other_first) // (end - first)
            owners[at], symbol = expected[min(other, len(expected) - 1)]
            if symbols[at] == bare[at] and VOWEL in phones.features.get(bare[at], ()):
                symbols[at] += str(phones.split(symbol)[1])
    return owners
