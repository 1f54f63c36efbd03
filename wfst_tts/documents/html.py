"""A web page, parsed as a browser would, and walked in reading order."""

import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from html import escape
from itertools import accumulate
from typing import NamedTuple

import webencodings  # type: ignore[import-untyped]
from selectolax.lexbor import LexborHTMLParser, LexborNode

from wfst_tts.documents.mathml import latex
from wfst_tts.documents.notes import find_notes
from wfst_tts.documents.paragraphs import APPARATUS, Gap, ParagraphWriter
from wfst_tts.documents.styles import HIDING, Styles, stands_apart, styles
from wfst_tts.documents.unspoken import main_content, unspoken
from wfst_tts.errors import TextError
from wfst_tts.runtime.textfiles import decode, unicode_encoding

MOST_CHARACTERS = 20_000_000  # of one page; its tree takes far more memory than its text
MOST_DEPTH = 2000  # of blocks; parsing takes time in proportion to its square
_MOST_OPEN_FORMATS = 8  # a parser opens them all again in each paragraph, unless they are alike

_HEADINGS = {f"h{level}": level for level in range(1, 7)}
_PARAGRAPHS = "p pre blockquote table figure address article section header footer main aside details"
_LINES = "div li dt dd tr caption figcaption summary legend center form fieldset hgroup"
_LISTS = ("ul", "ol", "dl", "menu")
_GAPS = dict.fromkeys(_PARAGRAPHS.split(), Gap.PARAGRAPH) | dict.fromkeys(
    (*_LINES.split(), *_LISTS), Gap.LINE
)
_VOID = ("area", "base", "br", "col", "embed", "hr", "img", "input", "link", "meta", "source", "track", "wbr")
_CODE = "code, kbd, samp, tt"

_DECLARED = re.compile(rb"""(?i)<(?:meta\b[^<>]*charset|\?xml\b[^<>]*encoding)\s*=\s*["']?\s*([\w:.-]+)""")
_DECLARATION_BYTES = 16_384
_SELF_CLOSED = re.compile(
    r"""<([A-Za-z][\w:-]*+)((?:\s++[\w:.-]++(?:\s*=\s*(?:"[^"<]*"|'[^'<]*'))?)*+)\s*/>"""
)
_CDATA = re.compile(r"(?is)(<(script|style)\b.*?(?:</\2|\Z)|<!--.*?(?:-->|\Z))|<!\[CDATA\[(.*?)(?:\]\]>|\Z)")
_PREFIX = re.compile(r"(</?)(?:m|mml|math|svg):")
_BLOCK = re.compile(r"(?i)<(/?)(?:div|[uod]l|blockquote|section|article|aside|header|footer|table)[\s>]")
_FORMAT = re.compile(r"(?i)<(/?)(font|[bisu]|em|strong|strike|big|small|tt|code|nobr)([\s>])")
_INTERNAL_SUBSET = re.compile(r"(?is)<!DOCTYPE[^<>\[]*\[(.*?\]\s*>|.*)")
_CODE_CLASS = re.compile(r"(?i)highlight|code|lang(uage)?-|prettyprint|programlisting|brush|literal-block")
_BADGE = re.compile(r"(?i)badge|shields\.io|travis-ci|circleci|appveyor|codecov|coveralls|/build/status")
_FILE_NAME = re.compile(r"(?i)\S+\.(png|jpe?g|gif|svg|webp)|image|img")
_SUPERSCRIPTS = str.maketrans("0123456789+-−", "⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁻")


def decode_page(data: bytes, name: str) -> str:
    """In the encoding that the page declares, unless it has plainly been saved as Unicode since."""
    declared = _DECLARED.search(re.sub(rb"(?s)<!--.*?(-->|\Z)", b"", data[:_DECLARATION_BYTES]))
    encoding = declared and webencodings.lookup(declared[1].decode())
    if encoding and not encoding.name.startswith("utf-") and not unicode_encoding(data):
        with suppress(UnicodeDecodeError):
            if not data.isascii():
                return decode(data.decode().encode(), name)
        with suppress(UnicodeDecodeError):
            return decode(encoding.codec_info.decode(data)[0].encode(), name)
    return decode(data, name)


def check_size(text: str, name: str) -> None:
    if len(text) > MOST_CHARACTERS:
        raise TextError(f"{name} has more than {MOST_CHARACTERS:,} characters of markup; cut it into parts")


