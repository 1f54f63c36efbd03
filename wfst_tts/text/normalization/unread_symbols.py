"""Telling which characters between two words meant something, and so must not be left out in silence."""

import re
import unicodedata
import warnings
from collections.abc import Container, Iterable

from wfst_tts.errors import SpeechWarning

MOST_NAMED = 8  # in a message

_SYMBOL_CATEGORIES = ("Sc", "Sk", "Sm", "So", "Nl", "No", "Co", "Cn")
_SIGNS = "%‰‱٪§¶&@#′″"  # which Unicode files under punctuation
_OPERATORS = ("*", "/", "\\")  # markup and paths elsewhere, but not between figures
_LAYOUT = (
    r"\n(?:[ >]|[#+]+ )*"  # Markdown's quotations, headings and lists
    r"|([=~^+<>#])\1{2,}|~~"  # ruled lines and struck text
    r"|[`|´™®℠\u2500-\u259f■□▪▫●○◦◆◇►▶▸❖➢➤\ufffc\U0001f3fb-\U0001f3ff]"  # boxes, bullets, skin tones
)


def unread_symbols(gap: str, marks: Container[str], before: str, after: str) -> list[str]:
    """The symbols in the gap between `before` and `after`, but for the pack's punctuation `marks`."""
    if gap in _OPERATORS:
        return [gap] if before[-1:].isdecimal() and after[:1].isdecimal() and gap not in marks else []
    if not any(map(_is_symbol, gap)):
        return []
    bare = re.sub(_LAYOUT, "", gap if before else f"\n{gap}")
    return [char for char in bare if _is_symbol(char) and char not in marks]


def warn_of(symbols: Iterable[str], pack: str) -> None:
    """One SpeechWarning that names them, if there are any."""
    named = [f"{char!r} ({unicodedata.name(char, f'code point {ord(char):x}').lower()})" for char in symbols]
    if named:
        listed = ", ".join(named[:MOST_NAMED]) + " and more" * (len(named) > MOST_NAMED)
        warnings.warn(
            f"the language pack {pack!r} has no reading for {listed}, so that is left out; "
            "give it words in a rule file",
            SpeechWarning,
            stacklevel=3,
        )


def _is_symbol(char: str) -> bool:
    return char in _SIGNS or unicodedata.category(char) in _SYMBOL_CATEGORIES
