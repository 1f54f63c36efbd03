"""Markdown as GitHub shows it, read by way of HTML."""

import re
from html import escape

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, paragraph
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.admon import admon_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.tasklists import tasklists_plugin

from wfst_tts.documents.html import check_size, parse_page, read_page
from wfst_tts.documents.paragraphs import ParagraphWriter

_MOST_NESTING = 100  # tokens; the parser drops all that follows one that is deeper

# YAML or TOML. Its first line is a key or a comment, which tells it from text between two rules.
FRONT_MATTER = re.compile(
    r"""\s*(---|\+\+\+)[ \t]*\n(?=(\#.*\n|\n)*+(["'\w][^\n:=]*[:=]|\[|\1))(.*\n)*?(\1|\.\.\.)[ \t]*(\n|\Z)"""
)
_ALERT = re.compile(r"(?m)^( {0,3}> *)\[!(\w+)\][ \t]*$")
_HEADING_ID = re.compile(r"(?m)^(#.*)\{ ?#[\w-]+ ?\}[ \t]*$")
_FORMULA = re.compile(
    r"\\\(.{1,400}?\\\)|\\\[.{1,400}?\\\]|\$\$[^$]{1,800}\$\$|\$(?! )[^$\n]{1,400}(?<! )\$(?!\d)", re.S
)
_TEX = re.compile(r"\\[A-Za-z]|[\^=]|(?<!\\)_")
_TAG = re.compile(r"</?([A-Za-z][\w:-]*+)[^<>]*>")
_NEVER_CLOSED = frozenset(("br", "col", "hr", "img", "input", "li", "p", "source", "td", "th", "tr", "wbr"))


def read_markdown(text: str, name: str, outline: ParagraphWriter) -> None:
    check_size(text, name)
    if front_matter := FRONT_MATTER.match(text):
        text = text[front_matter.end() :]
    text = _HEADING_ID.sub(r"\1", _ALERT.sub(lambda alert: f"{alert[1]}{alert[2].capitalize()}:", text))
    parser = MarkdownIt("commonmark", {"maxNesting": _MOST_NESTING}).enable(["table", "strikethrough"])
    parser.use(footnote_plugin, inline=False).use(admon_plugin).use(tasklists_plugin)
    parser.block.ruler.before("table", "deepest", _deepest)
    parser.inline.ruler.before("escape", "formula", _formula)
    parser.core.ruler.push("placeholders", _escape_placeholders)
    read_page(parse_page(parser.render(text), name), outline)


def _deepest(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Near the limit, whatever would nest further is a paragraph."""
    return state.level >= _MOST_NESTING - 4 and paragraph(state, start, end, silent)


def _escape_placeholders(state: StateCore) -> None:
    """The "<name>" of a usage line and the "<T>" of a type are text, though a browser would hide them."""
    tokens = (token for block in state.tokens for token in block.children or [block])
    raw = [token for token in tokens if token.type in ("html_block", "html_inline")]
    tags = (tag for token in raw for tag in _TAG.finditer(token.content))
    elements = {tag[1].lower() for tag in tags if tag[0].startswith("</")} | _NEVER_CLOSED

    def tag_or_text(tag: re.Match[str]) -> str:
        is_tag = tag[1].lower() in elements or tag[0].endswith("/>") or "=" in tag[0]
        return tag[0] if is_tag else escape(tag[0])

    for token in raw:
        token.content = _TAG.sub(tag_or_text, token.content)


def _formula(state: StateInline, silent: bool) -> bool:
    """Keeps LaTeX as it is written, for the language's rules to read."""
    formula = _FORMULA.match(state.src, state.pos, state.posMax)
    if not formula or not _TEX.search(formula[0]):
        return False
    if not silent:
        state.pending += formula[0]
    state.pos = formula.end()
    return True
