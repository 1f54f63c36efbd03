"""Markdown's bold in plain text. The text is left as it is, so it is read as it would be anyway."""

import re
from collections.abc import Iterable

from wfst_tts.linguistic.lattice import Strength, Style
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.ssml.blocks import PLAIN, Block
from wfst_tts.text.ssml.prosody import EMPHASES

LONGEST_BOLD = 500  # characters, so that time is linear in the text

# These two are compiled when marks are first met.
_BOLD = rf"""(?sx)
    (\*\*|__) (?<![^\W_]..) (?<![*_)\]]..) [*_]? (?=[^\s*_])  # marks that open a word
    (?: (?!\1|\n\s*\n) . ){{1,{LONGEST_BOLD}}}                # within a paragraph
    (?<=\S) \1 [*_]?+ (?![^\W_])                              # the same marks close one"""
# All the rest of a text, where more of it could still make or unmake a match of `_BOLD`.
_UNDECIDED = r"""(?sx)
    [*_]\Z | (\*\*|__) (?<![^\W_]..) (?<![*_)\]]..) [*_]?
    (?: (?=[^\s*_]) (?: (?!\1|\n\s*\n) . )++ (?: \1 [*_]? )? )? \Z"""
_MARKS = re.compile(r"\*\*|__|[*_]\Z")
_REACH = LONGEST_BOLD + 10  # with the marks, and a character on either side
_EMPHATIC = Style(emphasis=EMPHASES["moderate"])


class PlainBlock(Block):
    """A text that is not SSML, with emphasis on its **bold** and __bold__ words.

    Its styles must be asked for in order. A word after opening marks waits until they close, or cannot.
    """

    def __init__(self, text: str | Iterable[str], end: Strength | None = Strength.SENTENCE) -> None:
        super().__init__(IncomingText(text), end)
        self._searched = 0
        self._bold = range(0)

    def style_at(self, offset: int) -> Style:
        while self._searched <= offset:
            ahead = self.text[self._searched : self._searched + _REACH]
            marks = _MARKS.search(ahead)
            self._searched += marks.start() if marks else max(len(ahead), 1)
            if marks and self._searched <= offset:
                self._bold = self._bold_from(self._searched)
                self._searched += len(self._bold) or 1
        return _EMPHATIC if offset in self._bold else PLAIN

    def _bold_from(self, start: int) -> range:
        before = min(start, 1)
        while True:
            text = self.text[start - before : start + _REACH]
            if self.text.ended or len(text) >= _REACH or not re.compile(_UNDECIDED).match(text, before):
                bold = re.compile(_BOLD).match(text, before)
                return range(start, start + len(bold[0]) if bold else start)
            self.text.pull()
