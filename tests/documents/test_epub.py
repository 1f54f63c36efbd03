import io
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts import TextError
from wfst_tts.documents.chapters import chapter_starts, find_chapters
from wfst_tts.documents.file_types import document_type
from wfst_tts.documents.metadata import read_metadata
from wfst_tts.documents.reading import read_document

CONTENTS = {
    2: (
        'media-type="application/x-dtbncx+xml"',
        '<!DOCTYPE ncx PUBLIC "-//NISO//DTD ncx 2005-1//EN" "ncx.dtd"><ncx><navMap>'
        '<navPoint><navLabel><text>Calm</text></navLabel><content src="z%20z.xhtml"/></navPoint>'
        '<navPoint><navLabel><text>Storm</text></navLabel><content src="a.xhtml#storm"/></navPoint>'
        "</navMap></ncx>",
    ),
    3: (
        'media-type="application/xhtml+xml" properties="nav"',
        '<nav epub:type="toc"><ol><li><a href="z%20z.xhtml">Calm</a></li>'
        '<li><a href="a.xhtml#storm">Storm</a></li></ol></nav>',
    ),
}
ENCRYPTION = (
    '<encryption xmlns:e="x"><e:EncryptedData><e:EncryptionMethod Algorithm="{}"/>'
    '<e:CipherData><e:CipherReference URI="{}"/></e:CipherData></e:EncryptedData></encryption>'
)


def book(version=3, changes=()):
    attributes, contents = CONTENTS[version]
    pages = {"a": "a.xhtml", "m": "m.xhtml", "n": "notes.xhtml", "z": "z%20z.xhtml"}
    items = "".join(
        f'<item id="{id}" href="{href}" media-type="application/xhtml+xml"/>' for id, href in pages.items()
    )
    files = {
        "mimetype": "application/epub+zip",
        "META-INF/container.xml": "<container><rootfiles>"
        '<rootfile full-path="B/b.opf"/></rootfiles></container>',
        "B/b.opf": f'<package xmlns="http://www.idpf.org/2007/opf"><manifest>{items}'
        f'<item id="toc" href="toc" {attributes}/></manifest><spine><itemref idref="z"/><itemref idref="m"/>'
        '<itemref idref="n" linear="no"/><itemref idref="a"/></spine></package>',
        "B/toc": contents,
        "B/style.css": ".page { display: none }",
        "B/a.xhtml": '<p>Third.</p><p><a id="storm"/>Fourth.<a epub:type="noteref">1</a></p>',
        "B/m.xhtml": '<link rel="stylesheet" href="style.css"/><p>Second.<span class="page">17</span></p>',
        "B/notes.xhtml": "<p>A note.</p>",
        "B/z z.xhtml": "<html><head><title/></head><body><p>First.</p></body></html>",
    } | dict(changes)
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        for name, content in files.items():
            if content is not None:
                archive.writestr(name, content)
    return data.getvalue()


@pytest.mark.parametrize("version", [2, 3])
def test_the_spine_gives_the_order_and_the_contents_the_chapters(version):
    assert document_type(book(version), "standard input") == "epub"
    paragraphs = read_document(book(version), "b.epub", "epub")
    assert [paragraph.text for paragraph in paragraphs] == ["First.", "Second.", "Third.", "Fourth."]
    assert chapter_starts(paragraphs) == [0, 3]
    assert [chapter.title for chapter in find_chapters("", paragraphs)] == ["Calm", "Storm"]


def listing(*pages, items="", contents=None):
    """The files of a book whose spine is these pages."""
    names = [f"p{number}" for number in range(len(pages))]
    items = items or "".join(f'<item id="{n}" href="{n}" media-type="application/xhtml+xml"/>' for n in names)
    spine = "".join(f'<itemref idref="{name}"/>' for name in names)
    contents = contents or "".join(f'<li><a href="{name}">{name}</a></li>' for name in names)
    return {f"B/{name}": page for name, page in zip(names, pages, strict=True)} | {
        "B/b.opf": f'<package><manifest>{items}<item id="toc" href="toc" properties="nav"/></manifest>'
        f"<spine>{spine}</spine></package>",
        "B/toc": f"<nav><ol>{contents}</ol></nav>",
    }


def elements(children):
    tags = st.sampled_from(["p", "em", "b", "span", "div", "h2", "li", "footer", "a", "td", "section"])
    attributes = st.sampled_from(["", "", ' id="x"', ' name="x"', ' id=""', ' hidden=""'])
    return st.builds(
        "<{0}{1}>{2}</{0}>".format, tags, attributes, st.lists(children, max_size=4).map("".join)
    )


LEAVES = st.sampled_from(["She was ", "not", " amused.", "IV", "<br/>", '<a id="x"/>', "<![CDATA[a<b]]>"])


