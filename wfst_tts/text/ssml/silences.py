"""Azure's mstts:silence, which sets the pauses of all the text in one voice element."""

from collections.abc import Iterator, Mapping, Sequence

from wfst_tts.linguistic.lattice import Pause, SentenceType, Strength
from wfst_tts.linguistic.pauses import PRIOR_SECONDS
from wfst_tts.text.normalization.characters import fold
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.spans import Break, Span
from wfst_tts.text.ssml.blocks import Block

LONGEST_SILENCE = 20.0  # seconds, as Azure has it

_MARKS = {"comma-exact": ",", "semicolon-exact": ";", "enumerationcomma-exact": "、"}
_PLACES = ("leading", "tailing", "sentenceboundary")
SILENCES = (*_PLACES, *(f"{place}-exact" for place in _PLACES), *_MARKS)


def add_silences(blocks: Sequence[Block], seconds: Mapping[str, float], normalizer: Normalizer) -> None:
    """Give the blocks of a voice the breaks that its silences, by their types, ask for."""

    def add(block: Block, offset: int, place: str, natural: float = PRIOR_SECONDS[Strength.SENTENCE]) -> None:
        if place in seconds or f"{place}-exact" in seconds:
            length = seconds.get(f"{place}-exact", seconds.get(place, 0.0) + natural)
            block.events.append((offset, Pause(length, exact=True)))

    ended: tuple[Block, int] | None = None
    for block in blocks:
        for first, end, breaks in _sentences(block, normalizer):
            if ended:
                add(*ended, "sentenceboundary")
            else:
                add(block, first, "leading", 0.0)
            ended = block, end
            for part in breaks:
                marks = fold(block.text[part.start : part.end])
                if kinds := [kind for kind, mark in _MARKS.items() if mark in marks and kind in seconds]:
                    add(block, part.start, kinds[0], 0.0)
    if ended:
        add(*ended, "tailing")
    for block in blocks:
        block.events.sort(key=lambda event: event[0])


def _sentences(block: Block, normalizer: Normalizer) -> Iterator[tuple[int, int, list[Break]]]:
    """Where each sentence's words start and end, and the breaks between them."""
    parts: list[Span | Break] = []
    for sentence in normalizer.sentences(block.text, block.given):
        parts += sentence.parts
        if sentence.sentence_type is not SentenceType.UNFINISHED:
            words = parts[:-1] if isinstance(parts[-1], Break) else parts
            yield words[0].start, words[-1].end, [part for part in words if isinstance(part, Break)]
            parts = []
