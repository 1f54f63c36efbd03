"""SSML 1.1 (W3C, 2010) as blocks of plain text with their markup beside them."""

import re
import warnings
from dataclasses import dataclass, field
from xml.parsers import expat

from wfst_tts.errors import SpeechWarning, TextError
from wfst_tts.linguistic.lattice import Mark, Pause, Strength, Style
from wfst_tts.text.incoming import IncomingText
from wfst_tts.text.markup import prosody
from wfst_tts.text.markup.document import GIVEN, Block
from wfst_tts.text.markup.traced import Traced
from wfst_tts.text.normalization.normalizer import Normalizer
from wfst_tts.text.pronunciation.entries import entry_key
from wfst_tts.text.pronunciation.phone_table import Phones
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.spans import Reading, Span, SpokenWord

MAX_DEPTH = 64
MAX_SILENCE = 120.0  # seconds of breaks with no word between them

_BLOCKS = {"p": Strength.PARAGRAPH, "s": Strength.SENTENCE}
_READ_WHOLE = {"say-as": "interpret-as", "sub": "alias", "phoneme": "ph"}  # and the attribute each needs
_UNSPOKEN = ("meta", "metadata", "desc")
_TRANSPARENT = ("speak", "token", "w")
_NEVER_FETCHED = ("audio", "lexicon")
_NAME_ALPHABETS = ("arpabet", "x-arpabet", "cmu", "x-cmu", "cmu-arpabet")
_CLITIC = re.compile(r"['’][^\W\d_]+")
_ENTITY = re.compile(r"&#?\w+;")
_DOCUMENT = re.compile(r"\s*(?:<!--(?:[^-]|-(?!-))*-->\s*)*+<(?:\?xml|!DOCTYPE|(?:\w+:)?speak\b)")


def parse_ssml(ssml: str, normalizer: Normalizer, pronouncer: Pronouncer) -> list[Block]:
    """The blocks of a document, or of a fragment without <speak>. Nothing outside `ssml` is ever read."""
    return _Reader(normalizer, pronouncer).read(ssml)


@dataclass
class _Element:
    name: str
    style: Style
    attributes: dict[str, str] = field(default_factory=dict)
    start: int = 0
    content: list[Traced] | None = None  # collects the text of an element that is read whole, or not at all


