"""Patterns over the words on either side of a word, such as `MODAL not? _ DETERMINER|<pause>`."""

from collections.abc import Sequence
from typing import NamedTuple

from wfst_tts.text.pronunciation.word_classes import WordClasses

TARGET = "_"
PAUSE = "<pause>"  # punctuation, or either end of the sentence
EDGE = "<edge>"  # either end of the sentence
CAPITAL = "<capital>"  # a capital letter that the start of the sentence does not explain
WORD = "<word>"  # any word

Traits = set[str]  # a word in lower case, its classes, and those of the above that apply


class Context(NamedTuple):
    """The traits of a word, and of its neighbours from the nearest outwards."""

    left: Sequence[Traits]
    word: Traits
    right: Sequence[Traits]


class _Condition(NamedTuple):
    wanted: tuple[frozenset[str], ...]  # a word needs one trait from each
    unwanted: frozenset[str]
    repeat: str

    def fits(self, traits: Traits) -> bool:
        return self.unwanted.isdisjoint(traits) and not any(map(traits.isdisjoint, self.wanted))


class Pattern:
    """Elements parted by spaces, one of which is "_", the word itself.

    In an element, "|" is or, "&" is and, and "!" negates the alternatives after it. A final "?" makes the
    element optional and a final "*" repeats it. Raises ValueError for a pattern that is malformed.
    """

    def __init__(self, written: str, classes: WordClasses) -> None:
        parts = written.split()
        targets = [index for index, part in enumerate(parts) if part.partition("&")[0] == TARGET]
        if len(targets) != 1:
            raise ValueError(f"the pattern {written!r} needs exactly one {TARGET}, to stand for the word")
        (at,) = targets
        parts[at] = WORD + parts[at].removeprefix(TARGET)
        elements = [_element(part, classes) for part in parts]
        self._left, self._word, self._right = elements[:at][::-1], elements[at], elements[at + 1 :]

    def matches(self, context: Context) -> bool:
        return (
            _begins(context.left, self._left)
            and _begins(context.right, self._right)
            and self._word.fits(context.word)
        )


def _element(written: str, classes: WordClasses) -> _Condition:
    body = written.rstrip("?*")
    wanted: list[frozenset[str]] = []
    unwanted: set[str] = set()
    for term in body.split("&"):
        names = frozenset(term.removeprefix("!").split("|"))
        if unknown := [name for name in names if name.isupper() and name not in classes]:
            raise ValueError(f"{unknown[0]} is not a word class of this pack")
        if term.startswith("!"):
            unwanted |= names
        else:
            wanted.append(names)
    return _Condition(tuple(wanted), frozenset(unwanted), written[len(body) :])


def _begins(words: Sequence[Traits], elements: Sequence[_Condition]) -> bool:
    if not elements:
        return True
    first = elements[0]
    rest = elements if first.repeat == "*" else elements[1:]
    if words and first.fits(words[0]) and _begins(words[1:], rest):
        return True
    return bool(first.repeat) and _begins(words, elements[1:])
