"""Markdown's bold in plain text. The text is left as it is, so it is read as it would be anyway."""

import re

from wfst_tts.linguistic.lattice import Strength, Style
from wfst_tts.text.markup.document import Block
from wfst_tts.text.markup.prosody import EMPHASES

LONGEST_BOLD = 500  # characters, so that time is linear in the text

_BOLD = re.compile(
    rf"""(\*\*|__) (?<![^\W_]..) (?<![*_)\]]..) [*_]? (?=[^\s*_])  # marks that open a word
    (?: (?!\1|\n\s*\n) . ){{1,{LONGEST_BOLD}}}                      # within a paragraph
    (?<=\S) \1 [*_]?+ (?![^\W_])                                    # the same marks close one""",
    re.VERBOSE | re.DOTALL,
)


def plain_block(text: str, end: Strength | None = Strength.SENTENCE) -> Block:
    """The block of a text that is not SSML, with emphasis on its **bold** and __bold__ words."""
    block = Block(text, end)
    for bold in _BOLD.finditer(text):
        block.styles += (bold.start(), Style(emphasis=EMPHASES["moderate"])), (bold.end(), Style())
    return block
