"""HTML's character references as rules see them: "&eacute;" is "é", padded so that no offset moves.

Padding belongs to its character's token, and recognisers pass over it. So a rule matches a span of the text
as it was written, whether it has "20°C" or "20&deg;C".
"""

import re

from wfst_tts.text.normalization.characters import LONGEST_REFERENCE, PADDING

LONGEST_NAME = LONGEST_REFERENCE - len("&amp;#;")

# Scraped text is often escaped twice: "&amp;#39;".
_REFERENCE = re.compile(
    rf"&(amp;)?(#[0-9]{{1,7}};|#[xX][0-9a-fA-F]{{1,6}};|[A-Za-z0-9]{{2,{LONGEST_NAME}}};)"
)
_UNFINISHED = re.compile(rf"&(?:amp;)?#?[A-Za-z0-9]{{0,{LONGEST_NAME}}};?\Z")


def fold_references(text: str) -> str:
    """The text, at the same length, with each reference as the character that it stands for."""
    return _REFERENCE.sub(_padded, text)


def settled_length(text: str, start: int) -> int:
    """How much of a text that goes on lies before any reference, from `start` on, that is still arriving."""
    unfinished = _UNFINISHED.search(text, max(start, len(text) - LONGEST_REFERENCE))
    return unfinished.start() if unfinished else len(text)


def _padded(reference: re.Match[str]) -> str:
    from html import entities, unescape

    written, escaped, name = reference[0], reference[1], reference[2]
    character = (unescape(f"&{name}") or " ") if name[0] == "#" else entities.html5.get(name)
    if character is None:
        return "&".ljust(len("&amp;"), PADDING) + name if escaped else written
    start, end = reference.span()
    neighbours = reference.string[start - 1 : start] + reference.string[end : end + 1]
    # An apostrophe inside a word must touch the letters after it, which may be an ending: "'s".
    if character in "'’" and len(neighbours) == 2 and neighbours.isalnum():
        return character.rjust(len(written), PADDING)
    return character.ljust(len(written), PADDING)
