"""From text to rows of slots: the normaliser's readings, the user's own words, and the markup."""

import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence

from wfst_tts.errors import GrammarError, TextError, warn
from wfst_tts.linguistic.lattice import Mark, Pause, SentenceType, Source, Strength
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.lattices.sentence_cutter import LONGEST_PIECE
from wfst_tts.text.lattices.slots import Choice, Slot, add_slot, optional_pause
from wfst_tts.text.normalization.unread_symbols import warn_of
from wfst_tts.text.normalizer import Normalizer
from wfst_tts.text.pronunciation.entries import entry_key
from wfst_tts.text.pronunciation.expansion import MarkedWord
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import APOSTROPHE, Pronouncer
from wfst_tts.text.prosody.tunes import PAUSES, Tunes
from wfst_tts.text.spans import Break, Reading, Span, SpokenSentence, SpokenWord
from wfst_tts.text.ssml.blocks import GIVEN, Block

WORDS_NAMED = 8  # in a message
UNBROKEN_BRACKET = 1.0  # the weight of making no pause at a weak mark

Worded = tuple[list[Slot], SentenceType]

_UNFINISHED = SentenceType.UNFINISHED
_SYMBOLS = 3  # that may end an entry of the user's lexicon
_SYMBOL = re.compile(r"[^\w\s]")


