"""EPUB 2 and 3: the pages of the spine in order, in the chapters that the table of contents gives."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import cache, partial
from xml.etree.ElementTree import Element

from wfst_tts.documents.archive import MOST_MEMBERS, Archive, resolve
from wfst_tts.documents.html import parse_page, read_page
from wfst_tts.documents.paragraphs import ParagraphWriter
from wfst_tts.errors import TextError

_CONTAINER, _ENCRYPTION = "META-INF/container.xml", "META-INF/encryption.xml"
_SCHEMES = {
    "META-INF/license.lcpl": "Readium LCP",
    "META-INF/sinf.xml": "Apple FairPlay",
    "META-INF/rights.xml": "Adobe ADEPT",
    "rights.xml": "Kobo",
}
_FONT_OBFUSCATION = ("http://www.idpf.org/2008/embedding", "http://ns.adobe.com/pdf/enc#RC")
_FONTS = (".otf", ".ttf", ".woff", ".woff2")
_PAGE_TYPES = ("html", "oeb1", "svg")  # in a media type, the best first

# A depth from 0, a member, a fragment and a title.
_Entry = tuple[int, str, str, str]


def read_epub(data: bytes, name: str, outline: ParagraphWriter) -> None:
    book = Archive(data, name)
    if _is_encrypted(book):
        raise _protected(book)
    package, items, paths = read_package(book)
    chapters = _chapters(book, items, paths)
    text = cache(book.text)

    def sheet(page: str, address: str) -> str:
        with suppress(TextError):
            return text(resolve(page, address)[0])
        return ""

    for path, listed in {paths[page]: paths[id] for id, page in _spine(book, package, items)}.items():
        try:
            page = parse_page(book.text(path), f"{name}: {path}")
        except TextError:
            if path in book and any(file in book for file in _SCHEMES):
                raise _protected(book) from None
            raise
        titles = chapters.get(listed, {}) | chapters.get(path, {})
        outline.chapter = titles.pop("", "") or outline.chapter or ""
        read_page(page, outline, titles, partial(sheet, path))


def read_package(book: Archive) -> tuple[Element, dict[str, Element], dict[str, str]]:
    """The package document, and by their ids the items of its manifest and their members."""
    root = book.xml(_CONTAINER).find(".//rootfile[@full-path]")
    if root is None:
        raise book.damaged(f"{_CONTAINER} names no package")
    package_path = resolve("", root.attrib["full-path"])[0]
    package = book.xml(package_path)
    items = {item.get("id", ""): item for item in package.iterfind(".//manifest/item")}
    return package, items, {id: resolve(package_path, item.get("href", ""))[0] for id, item in items.items()}


def _is_encrypted(book: Archive) -> bool:
    """Fonts are often obfuscated in books that anyone may read."""
    for entry in book.xml(_ENCRYPTION).iter("EncryptedData") if _ENCRYPTION in book else ():
        methods = [method.get("Algorithm") for method in entry.iterfind("EncryptionMethod")]
        is_font = any(file.get("URI", "").lower().endswith(_FONTS) for file in entry.iter("CipherReference"))
        if not is_font and not any(method in _FONT_OBFUSCATION for method in methods):
            return True
    return False


def _protected(book: Archive) -> TextError:
    scheme = next((f" ({scheme})" for file, scheme in _SCHEMES.items() if file in book), "")
    return TextError(f"{book.name} is protected by DRM{scheme}, so it cannot be read; use a copy without DRM")


def _spine(book: Archive, package: Element, items: Mapping[str, Element]) -> Iterator[tuple[str, str]]:
    """The id of each item that is read in turn, and of its page: itself, or what it falls back on."""
    references = package.findall(".//spine/itemref")
    if not 0 < len(references) <= MOST_MEMBERS:
        raise book.damaged(f"its spine lists {len(references):,} pages")
    for reference in references:
        if (id := reference.get("idref", "")) not in items:
            raise book.damaged(f"its spine names {id!r}, which its manifest lacks")
        chain = [id]
        while (fallback := items[chain[-1]].get("fallback", "")) in items and fallback not in chain:
            chain.append(fallback)
        pages = [
            each for kind in _PAGE_TYPES for each in chain if kind in items[each].get("media-type", "html")
        ]
        if pages and reference.get("linear") != "no" and not _is_navigation(items[id]):
            yield id, pages[0]


def _is_navigation(item: Element) -> bool:
    return "nav" in item.get("properties", "").split()


def _chapters(
    book: Archive, items: Mapping[str, Element], paths: Mapping[str, str]
) -> dict[str, dict[str, str]]:
    """Titles by member and fragment: the contents' outermost entries, and the first in each file."""
    entries: list[_Entry] = []
    for id, item in sorted(items.items(), key=lambda pair: not _is_navigation(pair[1])):
        if not entries and paths[id] in book:
            if _is_navigation(item):
                entries = list(_navigation_entries(book, paths[id]))
            elif "dtbncx" in item.get("media-type", ""):
                with suppress(TextError):  # the book can be read without its contents
                    entries = list(_ncx_entries(book, paths[id]))
    outermost = int(sum(depth == 0 for depth, *_ in entries) == 1)  # a lone entry is the book's title
    chapters: dict[str, dict[str, str]] = {}
    for depth, path, fragment, title in entries:
        if depth <= outermost or path not in chapters:
            chapters.setdefault(path, {}).setdefault(fragment, " ".join(title.split()))
    return chapters


def _navigation_entries(book: Archive, path: str) -> Iterator[_Entry]:
    page = parse_page(book.text(path), f"{book.name}: {path}")
    if contents := page.css_first("nav[epub\\:type~=toc]") or page.css_first("nav"):
        above = "li:has(> a[href]) "  # a label that links to nothing is no level
        depths = {link.mem_id: depth for depth in (1, 2) for link in contents.css(f"{above * depth}li a")}
        for link in contents.css("a[href]"):
            yield depths.get(link.mem_id, 0), *resolve(path, link.attrs.get("href") or ""), link.text()


def _ncx_entries(book: Archive, path: str) -> Iterator[_Entry]:
    stack = [(0, point) for point in reversed(book.xml(path).findall("navMap/navPoint"))]
    while stack:
        depth, point = stack.pop()
        for content in point.findall("content[@src]"):
            yield depth, *resolve(path, content.attrib["src"]), point.findtext("navLabel/text", "")
        stack += ((depth + 1, child) for child in reversed(point.findall("navPoint")))