def parse_page(text: str, name: str) -> LexborHTMLParser:
    """XHTML and SVG are parsed as HTML too, so that no entity is ever expanded and no slip is fatal."""
    check_size(text, name)
    text = _PREFIX.sub(r"\1", _INTERNAL_SUBSET.sub("", text, count=1))
    # To HTML, <title/> would open an element and never close it, and CDATA is a comment.
    text = _SELF_CLOSED.sub(lambda tag: tag[0] if tag[1] in _VOID else f"<{tag[1]}{tag[2]}></{tag[1]}>", text)
    text = _CDATA.sub(lambda found: found[1] or escape(found[3]), text)
    if _depth(_BLOCK, text) > MOST_DEPTH:
        raise TextError(f"{name} has elements nested more than {MOST_DEPTH:,} deep; close them")
    if _depth(_FORMAT, text) > _MOST_OPEN_FORMATS:  # they are made alike, and a span takes their attributes
        text = _FORMAT.sub(lambda tag: tag[0] if tag[1] or tag[3] == ">" else f"<{tag[2]}><span ", text)
    return LexborHTMLParser(text)


def _depth(tags: re.Pattern[str], text: str) -> int:
    steps = (-1 if tag[1] else 1 for tag in tags.finditer(text))
    return max(accumulate(steps, lambda depth, step: max(depth + step, 0), initial=0))


def read_page(
    page: LexborHTMLParser,
    outline: ParagraphWriter,
    chapters: Mapping[str, str] | None = None,
    sheet: Callable[[str], str] = lambda address: "",
) -> None:
    """`chapters` are titles by the ids of the elements that open them. `sheet` gives a linked style sheet."""
    walker = _Walker(page, outline, chapters or {}, styles(page, sheet))
    for root in main_content(page, walker.left_out):
        # A stack and not recursion, because unclosed tags nest without end.
        stack = [walker.visit(root, _Context())]
        while stack:
            if child := next(stack[-1], None):
                stack.append(walker.visit(*child))
            else:
                stack.pop()
    outline.part(Gap.PARAGRAPH)


class _Context(NamedTuple):
    bold: bool = False
    level: int = 0  # of the heading
    strongest: Gap = Gap.SECTION  # that a block may make: less in a list, and none in a cell
    preformatted: bool = False
    visible: bool = True
    number: int | None = None  # of this item of a list


class _Walker:
    def __init__(
        self, page: LexborHTMLParser, outline: ParagraphWriter, chapters: Mapping[str, str], styles: Styles
    ) -> None:
        self._outline, self._chapters, self._styles = outline, chapters, styles
        self.left_out, self._notes = unspoken(page, styles), find_notes(page)

    def visit(self, node: LexborNode, context: _Context) -> Iterator[tuple[LexborNode, _Context]]:
        """Writes the node, and yields each child where that is to be written."""
        outline, tag = self._outline, node.tag or ""
        if node.is_text_node:
            self._write(node.text_content or "", context)
        if not node.is_element_node:
            return
        is_left_out, style = node.mem_id in self.left_out, self._styles.get(node.mem_id, {})
        for anchor in node.traverse() if is_left_out and self._chapters else [node]:
            outline.chapter = self._chapters.get(anchor.id or anchor.attrs.get("name") or "", outline.chapter)
        if style.get("visibility") in ("visible", *HIDING) and tag != "body":
            context = context._replace(visible=style["visibility"] == "visible")
        if is_left_out or self._write_whole(node, context):
            return
        if node.mem_id in self._notes and outline.note <= 0:
            yield from self._visit_note(node, context)
            return
        is_block = tag in _GAPS or _is_apart(node, style)
        gap, inner = min(_GAPS.get(tag, Gap.NONE), context.strongest), context._replace(number=None)
        if tag in _HEADINGS:
            outline.part(Gap.SECTION)
            gap, inner = Gap.PARAGRAPH, inner._replace(level=_HEADINGS[tag], strongest=Gap.LINE)
        elif tag in ("b", "strong"):
            inner = inner._replace(bold=not context.level)
        elif tag == "text":  # a line of a drawing
            outline.part(Gap.WRAP)
        elif tag == "pre":
            inner = inner._replace(preformatted=True)
        elif tag in _LISTS:
            gap, inner = min(Gap.PARAGRAPH, context.strongest), inner._replace(strongest=Gap.LINE)
        elif tag in ("td", "th") and _holds_blocks(node):  # a table that lays the page out
            gap = Gap.LINE
        elif tag in ("td", "th"):
            outline.part(Gap.CELL)
            inner = inner._replace(strongest=Gap.NONE)
        if context.number is not None:
            outline.label = f"{context.number}. "
        self._part(gap, is_block)
        numbers = _numbers(node) if tag == "ol" else {}
        for child in node.iter(include_text=True):
            yield child, inner._replace(number=numbers.get(child.mem_id)) if numbers else inner
        self._part(gap, is_block)
        if context.number is not None:
            outline.label = ""

    def _visit_note(self, node: LexborNode, context: _Context) -> Iterator[tuple[LexborNode, _Context]]:
        """A note makes paragraphs of its own. If it is to be skipped, it does not divide its sentence."""
        outline, outer, is_one = self._outline, self._outline.note, self._notes.pop(node.mem_id)
        if not (outline.skip_notes and node.tag in ("span", "small")):
            outline.part(Gap.LINE)
            outline.note_count += 1
            outline.note = outline.note_count if is_one else APPARATUS
            yield node, context
            outline.part(Gap.LINE)
            outline.note = outer

    def _part(self, gap: Gap, is_block: bool) -> None:
        if gap:
            self._outline.part(gap)
        elif is_block:
            self._outline.write(" ")

    def _write(self, text: str, context: _Context) -> None:
        for number, line in enumerate(text.split("\n") if context.preformatted else [text]):
            if number:
                self._outline.part(Gap.WRAP)
            self._outline.write(line if context.visible else " ", context.bold, context.level)

    def _write_whole(self, node: LexborNode, context: _Context) -> bool:
        """Writes an element whose children are not walked. False for any other."""
        tag, outline = node.tag, self._outline
        if tag == "br":
            self._part(min(Gap.WRAP, context.strongest), True)
        elif tag == "hr":
            outline.part(Gap.SECTION)
        elif tag == "img":
            self._write(_alternative(node), context)
        elif tag == "math":
            self._write(f" {latex(node)} ", context)
        elif (
            tag == "sup"
            and re.fullmatch(r"[-−+]?[0-9]+", power := node.text(strip=True))
            and not _is_fraction(node)
        ):
            self._write(power.translate(_SUPERSCRIPTS), context)
        elif tag == "pre" and not outline.read_code and _is_code(node):
            outline.code_left_out += 1
            outline.part(Gap.PARAGRAPH)
        else:
            return False
        return True


