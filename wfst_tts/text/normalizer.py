"""Written text to spoken words: the user's grammars, then the pack's rules, then its punctuation."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from os import PathLike
from typing import TYPE_CHECKING, TypeAlias

import pywrapfst

from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.normalization.characters import Tokens, fold
from wfst_tts.text.normalization.names import CHARACTERS, Names, Words
from wfst_tts.text.normalization.outputs import FINAL_MARK, final_stretches, to_words
from wfst_tts.text.normalization.pack_rules import pack_rules
from wfst_tts.text.normalization.punctuation import Punctuation
from wfst_tts.text.normalization.ruleset import SECTION
from wfst_tts.text.normalization.scanner import LONGEST_MATCH, Excerpt, Piece, read_alone, scan, with_ending
from wfst_tts.text.normalization.sentences import sentences
from wfst_tts.text.normalization.unread_symbols import warn_of
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.spans import Reading, Span, SpokenSentence, SpokenWord

if TYPE_CHECKING:
    from wfst_tts.text.user_rules.rewriter import Rewriter, Rewriting

Grammar: TypeAlias = str | PathLike[str] | pywrapfst.Fst

EXCERPT_LENGTH = 2 * LONGEST_MATCH  # characters scanned at a time
NAME = "name"  # the rule of a text that is one character
LONGEST_LONE = 16  # characters of such a text, with the spaces around it

# Where the user's grammars may stop, if nothing that they or the pack's rules read there could go on.
_STOP = r"[.!?][^\w\s]*\s|\n"
# Failing that, where they are least likely to cut a match in two, best first.
_CUTS = (
    r"\n\s*\n",  # a paragraph
    r"\s[^\W\dA-Z]{2,20}[.!?]\s(?=[^\W\d])",  # a sentence
    r"\n",
    r"[^\W\d]{4} (?=[^\W\d]{4})",  # between long words
    r"[^\W\d],? (?=[^\W\d])",
    r"\s",
    r"\W",
)


class Normalizer:
    """Reads text aloud, as words.

    `grammars` are the user's own text-to-text rules, applied in order ahead of the pack's: FSTs, or the
    paths of .py, .tsv, .fst, .att or .far files. A tagger and the verbaliser beside it run as one. The
    `Rule`s of a .py file run with the pack's.
    """

    def __init__(
        self, pack: Pack | str | PathLike[str] | None = None, grammars: Iterable[Grammar] = ()
    ) -> None:
        self.pack = Pack.load(pack)
        self.endings = tuple(fold(self.pack.setting(SECTION, "endings") or "").lower().split())
        self._punctuation = Punctuation(self.pack)
        self.rewriters: list[Rewriter] = []
        self.rules = self.pack_rules = pack_rules(self.pack)
        if given := [grammars] if isinstance(grammars, str | PathLike | pywrapfst.Fst) else list(grammars):
            from wfst_tts.text.user_rules.pairs import paired
            from wfst_tts.text.user_rules.sources import load_grammars

            stages, rules = load_grammars(given, self.rules)
            self.rewriters, self.rules = paired(stages), rules or self.rules
        self.names = Names(self.pack, self.rules)

    def sentences(
        self, text: str | IncomingText, given: Sequence[Span] = (), unread: dict[str, None] | None = None
    ) -> Iterator[SpokenSentence]:
        """The sentences of `text`, each read only when it is asked for.

        `given` are spans, in order, whose readings are already decided, as by SSML's say-as or sub. They
        come back unchanged in their sentences. Symbols that have no reading are added to `unread`.
        """
        return sentences(self.pieces(text, given), self._punctuation, {} if unread is None else unread)

    def first_choice(self, text: str) -> list[SpokenWord]:
        """The words for a whole text. A symbol that has no reading gives a SpeechWarning."""
        unread: dict[str, None] = {}
        read = self.sentences(text, self.lone_character(IncomingText(text)), unread)
        words = [word for sentence in read for word in sentence.first_choice()]
        warn_of(unread, self.pack.name)
        return words

    def normalize(self, text: str) -> str:
        """The first choice of words for `text`, in lower case but for the names of letters."""
        return " ".join(word.text if word.letter else word.text.lower() for word in self.first_choice(text))

    def lone_character(self, text: IncomingText) -> list[Span]:
        """The span that names a whole text, if that is one character, which no rule file reads."""
        while True:
            whole = text[0 : LONGEST_LONE + 1]
            written = unicodedata.normalize("NFC", whole.strip())
            if len(whole) > LONGEST_LONE or len(written) > 1:
                return []
            if text.ended:
                break
            text.pull()
        if not written or not (words := self.names.character(written)) or self._is_users(written):
            return []
        return [Span(len(whole) - len(whole.lstrip()), len(whole.rstrip()), (Reading(words),), NAME)]

    def ruled_spans(self, text: str) -> list[Span]:
        """The stretches of `text` that a rule reads."""
        parts = (part for sentence in self.sentences(text) for part in sentence.parts)
        return [part for part in parts if isinstance(part, Span) and part.rule]

    def say_as(self, text: str, kind: str, format: str | None = None) -> tuple[Reading, ...]:
        """The readings of `text` as one of SSML's kinds; none if the pack cannot read it so."""
        written = " ".join(fold(unicodedata.normalize("NFC", text)).split())
        for name in f"{kind}:{format}".lower(), kind.lower():
            if name in self.rules.say_as:
                readings, _ = self.rules.read(f"say-as.{name}", written)
                if readings and readings[0].words:
                    return self._finished(readings, written)
                break
        if kind.lower() in (CHARACTERS, "spell-out", "verbatim"):
            return self.names.spelt(text)
        return self.names.key(written) if kind.lower() == "key" else ()

    def finished(self, output: str) -> Words:
        """The words that are spoken for a rule's output."""
        return self._finished([Reading(to_words(output))], "")[0].words

    def pieces(self, text: str | IncomingText, given: Sequence[Span] = ()) -> Iterator[Piece]:
        """All of `text` in order, as spoken pieces and the unspoken ones between them.

        More of an incoming text is asked for only when the next piece depends on it.
        """
        text = IncomingText(text) if isinstance(text, str) else text
        done = 0
        for span in given:
            yield from self._between(text, done, span.start)
            yield Piece(span.start, span.end, text[span.start : span.end], span.readings, span.rule)
            done = span.end
        yield from self._between(text, done, None)

    def rewritten(self, excerpt: Excerpt, rewriter: "Rewriter") -> "Rewriting | None":
        """What one of the user's grammars makes of an excerpt. None if that depends on text still to come."""
        text = excerpt.text
        if excerpt.right is None:
            line = text.rpartition("\n")[2]
            rests = (line[start:] for start, _ in Tokens(fold(line)).ranges(0, len(line)))
            if any(rewriter.recognizer.run(rest)[1] == len(rest) for rest in rests):
                return None
        if (pieces := self._settled(excerpt) if any(map(str.isdecimal, text)) else []) is None:
            return None
        # An ending is no part of a number, with or without its apostrophe: "747's", "747s".
        endings = "|".join(re.escape(ending.lstrip("'")) for ending in self.endings)
        inflected = re.compile(rf"\d+'?({endings})")
        phrases = [range(p.start, p.end) for p in pieces if p.rule and not inflected.fullmatch(p.text)]
        return rewriter.rewrite(text, self.endings, phrases)

    def _is_users(self, written: str) -> bool:
        """Whether a rule file changes how this text is read."""
        if self.rules is self.pack_rules and not self.rewriters:
            return False
        built_in = scan(Excerpt(written), self.pack_rules, self.endings)
        return [piece.readings for piece in self.pieces(written)] != [piece.readings for piece in built_in]

    def _between(self, text: IncomingText, start: int, stop: int | None) -> Iterator[Piece]:
        for piece in (self._with_grammars if self.rewriters else self._scanned)(text, start, stop):
            if piece.rule and any(w.pending or w.phones for reading in piece.readings for w in reading.words):
                yield piece._replace(readings=self._finished(piece.readings, text[piece.start : piece.end]))
            else:
                yield piece

    def _finished(self, readings: Iterable[Reading], written: str) -> tuple[Reading, ...]:
        """A rule's readings of `written`, with its figures and signs read, and a spelling for its phones."""

        def spoken(word: SpokenWord) -> Words:
            if word.phones:
                return (word._replace(text=" ".join(fold(written).split()) or word.phones),)
            if not word.pending:
                return (word,)
            named = self.names.character(word.text) if word.letter else ()
            *others, last = named or read_alone(word.text, self.rules) or (SpokenWord(word.text),)
            return (*others, last._replace(pause=word.pause))

        return tuple(
            Reading(tuple(said for word in words for said in spoken(word)), weight)
            for words, weight in readings
        )

    def _settled(self, excerpt: Excerpt, offset: int = 0) -> list[Piece] | None:
        """All the pieces of an excerpt by the pack's rules, or None if some must wait for more text."""
        pieces = list(scan(excerpt, self.rules, self.endings, offset))
        return pieces if (pieces[-1].end if pieces else offset) == offset + len(excerpt.text) else None

    def _scanned(self, text: IncomingText, start: int, stop: int | None) -> Iterator[Piece]:
        """The pieces from `start` to `stop` or the text's end, by the pack's rules alone."""
        while True:
            last = text.length if stop is None else stop
            end = min(start + EXCERPT_LENGTH, last)
            if end == last and text.ended:
                yield from scan(Excerpt.within(text, start, end), self.rules, self.endings, start)
                return
            for piece in scan(Excerpt.opening(text, start, end), self.rules, self.endings, start):
                yield piece
                start = piece.end
            if end == text.length and not text.ended:
                text.pull()

    def _with_grammars(self, text: IncomingText, start: int, stop: int | None) -> Iterator[Piece]:
        """The same after the user's grammars, which take the text an excerpt at a time."""
        tried = start
        while True:
            last = text.length if stop is None else stop
            window = text[start : min(start + LONGEST_MATCH, last)]
            found = re.compile(_STOP).finditer(window)
            if end := next((start + each.end() for each in found if start + each.end() > tried), None):
                tried = end
                if (pieces := self._read(Excerpt.opening(text, start, end), start)) is None:
                    continue
            elif last > start + LONGEST_MATCH:
                cuts = (re.match(f"(?s).+{cut}", window) for cut in _CUTS)
                end = start + next((cut.end() for cut in cuts if cut), LONGEST_MATCH)
                pieces = self._read(Excerpt.within(text, start, end), start) or []
            elif text.ended:
                yield from (window and self._read(Excerpt.within(text, start, last), start)) or ()
                return
            else:
                text.pull()
                continue
            yield from pieces
            start = tried = end

    def _read(self, excerpt: Excerpt, offset: int = 0, stage: int = 0, typed: str = "") -> list[Piece] | None:
        """The pieces of an excerpt, after the user's grammars from number `stage` on.

        `typed` is the text that the earlier grammars made it from. None if the text goes on, and the
        rest of it could change any of them.
        """
        if stage == len(self.rewriters):
            if stage and "{" in excerpt.text:
                from wfst_tts.text.user_rules.pairs import check_spoken

                check_spoken(self.rewriters, typed, excerpt.text)
            return self._settled(excerpt, offset)
        from wfst_tts.text.user_rules.choices import with_choices

        if not stage:  # only a rule may write the marks of a final stretch
            excerpt = excerpt._replace(text=(typed := FINAL_MARK.sub(" ", excerpt.text)))
        rewriter = self.rewriters[stage]
        if (rewriting := self.rewritten(excerpt, rewriter)) is None:
            return None

        def replaced(start: int, end: int) -> str:
            return excerpt.text[slice(*rewriting.origin(start, end))]

        def read(text: str) -> Iterable[Piece]:
            return self._read_on(Excerpt(text, " ", " "), stage, typed, lambda *_: "") or ()

        if (pieces := self._read_on(excerpt._replace(text=rewriting.text), stage, typed, replaced)) is None:
            return None
        placed = []
        for piece in with_choices(pieces, rewriting, read, rewriter.name):
            start, end = rewriting.origin(piece.start, piece.end)
            placed.append(piece._replace(start=offset + start, end=offset + max(start, end)))
        return placed

    def _read_on(
        self, excerpt: Excerpt, stage: int, typed: str, replaced: Callable[[int, int], str]
    ) -> list[Piece] | None:
        """The pieces of what a grammar wrote. The later rules read all but its final stretches.

        Their contexts see what such a stretch has `replaced`.
        """
        text, left, done = excerpt.text, excerpt.left, 0
        finals = list(final_stretches(text))
        pieces: list[Piece] = []
        for (start, end), (following, _) in pairwise([*finals, (len(text), 0)]):
            written = replaced(start, end)
            before = Excerpt(text[done:start], left, f"{written}{text[end:following]} ")
            pieces += self._read(before, done, stage + 1, typed) or ()
            ending = Tokens(fold(text), self.endings).ending(end)
            reading = Reading(to_words(text[start:end]))
            reading = with_ending(reading, ending) if ending else reading
            left, done = left + before.text + written + ending, end + len(ending)
            shown = FINAL_MARK.sub("", text[start:done]).strip()
            pieces.append(
                Piece(start, done, shown, (reading,) * bool(reading.words), self.rewriters[stage].name)
            )
        rest = self._read(Excerpt(text[done:], left, excerpt.right), done, stage + 1, typed)
        return None if rest is None else pieces + rest
