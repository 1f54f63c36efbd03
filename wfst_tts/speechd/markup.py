"""A message as SSML that a voice can read, with its spelling, capitals and punctuation written out.

What arrives need not be well formed: the server resumes a paused message from its middle, and does not check
a client's markup. A long message is cut into parts, so that its start does not wait for its end.
"""

import html
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass, field

from wfst_tts.speechd.messages import CHARACTER, KEY, TEXT, Message
from wfst_tts.text.frontend import FrontEnd
from wfst_tts.text.spans import SpokenWord

SHORTEST_PART, LONGEST_PART = 200, 3000  # characters, with their markup

_SOME = "#$%&*+/<=>@\\^_|~•"
_ALL_ONLY = ".,!?'‘’…¡¿"
_PAUSING = ".,!?;:…()—–"  # these stay after their names, for the tune and the pause
_TOKEN = re.compile(r"<!--.*?-->|<[?!][^<>]*>|<(/?)([A-Za-z][\w:.-]*)([^<>]*)>|([^<]+|<)", re.S)
_SENTENCE_END = re.compile(
    r"""[^\W\dA-Z]{4}[.!?]["')’”]*(?:<mark[^<>]*>)*\s+(?=(?:<[^<>]*>)*["“(]?[A-Z])(?![^<>]*>)"""
)
_WORD_END = re.compile(r"\s(?![^<>]{0,500}>)")
_NAME = re.compile(r"""\bname\s*=\s*(["'])(.*?)\1""", re.S)
_SPELLS = re.compile(r"""interpret-as\s*=\s*["'](characters|tts:char)["']""")
_READ_WHOLE = ("say-as", "sub", "phoneme")
_NOT_XML = re.compile("[\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# The server's own symbol rules send "5.50" as "5 .50", and a real "5 .50" with two spaces.
_PARTED_DECIMAL = re.compile(r"(?<=\d) (?=\.\d)")
_WORD_OR_SIGN = re.compile(r"\d+(?:\.\d+)+|[^\W_]+(?:['’][^\W_]+)*|\S")


@dataclass
class MessagePart:
    """In its SSML each mark is named by its place in `marks`, where None stands for a cue."""

    ssml: str = ""
    bare: str = ""  # without the client's elements, in case one of them is refused
    marks: list[str | None] = field(default_factory=list)
    is_blank: bool = True

    def add(self, ssml: str) -> None:
        self.ssml, self.bare = self.ssml + ssml, self.bare + ssml

    def mark(self, name: str | None) -> str:
        self.marks.append(name)
        return f'<mark name="{len(self.marks) - 1}"/>'


def message_parts(message: Message, front_end: FrontEnd) -> Iterator[MessagePart]:
    if message.kind == TEXT:
        yield from _text_parts(message, front_end)
        return
    part = MessagePart(is_blank=False)
    writer, text = _Writer(part, message, front_end), message.text
    part.add(writer.key(text) if message.kind in (CHARACTER, KEY) else writer.label(text))
    yield part


def _text_parts(message: Message, front_end: FrontEnd) -> Iterator[MessagePart]:
    opened: list[tuple[str, str]] = []  # each element's name, and its tag as the voice is given it
    shown = _shown(message.text) if len(message.text) < SHORTEST_PART else ""
    is_lone = len(shown) == 1 or shown == "..."
    for stretch in _stretches(message.text):
        part = MessagePart("".join(tag for _, tag in opened))
        writer = _Writer(part, message, front_end)
        for closing, name, attributes, text in _TOKEN.findall(stretch):
            names = [name for name, _ in opened]
            if text:
                text = _PARTED_DECIMAL.sub("", html.unescape(text))
                part.is_blank &= text.isspace()
                if any(name in _READ_WHOLE and tag for name, tag in opened):
                    part.add(_escaped(text))
                elif is_lone or message.spelling or "say-as" in names:
                    part.add(writer.spelt(text))
                else:
                    part.add(writer.prose(text))
            elif name == "mark":
                part.add(part.mark(html.unescape(found[2])) if (found := _NAME.search(attributes)) else "")
            elif name in ("", "speak"):
                continue
            elif closing:
                while name in (name for name, _ in opened):
                    part.ssml += _closed(*opened.pop())
            elif attributes.endswith("/"):
                part.ssml += f"<{name}{attributes}>"
                part.bare += " "
            else:
                tag = "" if name == "say-as" and _SPELLS.search(attributes) else f"<{name}{attributes}>"
                opened.append((name, tag))
                part.ssml += tag
        part.ssml += "".join(_closed(*element) for element in reversed(opened))
        yield part


def _stretches(ssml: str) -> Iterator[str]:
    """Cut where a sentence surely ends, and failing that between words."""
    start = 0
    while start < len(ssml):
        limit = start + LONGEST_PART
        cut = _SENTENCE_END.search(ssml, start + SHORTEST_PART, limit) or _WORD_END.search(ssml, limit)
        end = cut.end() if cut else len(ssml)
        yield ssml[start:end]
        start = end


def _shown(ssml: str) -> str:
    text = "".join(token[-1] for token in _TOKEN.findall(ssml))
    return unicodedata.normalize("NFC", html.unescape(text)).strip()


def _closed(name: str, tag: str) -> str:
    return f"</{name}>" if tag else ""


def _escaped(text: str) -> str:
    return html.escape(_NOT_XML.sub(" ", text), quote=False)


class _Writer:
    """Each method gives the SSML for some plain text. Its cues are entered in the part."""

    def __init__(self, part: MessagePart, message: Message, front_end: FrontEnd) -> None:
        self._part, self._message, self._front_end = part, message, front_end
        self._names = front_end.normalizer.names

    def key(self, written: str) -> str:
        """A character, or a key with its modifiers."""
        written = "space" if written == " " else unicodedata.normalize("NFC", written)
        if written.isspace() and self._names.get(written):
            return _escaped(self._names.get(written))
        if not (readings := self._names.key(written)) or not all(map(self._can_say, readings[0].words)):
            return self.label(written) if len(written) > 1 else self._part.mark(None)
        capital = self._capital() if len(written) == 1 and written.isupper() else ""
        return f'{capital}<say-as interpret-as="key">{_escaped(written)}</say-as>'

    def label(self, written: str) -> str:
        """The name of a sound icon, or of a key that the pack does not know."""
        return _escaped(re.sub("[_-]", " ", written))

    def spelt(self, text: str) -> str:
        words = unicodedata.normalize("NFC", text).split()
        spelt = ", ".join(" ".join(map(self.key, word)) for word in words)
        return f" {spelt}{', ' * text[-1:].isspace()}"

    def prose(self, text: str) -> str:
        level = self._message.punctuation
        if level not in ("some", "most", "all") and self._message.capitals not in ("spell", "icon"):
            return _escaped(text)
        # Below the level of all, a sum or a date is still read as one.
        spans = self._front_end.normalizer.ruled_spans(text) if level in ("some", "most") else []
        figures = [range(s.start, s.end) for s in spans if any(map(str.isdecimal, text[s.start : s.end]))]
        written: list[str] = []
        done = 0
        for found in _WORD_OR_SIGN.finditer(text):
            token = _escaped(found[0])
            if not any(found.start() in figure for figure in figures):
                if any(map(str.isupper, found[0])):
                    token = self._capital() + token
                elif self._is_announced(found[0]):
                    token = f" {self.key(found[0])}{token * (token in _PAUSING)} "
            written += _escaped(text[done : found.start()]), token
            done = found.end()
        return "".join([*written, _escaped(text[done:])])

    def _is_announced(self, token: str) -> bool:
        if token[0].isalnum() or not self._names.get(token):
            return False
        levels = {"some": token in _SOME, "most": token not in _ALL_ONLY, "all": True}
        return levels.get(self._message.punctuation, False)

    def _capital(self) -> str:
        """What goes before a capital letter. A pack with no word for it has the cue."""
        style, word = self._message.capitals, self._names.get("capital")
        if style == "spell" and word:
            return f" {_escaped(word)} "
        return self._part.mark(None) if style in ("spell", "icon") else ""

    def _can_say(self, word: SpokenWord) -> bool:
        return not word.letter or bool(self._front_end.pronouncer.variants(word.text, letter=True))
