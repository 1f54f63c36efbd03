"""Words that a hyphen divides at the end of a line: "experi-" "ment" is one word, "well-" "known" two."""

import re
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from wfst_tts.documents.source_text import Offsets

if TYPE_CHECKING:
    from wfst_tts.text.pronunciation.pronouncer import Pronouncer

_SOFT = "\xad"
_LONGEST_PART = 40  # letters
_SHORTEST_OWN_WORD = 4  # a shorter entry of a dictionary may be an affix: "ing", "mis"
_SHORTEST_SURE_WORD = 8  # a shorter one may be there by chance, as "toone" of "one-to-one" is

_HYPHEN, _SPACE, _PART = f"[-‐{_SOFT}]", r"[ \t\f]{0,80}", rf"[^\W_]{{1,{_LONGEST_PART}}}"
_DIVISION = re.compile(rf"{_HYPHEN}(?<=[^\W\d_].){_SPACE}\n{_SPACE}(?=({_PART})(-?))")
_UNFINISHED = re.compile(rf"{_HYPHEN}{_SPACE}(\n{_SPACE}({_PART})?)?\Z")
_LAST_PART = re.compile(r"(-?)([^\W\d_]+)\Z")
_REST_OF_WORD = re.compile(r"(\S*)[ \t]*")


class Hyphens:
    """Mends divided words by a language's dictionary, which is loaded only if there is one to mend."""

    def __init__(self, pronouncer: Callable[[], "Pronouncer"]) -> None:
        self._load = pronouncer

    def joined(self, text: str) -> str:
        return "".join(self.joined_pieces([text], Offsets()))

    def joined_pieces(self, pieces: Iterable[str], offsets: Offsets) -> Iterator[str]:
        """The text without the line ends inside its words, wherever it is cut. `offsets` records them.

        Only a hyphen is held back, until the word after it shows whether it stays.
        """
        text, done, given = "", 0, 0
        for piece in chain(pieces, [None]):
            text = text[max(done - _LONGEST_PART, 0) :] + (piece or "")
            done = min(done, _LONGEST_PART)
            unfinished = None if piece is None else _UNFINISHED.search(text, done)
            end = unfinished.start() if unfinished else len(text)
            parts = []
            for division in _DIVISION.finditer(text, done):
                if division.start() < end:
                    cut = division.start() + (not self._is_one_word(division))
                    parts.append(text[done:cut])
                    given, done = given + cut - done, division.end()
                    offsets.skip(given, done - cut)
            parts.append(text[done:end])
            given, done = given + end - done, end
            if mended := "".join(parts):
                yield mended

    def joined_lines(self, text: str) -> str:
        """As many lines as `text` has, with each divided word whole on the line where it begins."""
        parts: list[str] = []
        done = 0
        for division in _DIVISION.finditer(text):
            if division.start() >= done and self._is_one_word(division):
                rest = _REST_OF_WORD.match(text, division.end())
                assert rest
                parts += text[done : division.start()], rest[1], "\n"
                done = rest.end()
        return "".join(parts) + text[done:]

    @cached_property
    def _pronouncer(self) -> "Pronouncer":
        return self._load()

    def _is_listed(self, word: str) -> bool:
        return bool(self._pronouncer.user.get(word) or self._pronouncer.in_dictionary(word.lower()))

    def _is_one_word(self, division: re.Match[str]) -> bool:
        if division[0].startswith(_SOFT):
            return True
        before = _LAST_PART.search(
            division.string, max(division.start() - _LONGEST_PART, 0), division.start()
        )
        assert before
        left, right = before[2], division[1]
        if not right.isalpha() or right[0].isupper() != (left + right).isupper():  # "Anglo-Saxon", "COVID-19"
            return False
        whole = left + right
        are_words = self._is_listed(left) and self._is_listed(right)
        if before[1] or division[2]:  # in a compound that has other hyphens
            return self._is_listed(whole) and (not are_words or len(whole) >= _SHORTEST_SURE_WORD)
        if self._is_listed(whole):
            return True
        if are_words:
            has_affix = 1 < min(len(left), len(right)) < _SHORTEST_OWN_WORD
            return has_affix and not self._pronouncer.guesses(whole)
        return len(right) <= _SHORTEST_OWN_WORD or not self._is_listed(right)  # not as in "Zorp-based"
