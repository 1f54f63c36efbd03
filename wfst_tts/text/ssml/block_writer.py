"""Gathering a document's text and markup into blocks, as its elements go by."""

import re
from enum import IntEnum

from wfst_tts.linguistic.lattice import Mark, Pause, Strength, Style
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.pronunciation.entries import entry_key
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.spans import Reading, Span, SpokenWord
from wfst_tts.text.ssml.blocks import GIVEN, Block
from wfst_tts.text.ssml.traced_text import Traced

MAX_SILENCE = 120.0  # seconds of breaks with no word between them

_CLITIC = re.compile(r"['’][^\W\d_]+")
_PUNCTUATED = re.compile(r"""[.!?…:;,]["'”’»)\]]*\Z""")
_OPENING = re.compile(r"""["“‘«(\[¿¡$£€]*(\w)""")
_TAIL = 4  # stretches of text that are looked back over


class Parting(IntEnum):
    """How far the tags since the last text part it from the next."""

    NONE = 0
    SOFT = 1  # they may stand inside a word
    HARD = 2


class BlockWriter:
    """`blocks` are finished. Text goes to the current `block`, in the current `style`."""

    def __init__(self) -> None:
        self.blocks: list[Block] = []
        self.block = Block()
        self.style = Style()
        self.parting = Parting.NONE
        self.length = 0
        self.parts: list[Traced] = []
        self._silence = 0.0

    def text(self, traced: Traced, pronouncer: Pronouncer) -> None:
        """Add character data."""
        self._join_phoneme(traced.text, pronouncer)
        # A break parts figures as a comma does, so that "555 <break/> 1234" is not read as one thing.
        sides = self._tail().rstrip()[-1:] + traced.text.lstrip()[:1] if self._silence else ""
        if len(sides) == 2 and sides.isalnum() and not sides.isalpha():
            self.append(Traced.replacing(", ", traced.starts[0], traced.starts[0]), shown="")
        self.append(traced)

    def append(self, traced: Traced, shown: str | None = None) -> int:
        """Add text with its white space collapsed, as layout means nothing here. Returns the length added.

        A reader sees `shown` in its place.
        """
        traced, before = traced.collapsed(), self._tail()
        if traced.text.startswith(" ") and before[-1:] in ("", " "):
            traced = traced[1:]
        if not (text := traced.text):
            return 0
        parting, self.parting = self.parting, Parting.NONE
        if parting and _needs_space(before, text, parting):
            self.append(Traced.replacing(" ", traced.starts[0], traced.starts[0]))
        if self.style != self.block.style_at(self.length):
            self.block.styles.append((self.length, self.style))
        if any(map(str.isalnum, text)):
            self._silence = 0.0
        if shown is not None:
            self.block.shown |= dict.fromkeys(range(self.length, self.length + len(text)), "")
            self.block.shown[self.length] = shown
        self.parts.append(traced)
        self.length += len(text)
        return len(text)

    def give(
        self, traced: Traced, readings: tuple[Reading, ...], phones: Phones = (), shown: str | None = None
    ) -> None:
        """Add text whose words, and perhaps phones, are decided."""
        length = self.append(traced, shown)
        self.decide(self.length - length, self.length, readings, phones)

    def decide(self, start: int, end: int, readings: tuple[Reading, ...], phones: Phones) -> None:
        self.block.given.append(Span(start, end, readings, GIVEN))
        self._silence = 0.0
        if phones:
            self.block.phones[start] = phones

    def mark(self, name: str) -> None:
        self.block.events.append((self.length, Mark(name)))

    def pause(self, seconds: float, offset: int) -> None:
        self._silence += seconds
        if self._silence > MAX_SILENCE:
            raise ValueError(f"a silence may last at most {MAX_SILENCE:g} seconds")
        self.block.events.append((self.length, Pause(seconds, exact=True)))
        self.append(Traced.replacing(" ", offset, offset))

    def end_block(self, strength: Strength, voice: str | None) -> None:
        block, whole = self.block, Traced.joined(self.parts)
        block.text, block.starts, block.ends = IncomingText(whole.text), whole.starts, whole.ends
        block.end, block.voice = strength, voice
        self.blocks.append(block)
        self.block, self.parts, self.length = Block(), [], 0

    def _tail(self) -> str:
        return "".join(part.text[-_TAIL:] for part in self.parts[-_TAIL:])

    def _join_phoneme(self, text: str, pronouncer: Pronouncer) -> None:
        """Add the "'s" that `text` may begin with to a word with given phones just before it."""
        block, clitic = self.block, _CLITIC.match(text)
        span = block.given[-1] if block.given else None
        if not clitic or not span or span.end != self.length or span.start not in block.phones:
            return
        host = span.readings[0].words[0].text
        word = host + entry_key(clitic[0])
        if phones := pronouncer.morphology.suffixed(
            word, lambda stem: block.phones[span.start] * (stem == host)
        ):
            block.given[-1] = span._replace(end=span.end + clitic.end(), readings=one_word(word))
            block.phones[span.start] = phones


def one_word(text: str) -> tuple[Reading, ...]:
    return (Reading((SpokenWord(text),)),)


def _needs_space(before: str, after: str, parting: Parting) -> bool:
    """Whether tags stand for a space, as in `here.</a><b>Wait`, but not in `un<b>tie` or `3.<b>5`."""
    if not (opening := _OPENING.match(after)):
        return False
    if _PUNCTUATED.search(before):
        goes_on = (opening[1].islower() and before[-1] == ".") or (before[-2:-1] + after[0]).isdigit()
        return parting is Parting.HARD or not goes_on
    return parting is Parting.HARD and before[-1:].isalnum()