class SlotBuilder:
    """One pass over a text. It remembers the words that it could not read, to say so once.

    It is no error that none can be read if the text is not `whole`, but one voice's part of a document.
    """

    def __init__(
        self, normalizer: Normalizer, pronouncer: Pronouncer, tunes: Tunes, whole: bool = True
    ) -> None:
        self._normalizer = normalizer
        self._pronouncer = pronouncer
        self._tunes = tunes
        self._breath = tunes.pause(Strength.WEAK)
        self._unreadable: dict[str, None] = {}
        self._symbols: dict[str, None] = {}  # that had no reading
        self._symbols_reported = 0
        self._anything_read = not whole
        self._marks: list[Mark] = []
        self._shown = 0  # how much of the block's text the words so far have as their written form

    def sentences(self, blocks: Iterable[Block]) -> Iterator[Worded]:
        """Each sentence, which ends in a pause unless it runs on into the next.

        A paragraph's pause comes first in the sentence after it. The breaks and marks after a block's last
        word make a sentence of their own.
        """
        for block in blocks:
            events, opens_paragraph, self._shown = deque(block.events), False, 0
            for sentence in self._normalizer.sentences(block.text, block.given, self._symbols):
                opens_paragraph |= sentence.opens_paragraph and self._anything_read
                slots = self._slots(sentence, block, events)
                block.text.forget(sentence.parts[-1].start)
                if any(slot.words or slot.marks or (slot.pause and slot.pause.exact) for slot in slots):
                    if opens_paragraph:
                        slots, opens_paragraph = [Slot.of(PAUSES[Strength.PARAGRAPH]), *slots], False
                    yield slots, sentence.sentence_type
            slots = []
            self._take_events(events, block.text.length, slots)
            if block.end is Strength.PARAGRAPH:
                add_slot(slots, Slot.of(PAUSES[block.end]))
            if slots:
                yield slots, SentenceType.STATEMENT
        if self._marks:
            yield [Slot.of()._replace(marks=tuple(self._marks))], SentenceType.STATEMENT

    def report(self, finished: bool, symbols: bool = True) -> None:
        """Warn of the words and `symbols` left out since the last report. Raise if no word could be read."""
        if symbols and len(self._symbols) > self._symbols_reported:
            warn_of(list(self._symbols)[self._symbols_reported :], self._normalizer.pack.name)
            self._symbols_reported = len(self._symbols)
        if not self._unreadable or not (finished or self._anything_read):
            return
        named = [repr(word[:40]) for word in self._unreadable]
        words = ", ".join(named[:WORDS_NAMED]) + " and more" * (len(named) > WORDS_NAMED)
        cause = f"the language pack {self._normalizer.pack.name!r} cannot read {words}"
        remedy = "use a pack for that language and script, or add the words to a lexicon"
        self._unreadable.clear()
        if not self._anything_read:
            raise TextError(f"{cause}; {remedy}")
        warn(f"{cause}, so that is left out; {remedy}")

    def _slots(
        self, sentence: SpokenSentence, block: Block, events: deque[tuple[int, Pause | Mark]]
    ) -> list[Slot]:
        parts = list(sentence.parts)
        if self._pronouncer.user.longest:
            parts = list(self._with_users_words(parts, block))
        is_closed = isinstance(parts[-1], Break) and parts[-1].strength > Strength.WEAK
        if block.end and not is_closed and sentence.sentence_type is not _UNFINISHED:
            parts.append(Break(parts[-1].end, parts[-1].end, Strength.SENTENCE))
        slots: list[Slot] = []
        following = iter([*[part.start for part in parts if isinstance(part, Span)][1:], parts[-1].end])
        for part in parts:
            if events:
                self._take_events(events, part.start, slots)
            if isinstance(part, Span):
                last = max(next(following), part.end)
                for slot in self._span_slots(part, block, block.source(part, self._shown, last)):
                    self._add(slots, slot)
                    self._shown = last
            elif slots and part.strength is Strength.WEAK:
                self._add(slots, optional_pause(self._breath, True, UNBROKEN_BRACKET))
            elif slots:
                runs_on = (
                    not block.end and part.end == block.text.length and part.strength < Strength.SENTENCE
                )
                ending = sentence.sentence_type if part is parts[-1] and not runs_on else _UNFINISHED
                self._add(slots, Slot.of(self._tunes.pause(part.strength, ending)))
        self._shown = max(self._shown, parts[-1].end)
        return slots

    def _take_events(self, events: deque[tuple[int, Pause | Mark]], offset: int, slots: list[Slot]) -> None:
        while events and events[0][0] <= offset:
            _, event = events.popleft()
            if isinstance(event, Mark):
                self._marks.append(event)
            else:
                self._add(slots, Slot.of(event))

    def _add(self, slots: list[Slot], slot: Slot) -> None:
        if self._marks:
            slot, self._marks = slot._replace(marks=tuple(self._marks)), []
        add_slot(slots, slot)

    def _span_slots(self, span: Span, block: Block, source: Source | None) -> list[Slot]:
        style = block.style_at(span.start)
        phones = block.phones.get(span.start, ())
        if len(span.readings) == 1 == len(words := span.readings[0].words) and not words[0].pause:
            only = MarkedWord(
                words[0].text, words[0].letter, style, phones or self._phones(words[0], span), source
            )
            if self._is_readable(only):  # as most are
                self._anything_read = True
                return [Slot((Choice((only,)),))]
        choices = []
        for words, weight in span.readings:
            items: list[MarkedWord | Pause] = []
            for word in words:
                items.append(
                    MarkedWord(word.text, word.letter, style, phones or self._phones(word, span), source)
                )
                items += [self._breath] * word.pause
            choices.append(Choice(tuple(items), weight))
        readable = [choice for choice in choices if all(map(self._is_readable, choice.items))]
        if len(readable) > 1 and max(len(choice.items) for choice in readable) <= LONGEST_PIECE:
            self._anything_read = True
            return [Slot(tuple(readable))]
        slots = []
        for item in (readable or choices)[0].items:
            if isinstance(item, Pause):
                slots.append(Slot.of(item))
            elif readable or self._is_readable(item):
                slots.append(Slot.of(item))
                self._anything_read = True
            elif len(self._unreadable) <= WORDS_NAMED:
                self._unreadable[item.text] = None
        return slots

    def _phones(self, word: SpokenWord, span: Span) -> Phones:
        """Those that a rule gave the word, if any."""
        try:
            return self._pronouncer.given(word.phones, word.ending) if word.phones else ()
        except ValueError as error:
            raise GrammarError(f"{span.rule}: in its phones for {word.text[:40]!r}, {error}") from None

    def _is_readable(self, item: MarkedWord | Pause) -> bool:
        return (
            isinstance(item, Pause)
            or bool(item.phones or self._pronouncer.variants(item.text, item.letter))
            or (not item.letter and item.text in self._pronouncer.homographs)
            or (not item.letter and item.text.lower() in self._pronouncer.weak_forms)
        )

    def _with_users_words(self, parts: Sequence[Span | Break], block: Block) -> Iterator[Span | Break]:
        """Whatever the user's lexicon lists is one word, however it was normalised: "C++", "New York"."""
        done = 0
        for index, part in enumerate(parts):
            is_last = index == len(parts) - 1
            if part.end <= done and not (is_last and isinstance(part, Break)):
                continue
            end = self._entry_end(parts, index, block) if isinstance(part, Span) else None
            if end is not None:
                word = SpokenWord(entry_key(block.text[part.start : end]))
                part, done = Span(part.start, end, (Reading((word,)),)), end
            yield part

    def _entry_end(self, parts: Sequence[Span | Break], first: int, block: Block) -> int | None:
        """The end of the longest entry that begins at this part and splits no span."""
        user, start, found = self._pronouncer.user, parts[first].start, None
        for index in range(first, len(parts)):
            part = parts[index]
            if part.start - start > user.longest or (isinstance(part, Span) and part.rule == GIVEN):
                break
            if isinstance(part, Span):
                later = (other.start for other in parts[index + 1 : index + 3] if isinstance(other, Span))
                limit = min(next(later, part.end + _SYMBOLS), part.end + _SYMBOLS)
                for end in range(part.end, _symbols_end(block.text, part.end, limit) + 1):
                    written = entry_key(block.text[start:end])
                    host, _, clitic = written.rpartition(APOSTROPHE)
                    if user.get(written) or (clitic.isalpha() and user.get(host)):
                        found = end
        return found


def _symbols_end(text: IncomingText, start: int, limit: int) -> int:
    for end in range(start, limit):
        if end == text.length and not text.ended:
            text.pull()
        if not _SYMBOL.match(text[end : end + 1]):
            return end
    return limit


def settled(sentences: Iterable[Worded]) -> Iterator[Worded]:
    """Pauses between sentences moved to the end of the earlier one, where they replace its own pause."""
    held: list[Slot] = []
    held_type = SentenceType.STATEMENT
    for slots, sentence_type in sentences:
        start = next((index for index, slot in enumerate(slots) if slot.words), len(slots))
        has_words = any(slot.words for slot in held)
        for slot in slots[:start]:
            if has_words or not slot.pause or slot.pause.exact or slot.marks:
                add_slot(held, slot)
        if start < len(slots):
            if has_words:
                yield held, held_type
            held, held_type = [*([] if has_words else held), *slots[start:]], sentence_type
    if held:
        yield held, held_type
