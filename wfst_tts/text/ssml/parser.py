"""A document's XML, as tags and traced text. Nothing outside the document is ever read."""

import re
from collections.abc import Callable
from xml.parsers import expat

from wfst_tts.errors import TextError, warn
from wfst_tts.text.ssml.traced_text import Traced

_ENTITY = re.compile(r"&#?\w+;")
_DOCUMENT = re.compile(r"\s*(?:<!--(?:[^-]|-(?!-))*-->\s*)*+<(?:\?xml|!DOCTYPE|(?:\w+:)?speak\b)")


class Parser:
    """Of a document, or of a fragment without <speak>. Prefixes need not be declared."""

    def __init__(self, source: str) -> None:
        self._source, xml = source, source.removeprefix("\ufeff")
        self._lines_skipped = 0
        if _DOCUMENT.match(xml):
            self._lines_skipped = xml.count("\n", 0, len(xml) - len(xml.lstrip()))
            xml = xml.lstrip()
            first = len(source) - len(xml)
        else:
            first = len(source) - len(xml) - len("<speak>")
            xml = f"<speak>{xml}</speak>"
        self._xml, self._bytes = xml, xml.encode(errors="replace")
        self._place = 0, first  # the parser's last, in its bytes and in the source's characters
        self._expat = expat.ParserCreate()
        self._warnings: dict[str, int] = {}

    def parse(
        self,
        start: Callable[[str, dict[str, str]], None],
        end: Callable[[], None],
        text: Callable[[Traced], None],
    ) -> None:
        """Call the handlers, with all the text between two tags at once. They refuse with ValueError."""
        pending: list[Traced] = []

        def data(characters: str) -> None:
            at = self.offset
            entity = _ENTITY.match(self._source, at) if len(characters) == 1 else None
            pending.append(
                Traced.replacing(characters, *entity.span()) if entity else Traced.copied(characters, at)
            )

        def tag(name: str, attributes: dict[str, str] | None = None) -> None:
            if pending:
                text(Traced.joined(pending))
                pending.clear()
            if attributes is None:
                end()
            else:
                start(name, attributes)

        parser = self._expat
        parser.StartElementHandler = parser.EndElementHandler = tag
        parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = data, _check_doctype
        try:
            parser.Parse(self._xml, True)
        except expat.ExpatError as error:
            raise TextError(
                f"SSML line {self._line}: {expat.ErrorString(error.code)}; "
                "close every element, and write & as &amp; and < as &lt;"
            ) from None
        except ValueError as error:
            raise TextError(f"SSML line {self._line}: {error}") from None
        for message, line in self._warnings.items():
            warn(f"SSML line {line}: {message}")

    @property
    def offset(self) -> int:
        """Where the parser is in the source."""
        (passed, offset), now = self._place, self._expat.CurrentByteIndex
        self._place = now, offset + len(self._bytes[passed:now].decode())
        return self._place[1]

    def warn(self, message: str) -> None:
        """Warn once, if the document proves sound."""
        self._warnings.setdefault(message, self._line)

    @property
    def _line(self) -> int:
        return self._expat.CurrentLineNumber + self._lines_skipped


def _check_doctype(name: str, system: str | None, public: str | None, has_declarations: bool) -> None:
    if system is not None or has_declarations:
        raise ValueError("entity declarations and external references are refused; remove the DOCTYPE")
