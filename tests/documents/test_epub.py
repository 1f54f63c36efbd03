import io
import zipfile

import pytest

from wfst_tts import TextError
from wfst_tts.documents.chapters import chapter_starts
from wfst_tts.documents.file_types import document_type
from wfst_tts.documents.paragraphs import scripts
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
    assert [script.title for script in scripts(paragraphs, [0, 3])] == ["Calm", "Storm"]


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
