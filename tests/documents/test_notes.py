import pytest

from wfst_tts.documents.chapters import find_chapters
from wfst_tts.documents.notes import NoteWords
from wfst_tts.documents.reading import read_document
from wfst_tts.text.packs.pack import Pack


def english():
    return NoteWords.of(Pack.load("en"))


@pytest.mark.parametrize(
    ("type", "source", "announced", "skipped"),
    [
        ("markdown", "So.[^a][^b]\n\n[^a]: Ann.\n\n[^b]: Bo.", "So.|Note 1. Ann.|Note 2. Bo.", "So."),
        (
            "html",
            "<p>So.<aside epub:type=footnote><p>3 ships.<p>More.</aside><p>Then.",
            "So.|Note: 3 ships.|More.|End of note.|Then.",
            "So.|Then.",
        ),
        (
            "html",
            "<p>It was<span class=sidenote>Or not.</span> cold.",
            "It was|Note: Or not.|End of note.|cold.",
            "It was cold.",
        ),
        (
            "html",
            "<h1>Sea</h1><p>Wet.<h2>Notes</h2><div class=footnotes><p>[1] Ann.</div><h2>Land</h2><p>Dry.",
            "Sea|Wet.|Notes|Note [1] Ann.|Land|Dry.",
            "Sea|Wet.|Land|Dry.",
        ),
        (
            "html",
            "<p>So.<section role=doc-bibliography><h2>Sources</h2><ul><li>Ann.</ul></section><p>End.",
            "So.|Sources|Ann.|End.",
            "So.|End.",
        ),
        (
            "markdown",
            "## Notes\nKeep.\n## 7. References\n- Ann\n### Web\nBo\n## Appendix\nMore.",
            "Notes|Keep.|7. References|Ann|Web|Bo|Appendix|More.",
            "Notes|Keep.|Appendix|More.",
        ),
        (
            "html",
            "<div class=note>Mind the <a class=footnote>gap</a>.</div>",
            "Mind the gap.",
            "Mind the gap.",
        ),
    ],
)
def test_notes_are_announced_or_left_out(type, source, announced, skipped):
    for skip, expected in (False, announced), (True, skipped):
        paragraphs = read_document(source.encode(), "doc", type, skip_notes=skip, note_words=english)
        assert "|".join(paragraph.text for paragraph in paragraphs) == expected


@pytest.mark.parametrize(
    ("title", "stem"),
    [("हिन्दी कहानी", "हिन्दी-कहानी"), ("Cafe\u0301: ../น้ำ", "café-น้ำ"), ("Long " * 30, "long-" * 9 + "long")],
)
def test_a_chapters_file_name_keeps_its_combining_marks(title, stem):
    paragraphs = read_document(f"# {title}\nText".encode(), "doc", "markdown")
    assert find_chapters("", paragraphs)[0].stem == f"0001-{stem}"
