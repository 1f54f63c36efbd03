"""A document's title, author and cover, for the tags of its audio."""

import re
from contextlib import suppress
from typing import NamedTuple
from xml.etree.ElementTree import Element

from wfst_tts.documents.archive import Archive
from wfst_tts.documents.epub import read_package
from wfst_tts.documents.html import decode_page, parse_page
from wfst_tts.errors import TextError
from wfst_tts.runtime.textfiles import decode


class Metadata(NamedTuple):
    title: str = ""
    author: str = ""
    cover: bytes = b""  # an image file of any type


def read_metadata(data: bytes, name: str, type: str) -> Metadata:
    """What the document states. Whatever it does not is empty."""
    found = Metadata()
    if type == "epub":
        found = _of_book(Archive(data, name))
    elif type == "html":
        page = parse_page(decode_page(data, name), name)
        title, author = page.css_first("head > title"), page.css_first("meta[name=author i]")
        found = Metadata(title.text() if title else "", (author and author.attrs.get("content")) or "")
    elif type == "markdown":
        from wfst_tts.documents.markdown import FRONT_MATTER

        front_matter = FRONT_MATTER.match(decode(data, name))
        fields = dict(re.findall(r"(?m)^(title|author) *[:=](.*)", front_matter[0] if front_matter else ""))
        found = Metadata(*(fields.get(key, "").strip(" \"'[]>|") for key in ("title", "author")))
    return Metadata(" ".join(found.title.split()), " ".join(found.author.split()), found.cover)


def _of_book(book: Archive) -> Metadata:
    package, items, paths = read_package(book)
    metas = package.findall(".//meta")

    def is_author(creator: Element) -> bool:
        """EPUB 2 gives a role in an attribute, and EPUB 3 in an element of its own."""
        roles = [value for key, value in creator.items() if key.endswith("role")]
        refining = (meta for meta in metas if meta.get("refines") == f"#{creator.get('id')}")
        roles += [(meta.text or "").strip() for meta in refining if meta.get("property") == "role"]
        return not roles or "aut" in roles

    creators = package.findall(".//creator")
    authors = [(each.text or "").strip() for each in list(filter(is_author, creators)) or creators]
    covers = [id for id, item in items.items() if "cover-image" in item.get("properties", "").split()]
    covers += [
        id for meta in metas if meta.get("name") == "cover" and (id := meta.get("content", "")) in items
    ]
    cover = b""
    with suppress(TextError):  # the book can be read without it
        cover = book.read(paths[covers[0]]) if covers else b""
    return Metadata(package.findtext(".//title", ""), ", ".join(filter(None, authors)), cover)
