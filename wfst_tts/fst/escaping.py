"""Text to and from FST labels, so that text stays text.

Pynini reads "[", "]" and "\\" in a string as markup, and label 0, the NUL character, is epsilon.
"""

from collections.abc import Iterable
from typing import Literal

import pywrapfst

TokenType = Literal["byte", "utf8"]

_ESCAPES = str.maketrans({"[": r"\[", "]": r"\]", "\\": "\\\\", "\0": " "})


def escape(text: str) -> str:
    """The string that Pynini compiles to exactly `text`. NUL, which no arc can carry, becomes a space."""
    return text.translate(_ESCAPES)


def to_labels(text: str, token_type: TokenType = "byte") -> list[int]:
    """One label for each UTF-8 byte, or for each code point. NUL becomes a space."""
    text = text.replace("\0", " ")
    return list(text.encode(errors="replace")) if token_type == "byte" else [ord(char) for char in text]


def from_labels(labels: Iterable[int], token_type: TokenType = "byte") -> str:
    """The text that labels spell, epsilons apart. Raises ValueError if they are not of that token type."""
    spelt = filter(None, labels)
    return bytes(spelt).decode() if token_type == "byte" else "".join(map(chr, spelt))


def text_acceptor(text: str, token_type: TokenType = "byte") -> pywrapfst.VectorFst:
    """The acceptor of exactly `text`. It needs only pywrapfst, which imports faster than pynini."""
    labels = to_labels(text, token_type)
    fst = pywrapfst.VectorFst()
    fst.add_states(len(labels) + 1)
    fst.set_start(0)
    fst.set_final(len(labels))
    free = pywrapfst.Weight.one("tropical")
    for state, label in enumerate(labels):
        fst.add_arc(state, pywrapfst.Arc(label, label, free, state + 1))
    return fst
