"""Parsing the JSpeech Grammar Format (W3C Note, 5 June 2000). Tags and comments are dropped."""

import codecs
import math
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from wfst_tts.errors import TextError
from wfst_tts.runtime.textfiles import cleaned, decode, unicode_encoding

_HEADER = r"\s*#\s*JSGF\b(?P<fields>[^;\n]*);?"
_JAVA_ENCODINGS = {"jis": "iso2022_jp", "macroman": "mac_roman", "tis620": "tis_620"}
_LEXEME = r"""(?xs)
      (?P<space>  \s+ | //[^\n]* | /\*.*?\*/ )
    | (?P<tag>    \{ (?:\\.|[^\\}])* \} )
    | (?P<weight> / [^/*\n]+ / )
    | (?P<rule>   < [^<>\s]+ > )
    | (?P<quoted> " (?:\\.|[^\\"])* " )
    | (?P<mark>   [;=|*+()\[\]] )
    | (?P<token>  [^\s;=|*+()\[\]<>{}"/] (?: [^\s;=|*+()\[\]<>{}"/] | /(?![/*]) )* )
    | (?P<stray>  . )
"""
_QUOTE_IT = "to say it, put it in double quotes"


class Reference(NamedTuple):
    name: str
    line: int


class Concatenation(NamedTuple):
    items: list["Expansion"]


class Alternatives(NamedTuple):
    choices: list[tuple["Expansion", float]]  # with probabilities above 0


class Repetition(NamedTuple):
    """Once or more."""

    item: "Expansion"


Expansion: TypeAlias = str | Reference | Concatenation | Alternatives | Repetition  # a str is one word
NULL, VOID = Concatenation([]), Alternatives([])


class Definition(NamedTuple):
    expansion: Expansion
    is_public: bool
    line: int


@dataclass(eq=False)
class JsgfGrammar:
    source: str  # its name in messages
    name: str = ""
    imports: list[Reference] = field(default_factory=list)
    rules: dict[str, Definition] = field(default_factory=dict)

    def error(self, line: int, message: str) -> TextError:
        return TextError(f"{self.source}, line {line}: {message}")


class _Lexeme(NamedTuple):
    kind: str  # a group of _LEXEME, or the mark itself
    text: str
    line: int


def parse_jsgf(data: bytes, source: str) -> JsgfGrammar:
    """The grammar in a file's bytes. Its header and its name may be left out."""
    text = _decoded(data, source)
    if header := re.match(_HEADER, text, re.IGNORECASE):
        text = "\n" * header[0].count("\n") + text[header.end() :]
    return _Parser(text, JsgfGrammar(source)).statements()


def _decoded(data: bytes, source: str) -> str:
    """In the encoding that the header names, unless an editor has plainly saved it as Unicode since."""
    header = re.match(_HEADER, data[:200].decode("latin-1"), re.IGNORECASE)
    declared = header["fields"].split()[1:2] if header else []
    if not declared or unicode_encoding(data):
        return decode(data, source)
    with suppress(UnicodeDecodeError):
        if not data.decode().isascii():
            return decode(data, source)
    try:
        encoding = codecs.lookup(_JAVA_ENCODINGS.get(declared[0].lower(), declared[0])).name
        is_unicode = encoding.startswith(("utf", "ascii"))
        return decode(data, source) if is_unicode else cleaned(data.decode(encoding))
    except (LookupError, UnicodeError):
        if data.isascii():
            return decode(data, source)
        raise TextError(
            f"{source}, line 1: it cannot be read as {declared[0]}; save the file as UTF-8"
        ) from None


