"""A pack's classes of words, such as DETERMINER, which its context rules and phrasing refer to."""

import re
from collections import defaultdict
from collections.abc import Iterable

from wfst_tts.text.tables import Row

COLUMNS = ("class", "members")

# The classes that the engine itself asks about. A pack may leave any of them out.
FUNCTION = "FUNCTION"  # words that are usually unaccented
CLAUSE_START = "CLAUSE_START"  # a pause may come before these
PHRASE_START = "PHRASE_START"  # the next best place to cut a long sentence
SPELT = "SPELT"  # unknown words to spell out


class WordClasses:
    """A member is a word, the name of a class defined above, or a /regular expression/.

    An expression is a guess from the word's shape, so it applies only to words that no class lists.
    """

    def __init__(self, rows: Iterable[Row]) -> None:
        self._members: dict[str, set[str]] = defaultdict(set)
        self._shapes: dict[str, list[re.Pattern[str]]] = defaultdict(list)
        for row in rows:
            name, members = row.cells
            for member in members.split():
                if member.startswith("/"):
                    try:
                        self._shapes[name].append(re.compile(member.strip("/")))
                    except re.error as error:
                        raise row.error(f"{member} is not a regular expression: {error}") from None
                elif not member.isupper():
                    self._members[name].add(member)
                elif member in self:
                    self._members[name] |= self._members[member]
                    self._shapes[name] += self._shapes[member]
                else:
                    raise row.error(f"{member} is not a class defined above; write words in lower case")

    def __contains__(self, name: str) -> bool:
        return name in self._members or name in self._shapes

    def lists(self, name: str, word: str) -> bool:
        """Whether the class names this word outright."""
        return word.lower() in self._members.get(name, ())

    def of(self, word: str) -> set[str]:
        """The names of the word's classes."""
        word = word.lower()
        return {name for name, members in self._members.items() if word in members} or {
            name for name, shapes in self._shapes.items() if any(shape.fullmatch(word) for shape in shapes)
        }