def _is_apart(node: LexborNode, style: dict[str, str]) -> bool:
    """Whether an inline element is no part of the words beside it, as a drop capital is."""
    if stands_apart(style):
        return sum(map(str.isalpha, node.text())) != 1
    if node.tag == "span" and node.prev and node.text(deep=False).isdecimal():  # a number in the margin
        return node.prev.text()[-1:].isalpha()
    return node.tag == "tspan" and ("y" in node.attrs or "dy" in node.attrs)


def _holds_blocks(cell: LexborNode) -> bool:
    return bool(cell.css_first("h1, h2, h3, h4, h5, h6, table, li, pre, p ~ p, div ~ div, br ~ br"))


def _numbers(items: LexborNode) -> dict[int, int]:
    """The number of each item of an ordered list, by its `mem_id`."""

    def attribute(node: LexborNode, name: str, default: int) -> int:
        value = (node.attrs.get(name) or "").strip()
        return int(value) if re.fullmatch(r"-?[0-9]{1,9}", value) else default

    children = [child for child in items.iter() if child.tag == "li"]
    step = -1 if "reversed" in items.attrs else 1
    numbers, number = {}, attribute(items, "start", 1 if step > 0 else len(children))
    for child in children:
        numbers[child.mem_id] = number = attribute(child, "value", number)
        number += step
    return numbers


def _is_fraction(superscript: LexborNode) -> bool:
    return bool(superscript.next and superscript.next.text().startswith(("/", "⁄")))


def _is_code(block: LexborNode) -> bool:
    """Other preformatted text is verse, a letter or a licence."""
    classes = (node.attrs.get("class") or "" for node in (block, block.parent) if node)
    return bool(block.css_first(_CODE)) or any(map(_CODE_CLASS.search, classes))


def _alternative(image: LexborNode) -> str:
    """An image's alt text, unless that is a badge's or a file's name. One letter is a drop capital."""
    text, address = (image.attrs.get("alt") or "").strip(), image.attrs.get("src") or ""
    is_badge = not address.startswith("data:") and _BADGE.search(address)
    if is_badge or _FILE_NAME.fullmatch(text) or image.attrs.get("role") in ("presentation", "none"):
        return " "
    return text if len(text) == 1 else f" {text} "
