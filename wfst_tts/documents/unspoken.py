"""What a listener does not want of a web page: what is hidden, controls, and the site's furniture."""

import re
from collections.abc import Iterable, Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode, SelectolaxError

MOST_STYLE_RULES = 2000  # each is matched against the whole page
_PICTURE_LENGTH = 20  # the characters that a link with only a picture counts as

_NEVER_SPOKEN = """
    head, title, script, style, template, noscript, noframes, noembed, iframe, object, audio, video, canvas,
    svg, map, select, datalist, textarea, rt, rp, del, s, strike, annotation, annotation-xml,
    dialog:not([open]), [hidden]:not([hidden=until-found]), [aria-hidden=true], nav, [role=navigation],
    [role=search], [role=menu], [role=menubar], [role=contentinfo], [role=doc-toc], [role=doc-noteref],
    [role=doc-backlink], [role=doc-pagebreak], [epub\\:type~=noteref], [epub\\:type~=pagebreak], .pagenum,
    .headerlink, .mw-editsection, .footnote-ref, .footnote-reference, .footnote-backref, .linenos,
    .navheader, .navfooter
"""
_MAIN = "main, [role=main]"
_CONTENT = f"{_MAIN}, article, section, blockquote, figure"
_FURNITURE_NAME = re.compile(
    r"(?i)(?<![a-z])(nav(bar|igation)?|menu|breadcrumbs?|sidebar|footer|skip|toc)(?![a-z])"
)
_FOOTNOTE_MARK = re.compile(r"[\[(]?(\d+|[a-z*†‡]|note \d+)[\])]?|\^|↩\ufe0e?")
_VISIBILITY = re.compile(r"(?i)(?<![\w-])(display|visibility)\s*:\s*([\w-]+)")
_HIDING = ("none", "hidden", "collapse")


def unspoken(page: LexborHTMLParser, sheets: Iterable[str] = ()) -> set[int]:
    """The `mem_id`s of the elements to leave out. `sheets` are the style sheets that the page links to."""
    ids = _hidden(page, [*sheets, *(style.text() for style in page.css("style:not([media=print])"))])
    ids |= {node.mem_id for node in page.css(_NEVER_SPOKEN)}
    ids |= {node.mem_id for node in (*_furniture(page), *_controls(page))}
    return ids - {node.mem_id for node in page.css("html, body")}  # which only a script would reveal


def main_content(page: LexborHTMLParser, left_out: set[int]) -> list[LexborNode]:
    """What the page marks as its main content, after its title if that stands outside; or all of it."""
    for main in page.css(_MAIN):
        if _is_spoken(main, left_out) and main.text().strip():
            titles = [] if main.css_first("h1") else page.css("h1")
            return [*[title for title in titles if _is_spoken(title, left_out)][-1:], main]
    return [page.body] if page.body else []


def _is_spoken(node: LexborNode | None, left_out: set[int]) -> bool:
    while node and node.mem_id not in left_out:
        node = node.parent
    return node is None


def _furniture(page: LexborHTMLParser) -> Iterator[LexborNode]:
    """The site's footer, and whatever is mostly links and is tagged or named as a menu would be."""
    yield from page.css(f"footer:not(:is({_CONTENT}) *)")
    for node in page.css("header, aside, :is(div, ul, ol, table, p, a):is([class], [id])"):
        names = f"{node.attrs.get('class')} {node.id}"
        if node.tag in ("header", "aside") or _FURNITURE_NAME.search(names):
            links, length = node.css("a[href]"), len(node.text(strip=True))
            linked = sum(len(link.text(strip=True)) or _PICTURE_LENGTH for link in links)
            if 2 * linked > length and not node.css_first(f"h1, {_MAIN}"):
                yield node


def _controls(page: LexborHTMLParser) -> Iterator[LexborNode]:
    """Buttons, except those that are a heading's text, and the marks that link to footnotes."""
    yield from page.css("button:not(:is(h1, h2, h3, h4, h5, h6) *)")
    for mark in page.css("sup:has(a[href]), a[href]:has(sup)"):
        if _FOOTNOTE_MARK.fullmatch(mark.text(strip=True)):
            yield mark
    for link in page.css("a[href^='#']"):
        if link.text(strip=True) in ("#", "¶", "§", "🔗", "↩"):
            yield link


def _hidden(page: LexborHTMLParser, sheets: Iterable[str]) -> set[int]:
    """By `display` and `visibility`. The last rule for an element wins, and its own style over them all."""
    values: dict[tuple[int, str], str] = {}

    def apply(nodes: Iterable[LexborNode], style: str) -> None:
        declared = _VISIBILITY.findall(style.lower())
        values.update({(node.mem_id, name): value for node in nodes for name, value in declared})

    rules = [rule for sheet in sheets for rule in _rules(sheet) if _VISIBILITY.search(rule[1])]
    for selector, style in rules[:MOST_STYLE_RULES]:
        try:
            apply(page.css(selector), style)
        except SelectolaxError:  # a browser, too, ignores a selector that it does not know
            continue
    for node in page.css("[style]"):
        apply([node], node.attrs.get("style") or "")
    return {mem_id for (mem_id, _), value in values.items() if value in _HIDING}


def _rules(sheet: str) -> Iterator[tuple[str, str]]:
    """The selectors and declarations that hold on any device. Those of @media only ever reveal."""
    opened: list[str] = []
    parts = re.split(r"([{}])", re.sub(r"(?s)/\*.*?(\*/|\Z)|<!--|-->", "", sheet))
    for text, brace in zip(parts[::2], parts[1::2], strict=False):
        if brace == "{":
            opened.append(text.rpartition(";")[2].strip())
        elif opened and (selector := opened.pop()) and not selector.startswith("@"):
            hides = any(value in _HIDING for _, value in _VISIBILITY.findall(text.lower()))
            if not opened or (not hides and "print" not in opened[0]):
                yield selector, text
