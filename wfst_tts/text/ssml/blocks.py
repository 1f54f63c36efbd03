"""Text with its markup set beside it by character offset, so that markup cannot disturb its reading."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from wfst_tts.linguistic.lattice import Mark, Pause, Source, Strength, Style
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.spans import Span

GIVEN = "ssml"  # the rule of a span that the markup decided
PLAIN = Style()


@dataclass(eq=False, repr=False)
class Block:
    """Text that no sentence runs out of. Every list is in the order of the text."""

    text: IncomingText = field(default_factory=lambda: IncomingText(""))
    end: Strength | None = Strength.SENTENCE  # None for a phrase that may run on into another
    given: list[Span] = field(default_factory=list)  # stretches whose words are already decided
    phones: dict[int, Phones] = field(default_factory=dict)  # by the start of such a stretch
    events: list[tuple[int, Pause | Mark]] = field(default_factory=list)
    styles: list[tuple[int, Style]] = field(default_factory=list)  # each lasts until the next
    voice: str | None = None  # the name of another voice, which speaks it
    starts: Sequence[int] = ()  # for each character, where it stood in a document that had markup
    ends: Sequence[int] = ()
    shown: dict[int, str] = field(default_factory=dict)  # what a reader sees in place of some characters

    def source(self, span: Span, first: int, last: int) -> Source | None:
        """Where a span was written. It is shown as the text from `first` to `last`."""
        written = self.text[first:last]
        if not self.starts:
            return Source(span.start, span.end, written) if self.end else None
        if self.shown:
            written = "".join(self.shown.get(at, char) for at, char in enumerate(written, first))
        start = self.starts[min(span.start, len(self.starts) - 1)]
        return Source(start, self.ends[span.end - 1] if span.end > span.start else start, written)

    def style_at(self, offset: int) -> Style:
        index = bisect_right(self.styles, offset, key=lambda change: change[0])
        return self.styles[index - 1][1] if index else PLAIN


def by_voice(blocks: Sequence[Block]) -> list[tuple[str | None, list[Block]]]:
    """The runs of blocks that one voice speaks. Breaks between two voices replace the first's pause."""
    first = next((block.voice for block in blocks if block.text.length), None)
    runs: list[tuple[str | None, list[Block]]] = [(first, [])]
    for block in blocks:
        if block.text.length and block.voice != runs[-1][0]:
            opening = [event for event in block.events if event[0] == 0]
            count = max((n for n, (_, event) in enumerate(opening, 1) if isinstance(event, Pause)), default=0)
            runs[-1][1].append(Block(events=opening[:count]))
            runs.append((block.voice, []))
            block = replace(block, events=block.events[count:])
        runs[-1][1].append(block)
    return runs