@settings(max_examples=80, deadline=None)
@given(st.lists(st.recursive(LEAVES, elements, max_leaves=8), max_size=4), st.sampled_from(["p0", "p0#x"]))
def test_a_page_reads_the_same_inside_a_book_as_alone(parts, address):
    page = f"<html><head><title/></head><body>{''.join(parts)}</body></html>"
    whole = book(3, listing(page, contents=f'<li><a href="{address}">Title</a></li>'))
    inside = [paragraph._replace(chapter=None) for paragraph in read_document(whole, "b", "epub")]
    assert inside == read_document(page.encode(), "p", "html")


def titles(files):
    paragraphs = read_document(book(3, files), "b", "epub")
    return {paragraphs[start].text: paragraphs[start].chapter for start in chapter_starts(paragraphs)}


def test_an_entry_for_a_whole_file_opens_one_chapter():
    pages = "<p>She was <em>not</em> amused.</p><p>Nor he.</p>", "<p>Later.</p><p>The end.</p>"
    assert titles(listing(*pages)) == {"She was not amused.": "p0", "Later.": "p1"}


def test_entries_under_a_bare_label_and_hidden_anchors_open_chapters():
    page = '<p id="a">One.</p><p hidden=""><a id="b"/></p><p>Two.</p><h2>3 <a id="c"/>Three</h2>'
    links = [f'<li><a href="p0#{name}">{name}</a></li>' for name in "abc"]
    contents = f'<li><a href="p0">Book</a><ol>{links[0]}<li><span>By Ann</span><ol>{links[1]}{links[2]}'
    assert titles(listing(page, contents=contents)) == {"One.": "a", "Two.": "b", "3 Three": "c"}


def test_a_picture_is_read_by_its_fallback_and_a_drawing_by_its_text():
    items = (
        '<item id="p0" href="p0" media-type="image/jpeg" fallback="f"/>'
        '<item id="f" href="a.xhtml" media-type="application/xhtml+xml" fallback="p0"/>'
        '<item id="p1" href="p1" media-type="image/svg+xml"/>'
    )
    files = listing(b"\xff\xd8\xff", "<svg><title>No</title><text>Drawn.</text></svg>", items=items)
    assert titles(files) == {"Third.": "p0", "Drawn.": "p1"}


def test_a_linked_sheet_for_some_devices_hides_nothing(read):
    page = '<link rel="stylesheet" href="style.css" media="amzn-mobi"/><p class="page">Seen.</p>'
    assert read("epub", book(3, listing(page))) == "Seen."


def test_obfuscated_fonts_are_no_drm(read):
    fonts = ENCRYPTION.format("http://www.idpf.org/2008/embedding", "B/font")
    assert read("epub", book(3, {"META-INF/encryption.xml": fonts})).startswith("First.")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        (
            lambda: {
                "META-INF/encryption.xml": ENCRYPTION.format("aes", "B/a.xhtml"),
                "META-INF/rights.xml": "",
            },
            r"DRM \(Adobe ADEPT\)",
        ),
        (lambda: {"rights.xml": "", "B/a.xhtml": bytes(range(256))}, r"DRM \(Kobo\)"),
        (
            lambda: {"B/b.opf": '<!DOCTYPE p [<!ENTITY a "b">]><package>&a;</package>'},
            "declares XML entities",
        ),
        (lambda: {"B/a.xhtml": " " * 21_000_000}, "too large when unpacked"),
        (lambda: {str(number): "" for number in range(10_001)}, "more than 10,000 files"),
        (lambda: {"B/a.xhtml": None}, "damaged.* lacks B/a.xhtml"),
        (lambda: {"B/b.opf": "<package>"}, "damaged.*b.opf"),
    ],
)
def test_what_cannot_be_read_is_refused_by_name(read, changes, message):
    with pytest.raises(TextError, match=message):
        read("epub", book(3, changes()))


def test_damage_anywhere_is_an_error_of_ours_or_harmless(read):
    whole, refused = book(), 0
    for at in range(0, len(whole), 3):
        try:
            read("epub", whole[:at] + bytes([whole[at] ^ 0xA5]) + whole[at + 1 :])
        except TextError:
            refused += 1
    assert refused > 100


@pytest.mark.parametrize(
    ("metadata", "item"),
    [
        ('<dc:creator opf:role="ill">Cy</dc:creator><meta name="cover" content="c"/>', ""),
        (
            '<dc:creator id="i">Cy</dc:creator><meta refines="#i" property="role">ill</meta>',
            'properties="cover-image"',
        ),
    ],
)
def test_a_book_states_its_title_authors_and_cover(metadata, item):
    package = (
        f"<package><metadata><dc:title> The\n Sea</dc:title><dc:title>A tale</dc:title>{metadata}"
        "<dc:creator>Ann</dc:creator><dc:creator>Bo</dc:creator></metadata>"
        f'<manifest><item id="c" href="c.png" {item}/></manifest></package>'
    )
    whole = book(3, {"B/b.opf": package, "B/c.png": b"picture"})
    assert read_metadata(whole, "b", "epub") == ("The Sea", "Ann, Bo", b"picture")
