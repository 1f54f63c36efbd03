"""What a listener does not want of a web page: what is hidden, controls, and the site's furniture."""

import re
from collections.abc import Iterator

from selectolax.lexbor import LexborHTMLParser, LexborNode

from wfst_tts.documents.styles import Styles

_PICTURE_LENGTH = 20  # the characters that a link with only a picture counts as

_NEVER_SPOKEN = """
    head, title, script, style, template, noscript, noframes, noembed, iframe, object, audio, video, canvas,
    desc, metadata, map, select, datalist, textarea, rt, rp, del, s, strike, epub\\:case,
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
_LINE_NUMBER_NAME = re.compile(r"(?i)(?<![a-z])((l|line|verse)[-_]?(n|no|nr|num|number))(?![a-z])")


def unspoken(page: LexborHTMLParser, styles: Styles) -> set[int]:
    """The `mem_id`s of the elements to leave out, with all that they hold."""
    ids = {mem_id for mem_id, style in styles.items() if style.get("display") == "none"}
    ids |= {node.mem_id for node in (*page.css(_NEVER_SPOKEN), *_furniture(page), *_controls(page))}
    # Only a script would reveal a hidden page, and a hidden <br> stands where a style breaks the line.
    return ids - {node.mem_id for node in page.css("html, body, br")}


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
    """Drawings beside the text, the site's footer, and links that are tagged or named as a menu would be."""
    if drawings := page.css("svg"):
        length = len(page.body.text(strip=True)) if page.body else 0
        yield from drawings * (2 * sum(len(each.text(strip=True)) for each in drawings) < length)
    has_menu = page.css_first("nav")
    for footer in page.css(f"footer:not(:is({_CONTENT}) *)"):  # any other may be the end of a letter
        is_legal = footer.css_first("a[href]:not([href*='#'])") or re.search("(?i)©|copyright", footer.text())
        if is_legal or (has_menu and footer.parent and footer.parent.tag == "body"):
            yield footer
    for node in page.css("header, aside, :is(div, ul, ol, table, p, a):is([class], [id])"):
        names = f"{node.attrs.get('class')} {node.id}"
        if node.tag in ("header", "aside") or _FURNITURE_NAME.search(names):
            links, length = node.css("a[href]"), len(node.text(strip=True))
            linked = sum(len(link.text(strip=True)) or _PICTURE_LENGTH for link in links)
            if 2 * linked > length and not node.css_first(f"h1, {_MAIN}"):
                yield node


def _controls(page: LexborHTMLParser) -> Iterator[LexborNode]:
    """Buttons that are no heading, the marks that link to footnotes, and the numbers of lines."""
    yield from page.css("button:not(:is(h1, h2, h3, h4, h5, h6) *)")
    for mark in page.css("sup:has(a[href]), a[href]:has(sup)"):
        if _FOOTNOTE_MARK.fullmatch(mark.text(strip=True)):
            yield mark
    for link in page.css("a[href^='#']"):
        if link.text(strip=True) in ("#", "¶", "§", "🔗", "↩"):
            yield link
    for node in page.css(":is(span, div, a, small, sup, td)[class]"):
        if _LINE_NUMBER_NAME.search(node.attrs["class"] or "") and node.text().strip("[]() \n\t").isdecimal():
            yield node
