"""The names that OpenFst, Kaldi, HTK and HFST users give to labels that are not words."""

import re
from collections.abc import Iterable

EPSILONS = ("<eps>", "<epsilon>", "<EPS>", "@0@", "@_EPSILON_SYMBOL_@")
SPACES = (" ", "<space>", "<SPACE>", "@_SPACE_@")
SILENCE = re.compile(r"!sil|<sil(ence)?>|\[sil(ence)?\]|sil", re.IGNORECASE)
UNKNOWN = re.compile(r"<(unk|oov)>|\[unk\]", re.IGNORECASE)  # a word that the vocabulary lacks
DISAMBIGUATION = re.compile(r"#\d+")

_STRUCTURE = re.compile(r"<eps(ilon)?>|</?s>|<bl(an)?k>|!null|!sent_(start|end)|(?-i:#0)", re.IGNORECASE)
_NOISE = re.compile(r"spn|nsn|[<\[]((spoken|vocalized)[_-])?noise[>\]]|[<\[]laughter[>\]]", re.IGNORECASE)
_BRACKETED = re.compile(r"<\S+>|\[\S+\]")


def is_wordless(symbol: str) -> bool:
    """Whether the symbol takes time, but has no word to say: `!SIL`, `<unk>` or `SPN`."""
    return any(kind.fullmatch(symbol) for kind in (SILENCE, UNKNOWN, _NOISE))


def is_structure(symbol: str) -> bool:
    """Whether the symbol takes no time: `<s>`."""
    return symbol in EPSILONS or bool(_STRUCTURE.fullmatch(symbol))


def non_words(symbols: Iterable[str]) -> set[str]:
    """Those symbols of a recogniser's table that are not words; none, if the table is not a recogniser's.

    `#1` and `[sic]` can be text, so they count only beside a symbol that cannot.
    """
    names = set(symbols) - {*EPSILONS, *SPACES}
    certain = {name for name in names if is_structure(name) or is_wordless(name)}
    return certain and certain | {n for n in names if DISAMBIGUATION.fullmatch(n) or _BRACKETED.fullmatch(n)}
