"""Text as rules see it: typographic variants folded, one character for one, and the edges of its tokens."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from itertools import pairwise

LETTER, DIGIT, NUMERAL, SPACE, APOSTROPHE, OTHER, PADDED = "a0x '*+"
PADDING = "\uffff"  # no character: it fills the rest of a reference such as "&eacute;"
LONGEST_REFERENCE = 24

_FOLDS = {
    **dict.fromkeys("‘’‚‛ʼ", "'"),
    **dict.fromkeys("“”„‟", '"'),
    **dict.fromkeys("‐‑﹣", "-"),
    **dict.fromkeys("\n\v\f\x85\u2028\u2029", "\n"),
    "\u037e": ";",  # the Greek question mark and raised dot, as the NFC of a table has them
    "\u0387": "·",
    "ℹ": " ",  # an emoji, though Unicode files it under letters
}
_JOINERS = "\xad\u200c\u200d\u2060"  # invisible, and found inside words
_INNER_MARKS = "՛՜՞"  # Armenian punctuation, which is written after a word's stressed vowel
_ROMAN = {"I": 1, "V": 5, "X": 10, "L": 50, "C": 100, "D": 500, "M": 1000}
_TOKEN = re.compile(r"a+(?:'a+)*|0+|x+|[^ +]")


class _Translation(dict[int, str]):
    """A table for `str.translate` that fills itself."""

    def __init__(self, translate: Callable[[str], str]) -> None:
        self._translate = translate

    def __missing__(self, code: int) -> str:
        self[code] = result = self._translate(chr(code))
        return result


def _folded(char: str) -> str:
    if char in _FOLDS:
        return _FOLDS[char]
    category = unicodedata.category(char)
    if category in ("Cc", "Cf", "Cs", "Zs") and char not in _JOINERS:
        return " "
    if category == "Nd":
        return str(unicodedata.decimal(char))
    plain = unicodedata.normalize("NFKC", char)
    is_variant = category in ("Lu", "Ll") or "\uff01" <= char <= "\uffe6"  # styled or full-width
    is_variant |= category == "So" and plain.isalpha() and "LATIN" in unicodedata.name(char)  # in a ring
    return plain if is_variant and len(plain) == 1 else char


def _opened(char: str) -> str:
    tag, *codes = unicodedata.decomposition(char).split() or [""]
    if unicodedata.category(char) not in ("So", "Sc", "Nl") or tag not in (
        "<compat>",
        "<square>",
        "<circle>",
    ):
        return char
    return fold("".join(chr(int(code, 16)) for code in codes)).replace("∕", "/")


def _shape(char: str) -> str:
    if char in " '":
        return char
    if char == PADDING:
        return PADDED
    if char.isdecimal():
        return DIGIT
    if "Ⅰ" <= char <= "ⅿ":
        return NUMERAL
    category = unicodedata.category(char)
    is_mark = category in ("Mn", "Mc") and not "\ufe00" <= char <= "\ufe0f"
    is_letter = char.isalpha() and char not in "ªº"
    return LETTER if is_letter or is_mark or char in _JOINERS + _INNER_MARKS else OTHER


_FOLDING, _OPENING, _SHAPES = _Translation(_folded), _Translation(_opened), _Translation(_shape)
_UNSPOKEN = dict.fromkeys(map(ord, _JOINERS + _INNER_MARKS))


def fold(text: str) -> str:
    """The text with straight quotes, plain hyphens, spaces and digits, and unstyled letters."""
    return text.translate(_FOLDING)


def opened(text: str) -> str:
    """The text with each sign that stands for several characters written out: "㎏", "Ⅻ", "℃"."""
    return text if text.isascii() else text.translate(_OPENING)


def in_digits(token: str) -> str:
    """The value of a run of roman numerals, or of a whole number in one sign, such as "⑫"; else empty."""
    if _shape(token[0]) == NUMERAL:
        values = [_ROMAN[letter] for letter in opened(token).upper()]
        return str(sum(-value if value < after else value for value, after in pairwise([*values, 0])))
    is_small = unicodedata.decomposition(token[0]).startswith(("<super>", "<sub>", "<fraction>"))
    value = unicodedata.numeric(token[0], -1)
    return str(int(value)) if value >= 0 and value == int(value) and not is_small else ""


def is_word(text: str) -> bool:
    """Whether it is letters, perhaps with apostrophes among them."""
    shapes = set(text.translate(_SHAPES))
    return LETTER in shapes and shapes <= {LETTER, APOSTROPHE}


def clean_word(word: str) -> str:
    """A token of letters with its accents composed and its ligatures opened; empty if it has only marks."""
    if word.isascii():
        return word
    word = unicodedata.normalize("NFKC", word.translate(_UNSPOKEN))
    return word if any(map(str.isalpha, word)) else ""


def inner_marks(word: str) -> str:
    """The punctuation that is written inside a token of letters."""
    return "" if word.isascii() else "".join(mark for mark in _INNER_MARKS if mark in word)


class Tokens:
    """A text's tokens: words with their inner apostrophes, runs of digits, and single other characters.

    A rule's match begins and ends at the edge of a token, or else ends before one of the `endings` ("'s").
    Every answer is for a text that ends here. `wants_more` is set once more text could have changed one.
    """

    def __init__(self, folded: str, endings: tuple[str, ...] = ()) -> None:
        self.text = folded
        self.shapes = folded.translate(_SHAPES)
        if PADDING in folded:
            self.shapes = re.sub(r"[a0x]\++", lambda run: run[0][0] * len(run[0]), self.shapes)
        self.wants_more = False
        self._endings = endings

    def ranges(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Where each token of `text[start:end]` begins and ends."""
        return (match.span() for match in _TOKEN.finditer(self.shapes, start, end))

    def first(self, start: int, end: int) -> tuple[int, int] | None:
        """The first of those ranges."""
        match = _TOKEN.search(self.shapes, start, end)
        return match.span() if match else None

    def is_edge(self, at: int) -> bool:
        """Whether `at` lies outside every run of letters, every run of digits and every reference."""
        return self.shapes[max(at - 1, 0) : at + 1] not in ("aa", "00", "xx", " +", "'+", "*+", "++")

    def may_end(self, at: int) -> bool:
        """Whether a match may end just before `text[at]`."""
        around = self.shapes[at - 1 : at + 2]
        self.wants_more |= around in ("a", "0", "x", "a'")
        if around == "a'a":
            return bool(self.ending(at))
        return self.is_edge(at) and self.shapes[max(at - 2, 0) : at + 1] != "a'a"

    def ending(self, at: int) -> str:
        """The ending that begins at `at`, if one does."""
        for ending in self._endings:
            self.wants_more |= ending.startswith(self.text[at : at + len(ending) + 1].lower())
            if self.text[at : at + len(ending)].lower() == ending and self.is_edge(at + len(ending)):
                return ending
        return ""