class _Reader:
    def __init__(self, normalizer: Normalizer, pronouncer: Pronouncer) -> None:
        self._normalizer = normalizer
        self._pronouncer = pronouncer
        self._parser = expat.ParserCreate()
        self._open = [_Element("", Style())]
        self._blocks: list[Block] = []
        self._block = Block()
        self._text: list[Traced] = []
        self._pending: list[Traced] = []  # the character data since the last tag
        self._source, self._bytes = "", b""
        self._place = 0, 0  # the parser's last, in its bytes and in the source's characters
        self._length = 0
        self._silence = 0.0
        self._lines_skipped = 0
        self._warnings: dict[str, int] = {}

    def read(self, ssml: str) -> list[Block]:
        parser = self._parser
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.CharacterDataHandler = self._data
        parser.StartDoctypeDeclHandler = self._doctype
        self._source, ssml = ssml, ssml.removeprefix("\ufeff")
        if _DOCUMENT.match(ssml):
            self._lines_skipped = ssml.count("\n", 0, len(ssml) - len(ssml.lstrip()))
            ssml = ssml.lstrip()
            self._place = 0, len(self._source) - len(ssml)
        else:
            self._place = 0, len(self._source) - len(ssml) - len("<speak>")
            ssml = f"<speak>{ssml}</speak>"
        self._bytes = ssml.encode(errors="replace")
        try:
            parser.Parse(ssml, True)
        except expat.ExpatError as error:
            raise TextError(
                f"SSML line {self._line}: {expat.ErrorString(error.code)}; "
                "close every element, and write & as &amp; and < as &lt;"
            ) from None
        except ValueError as error:
            raise TextError(f"SSML line {self._line}: {error}") from None
        for message, line in self._warnings.items():
            warnings.warn(f"SSML line {line}: {message}", SpeechWarning, stacklevel=2)
        self._end_block(Strength.SENTENCE)
        return self._blocks

    @property
    def _line(self) -> int:
        return self._parser.CurrentLineNumber + self._lines_skipped

    @property
    def _offset(self) -> int:
        """Where the parser is in the source."""
        (passed, offset), now = self._place, self._parser.CurrentByteIndex
        self._place = now, offset + len(self._bytes[passed:now].decode())
        return self._place[1]

    def _warn(self, message: str) -> None:
        self._warnings.setdefault(message, self._line)

    def _doctype(self, name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
        if system is not None or has_declarations:
            raise ValueError("entity declarations and external references are refused; remove the DOCTYPE")

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._flush()
        if len(self._open) > MAX_DEPTH:
            raise ValueError(f"elements are nested more than {MAX_DEPTH} deep")
        parent, name = self._open[-1], tag.rpartition(":")[2].lower()
        element = _Element(name, parent.style, attributes, self._offset, parent.content)
        self._open.append(element)
        if name in _UNSPOKEN:
            element.content = []
        elif name == "mark":
            self._block.events.append((self._length, Mark(_required(element, "name"))))
        elif parent.content is not None:
            if all(outer.name not in _UNSPOKEN for outer in self._open):
                self._warn(f"<{tag}> is ignored inside an element that holds only text")
            element.name = ""
        elif name in _READ_WHOLE:
            _required(element, _READ_WHOLE[name])
            element.content = []
        elif name in _BLOCKS:
            self._end_block(_BLOCKS[name] if self._text else Strength.SENTENCE)
        elif name == "break":
            self._break(prosody.break_seconds(attributes))
        elif name in ("prosody", "emphasis"):
            element.style = self._style(element)
        elif name in _NEVER_FETCHED:
            self._warn(f"<{tag}> refers to something outside the text, which is never fetched")
        elif name not in _TRANSPARENT:
            self._warn(f"<{tag}> is not supported; its text is spoken as it is")

    def _end(self, tag: str) -> None:
        self._flush()
        element = self._open[-1]
        if element.name in _READ_WHOLE:
            self._read_whole(element, Traced.joined(element.content or ()).collapsed().stripped())
        elif element.name in _BLOCKS:
            self._end_block(_BLOCKS[element.name])
        self._open.pop()

    def _data(self, text: str) -> None:
        at = self._offset
        entity = _ENTITY.match(self._source, at) if len(text) == 1 else None
        self._pending.append(Traced.replacing(text, *entity.span()) if entity else Traced.copied(text, at))

    def _flush(self) -> None:
        text, self._pending = Traced.joined(self._pending), []
        if not text.text:
            return
        if self._open[-1].content is not None:
            self._open[-1].content.append(text)
        elif not self._joins_phoneme(text):
            # A break parts figures as a comma does, so that "555 <break/> 1234" is not read as one thing.
            before = "".join(part.text for part in self._text[-2:]).rstrip()[-1:] if self._silence else ""
            sides = before + text.text.lstrip()[:1]
            if len(sides) == 2 and sides.isalnum() and not sides.isalpha():
                self._append(Traced.replacing(", ", text.starts[0], text.starts[0]), shown="")
            self._append(text)

    def _joins_phoneme(self, text: Traced) -> bool:
        """Adds the "'s" that `text` may begin with to a <phoneme> just before it, and then the rest."""
        block, clitic = self._block, _CLITIC.match(text.text)
        span = block.given[-1] if block.given else None
        if not clitic or not span or span.end != self._length or span.start not in block.phones:
            return False
        host = span.readings[0].words[0].text
        word = host + entry_key(clitic[0])
        phones = self._pronouncer.morphology.suffixed(
            word, lambda stem: block.phones[span.start] * (stem == host)
        )
        if phones:
            block.given[-1] = span._replace(
                end=span.end + clitic.end(), readings=(Reading((SpokenWord(word),)),)
            )
            block.phones[span.start] = phones
            self._append(text)
        return bool(phones)

    def _style(self, element: _Element) -> Style:
        style = element.style
        if element.name == "emphasis":
            level = element.attributes.get("level", "moderate").strip().lower()
            style = prosody.with_emphasis(style, level)
        else:
            style = prosody.with_prosody(style, element.attributes)
            for name in sorted(element.attributes.keys() - {"rate", "pitch", "volume"}):
                self._warn(f"the {name} of <prosody> is not supported, and is ignored")
        if prosody.within_limits(style) != style:
            self._warn(f"<{element.name}> asks for more than can be spoken; the nearest value is used")
        return prosody.within_limits(style)

    def _break(self, seconds: float) -> None:
        self._silence += seconds
        if self._silence > MAX_SILENCE:
            raise ValueError(f"a silence may last at most {MAX_SILENCE:g} seconds")
        self._block.events.append((self._length, Pause(seconds, exact=True)))
        self._append(Traced.replacing(" ", self._offset, self._offset))

    def _read_whole(self, element: _Element, content: Traced) -> None:
        attributes, text = element.attributes, content.text
        place = (content.starts[0], content.ends[-1]) if text else (element.start, self._offset)
        if element.name == "sub":
            self._append(Traced.replacing(attributes["alias"], *place), shown=text or None)
        elif element.name == "phoneme":
            content = content if text else Traced.replacing(attributes["ph"], *place)
            self._give(content, (Reading((SpokenWord(content.text),)),), self._phones(attributes))
        elif text:
            kind = attributes["interpret-as"].strip()
            if readings := self._normalizer.say_as(text, kind, attributes.get("format")):
                self._give(content, readings)
            else:
                self._warn(f"<say-as> cannot read {text[:40]!r} as {kind!r}, so it is read as ordinary text")
                self._append(content)

    def _phones(self, attributes: dict[str, str]) -> Phones:
        table, written = self._pronouncer.table, attributes["ph"]
        parsers = {"": table.parse, "ipa": table.parse_ipa} | dict.fromkeys(
            _NAME_ALPHABETS, table.parse_names
        )
        alphabet = attributes.get("alphabet", "").strip().lower()
        if alphabet not in parsers:
            raise ValueError(f'the alphabet of <phoneme> is "ipa" or "x-arpabet", not {alphabet!r}')
        return self._pronouncer.completed(parsers[alphabet](written))

    def _give(self, text: Traced, readings: tuple[Reading, ...], phones: Phones = ()) -> None:
        length = self._append(text)
        self._block.given.append(Span(self._length - length, self._length, readings, GIVEN))
        self._silence = 0.0
        if phones:
            self._block.phones[self._length - length] = phones

    def _append(self, traced: Traced, shown: str | None = None) -> int:
        """Add text with its white space collapsed, as layout means nothing here. Returns the length added.

        A reader sees `shown` in its place.
        """
        traced = traced.collapsed()
        if traced.text.startswith(" ") and (not self._text or self._text[-1].text.endswith(" ")):
            traced = traced[1:]
        text = traced.text
        if self._open[-1].style != self._block.style_at(self._length):
            self._block.styles.append((self._length, self._open[-1].style))
        if any(map(str.isalnum, text)):
            self._silence = 0.0
        if text and shown is not None:
            self._block.shown |= dict.fromkeys(range(self._length, self._length + len(text)), "")
            self._block.shown[self._length] = shown
        self._text += [traced] if text else []
        self._length += len(text)
        return len(text)

    def _end_block(self, strength: Strength) -> None:
        block, whole = self._block, Traced.joined(self._text)
        block.text, block.starts, block.ends = IncomingText(whole.text), whole.starts, whole.ends
        block.end = strength
        self._blocks.append(self._block)
        self._block, self._text, self._length = Block(), [], 0


def _required(element: _Element, attribute: str) -> str:
    if attribute not in element.attributes:
        raise ValueError(f'<{element.name}> needs the attribute {attribute}="..."')
    return element.attributes[attribute]