class _Parser:
    """Recursive descent, with one lexeme of lookahead."""

    def __init__(self, text: str, grammar: JsgfGrammar) -> None:
        self._grammar, self._lexemes = grammar, self._scanned(text)
        self._next = next(self._lexemes)

    def statements(self) -> JsgfGrammar:
        grammar = self._grammar
        while self._next.kind != "end":
            if self._took("token", "grammar"):
                grammar.name = self._expect("token", "the grammar's name").text
            elif self._took("token", "import"):
                _, name, line = self._expect("rule", "what to import, such as <cities.*>")
                grammar.imports.append(Reference(name[1:-1], line))
            else:
                is_public = self._took("token", "public")
                _, name, line = self._expect("rule", "a rule, such as public <greeting> = hello;")
                if (name := name[1:-1]) in grammar.rules or name in ("NULL", "VOID"):
                    raise grammar.error(line, f"<{name}> is defined already; give this rule another name")
                self._expect("=", f"= after <{name}>")
                grammar.rules[name] = Definition(self._alternatives(), is_public, line)
            if self._next.kind == "=":
                raise grammar.error(self._next.line, "the rule before this one lacks its closing ;")
            self._expect(";", ";")
        return grammar

    def _alternatives(self) -> Expansion:
        line, found = self._next.line, [(self._weight(), self._concatenation())]
        while self._took("|"):
            found.append((self._weight(), self._concatenation()))
        if len({weight is None for weight, _ in found}) > 1:
            raise self._grammar.error(line, "only some alternatives have a weight; give each one, as /1/")
        choices = [(item, 1.0 if weight is None else weight) for weight, item in found if weight != 0]
        total = sum(weight for _, weight in choices)
        return Alternatives([(item, weight / total) for item, weight in choices])

    def _weight(self) -> float | None:
        kind, text, line = self._next
        if not self._took("weight"):
            return None
        with suppress(ValueError):
            if 0 <= (weight := float(text[1:-1].strip().rstrip("fFdD"))) < math.inf:
                return weight
        raise self._grammar.error(line, f"the {kind} {text} must be a number, 0 or more")

    def _concatenation(self) -> Expansion:
        items = [self._item()]
        while self._next.kind in ("token", "quoted", "rule", "(", "["):
            items.append(self._item())
        return Concatenation([item for item in items if item is not NULL])

    def _item(self) -> Expansion:
        kind, text, line = self._next
        item: Expansion
        if self._took("rule"):
            item = NULL if text == "<NULL>" else VOID if text == "<VOID>" else Reference(text[1:-1], line)
        elif self._took("quoted"):
            item = Concatenation(list(re.sub(r'\\([\\"])', r"\1", text[1:-1]).split()))
        elif self._took("(") or self._took("["):
            item, closer = self._alternatives(), ")" if kind == "(" else "]"
            self._expect(closer, f"{closer} for the {kind} in line {line}")
            item = item if kind == "(" else _optional(item)
        else:
            item = self._expect("token", "a word, a <rule> or a group").text
        while (operator := self._next.kind) in ("*", "+") and self._took(operator):
            item = Repetition(item) if operator == "+" else _optional(Repetition(item))
        return item

    def _took(self, kind: str, text: str | None = None) -> bool:
        if found := self._next.kind == kind and text in (None, self._next.text):
            self._next = next(self._lexemes)
        return found

    def _expect(self, kind: str, what: str) -> _Lexeme:
        found = self._next
        if not self._took(kind):
            met = "the file ends" if found.kind == "end" else f"found {found.text[:40]}"
            raise self._grammar.error(found.line, f"expected {what}, but {met}")
        return found

    def _scanned(self, text: str) -> Iterator[_Lexeme]:
        line = 1
        for match in re.finditer(_LEXEME, text):
            kind, written = match.lastgroup or "", match[0]
            if kind == "stray":
                opener = "/*" if text.startswith("/*", match.start()) else written
                fault = "is never closed" if opener in ("/*", "{", '"', "<") else "is out of place"
                raise self._grammar.error(line, f"this {opener} {fault}; {_QUOTE_IT}")
            if kind not in ("space", "tag"):
                yield _Lexeme(written if kind == "mark" else kind, written, line)
            line += written.count("\n")
        yield _Lexeme("end", "", line - text.endswith("\n"))


def _optional(item: Expansion) -> Expansion:
    return Alternatives([(item, 0.5), (NULL, 0.5)])
