"""A pack's classes of words, such as DETERMINER, which its context rules and phrasing refer to."""

import re
from collections.abc import Iterable
from functools import cached_property, lru_cache

from wfst_tts.text.tables import Row

COLUMNS = ("class", "members")
WORDS_REMEMBERED = 4096

# The classes that the engine itself asks about. A pack may leave any of them out. The template pack's
# model of breaks also asks about CLAUSE_START and PHRASE_START.
FUNCTION = "FUNCTION"  # words that are usually unaccented
SPELT = "SPELT"  # unknown words to spell out


class WordClasses:
    """A member is a word, the name of a class defined above, or a /regular expression/.

    An expression is a guess from the word's shape, so it applies only to words that no class lists.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._members: dict[str, set[str]] = {}
        self._shapes: dict[str, list[tuple[str, Row]]] = {}
        for row in rows:
            name, written = row.cells
            members, shapes = self._members.setdefault(name, set()), self._shapes.setdefault(name, [])
            for member in written.split():
                if member[0] == "/":
                    shapes.append((member.strip("/"), row))
                elif not member.isupper():
                    members.add(member)
                elif member in self and member != name:
                    members |= self._members[member]
                    shapes[:] = dict.fromkeys(shapes + self._shapes[member])
                else:
                    raise row.error(f"{member} is not a class defined above; write words in lower case")
        self.of = lru_cache(WORDS_REMEMBERED)(self._of)
        self.summary = lru_cache(WORDS_REMEMBERED)(self._summary)

    def __contains__(self, name: str) -> bool:
        return name in self._members

    def lists(self, name: str, word: str) -> bool:
        """Whether the class names this word outright."""
        return word.lower() in self._members.get(name, ())

    def _of(self, word: str) -> frozenset[str]:
        """The names of the word's classes."""
        word = word.lower()
        listing = [name for name, members in self._members.items() if word in members]
        return frozenset(listing or [name for name, shape in self._expressions if shape.fullmatch(word)])

    def _summary(self, word: str) -> tuple[str, str]:
        """The word's classes as one name, and f for a function word or c for a content word."""
        return "+".join(sorted(self.of(word))) or "?", "f" if self.lists(FUNCTION, word) else "c"

    @cached_property
    def _expressions(self) -> list[tuple[str, re.Pattern[str]]]:
        expressions = []
        for name, shapes in self._shapes.items():
            for shape, row in shapes:
                try:
                    expressions.append((name, re.compile(shape)))
                except re.error as error:
                    raise row.error(f"/{shape}/ is not a regular expression: {error}") from None
        return expressions
