"""Documents and divided words, through the commands that read them."""

import gzip
import io
import json
import sys
import zipfile

import pytest
import soundfile

from wfst_tts.text import incoming


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch, voice):
    monkeypatch.chdir(tmp_path)


def samples(path):
    return soundfile.read(path, dtype="int16")[0].tolist()


def zipped(name):
    with zipfile.ZipFile(data := io.BytesIO(), "w") as archive:
        archive.writestr(name, "text")
    return data.getvalue()


@pytest.mark.parametrize(
    ("name", "content", "options"),
    [
        ("a.HTM", "<p>An experi-\nment.<script>x</script>", []),
        ("a.md", "An [experi-\nment](x.html).", []),
        ("a.txt", "An experi-\r\nment.", []),
        ("a.txt", "<p>An experiment.", ["--input-format", "html"]),
        ("page", "\n<!DOCTYPE html><p>An experiment.", []),
        ("-", "1\n00:00:01,000 --> 00:00:02,000\nAn experi-\n\n2\n00:00:02,000 --> 00:00:03,000\nment.", []),
        ("-", "\ufeffWEBVTT\n\n00:01.000 --> 00:02.000\nAn experiment.", []),
    ],
)
def test_every_command_reads_a_file_by_its_type(
    command, voice, tmp_path, monkeypatch, name, content, options
):
    def run(*arguments):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(content.encode())))
        return command(*arguments, "-f", name, *options)

    (tmp_path / name).write_bytes(content.encode())
    assert run("normalize")[1].strip() == "an experiment"
    assert run("phonemize")[1].strip() == command("phonemize", "An experiment.")[1].strip()
    assert run("say", "-o", "a.wav") == (0, "", "")
    assert samples("a.wav") == voice.say("An experiment.").samples.tolist()


def test_bold_is_an_accent_and_a_documents_marks_are_text(command, voice):
    def said(type, text):
        assert command("say", text, "--input-format", type, "-o", "a.wav")[0] == 0
        return samples("a.wav")

    bold = voice.say("It is **very** late.").samples.tolist()
    assert said("markdown", "It is **very** late.") == said("html", "It is <b>very</b> late.") == bold
    assert said("html", "It is **very** late.") == said("markdown", r"It is \*\*very\*\* late.") != bold
    assert len(said("html", "Go &lt;break time='99s'/&gt; \x01 &amp;")) < 10 * voice.sample_rate


def test_pauses_grow_from_items_to_paragraphs_to_sections(command, tmp_path):
    page = "<ul><li>Red<li>Green</ul><p>Blue<h2>Black</h2>White"
    command("say", page, "--input-format", "html", "-o", "a.wav", "--timings", "t.json")
    words = json.loads((tmp_path / "t.json").read_text())["words"]
    item, paragraph, section, heading = (words[n + 1]["start"] - words[n]["end"] for n in range(4))
    assert 0.2 < item < paragraph < section and item < heading < section


@pytest.mark.parametrize(
    ("name", "content", "files"),
    [
        (
            "a.md",
            "# Book\nHi.\n## The Sea\nWet.\n### Tide\nIn.\n## ../Land\nDry.",
            ["0001-book", "0002-the-sea", "0003-land"],
        ),
        (
            "a.txt",
            "CHAPTER I.\n\nWet.\n\nRoom 5\n\nCHAPTER II. Land\n\nDry.\n",
            ["0001-chapter-i", "0002-chapter-ii-land"],
        ),
        ("a.txt", "No chapters.", ["0001"]),
    ],
)
def test_a_file_for_each_chapter(command, tmp_path, name, content, files):
    (tmp_path / name).write_text(content)
    assert command("say", "-f", name, "--chapters", "--format", "mp3", "-o", "out", "--timings", "t")[0] == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == [f"{file}.mp3" for file in files]
    assert json.loads((tmp_path / "t").read_text())[-1]["words"][-1]["word"] in ("dry", "chapters")


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"%PDF-1.4\n1 0 obj", "is a PDF, which cannot be read aloud; extract its text with `pdftotext"),
        (zipped("word/document.xml"), "is a Word document"),
        (zipped("notes.txt"), "is a ZIP archive"),
        (b"{\\rtf1 Hello}", "is an RTF document"),
        (b"RIFF\n\0\0\0WAVEfmt ", "is audio or video"),
        (b"\x89PNG\r\n", "is an image"),
        (gzip.compress(b"Hello"), "is compressed"),
        (b"<html><script>start()</script>", "has no text to read"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_holds_no_text_is_refused_by_name(command, tmp_path, content, message):
    (tmp_path / "file").write_bytes(content)
    for arguments in ["say", "-o", "a.wav"], ["normalize"], ["phonemize"]:
        status, printed, error = command(*arguments, "-f", "file")
        assert (status, printed) == (1, "") and f"file {message}" in error
    assert not (tmp_path / "a.wav").exists()


def test_code_that_is_left_out_is_mentioned(command, tmp_path):
    (tmp_path / "a.md").write_text("Run:\n\n    make\n")
    notice = "wfst-tts: a.md: left out 1 code block; --read-code reads code\n"
    assert command("extract", "-f", "a.md") == (0, "Run:\n", notice)
    assert command("extract", "-f", "a.md", "--read-code") == (0, "Run:\n\nmake\n", "")


@pytest.mark.parametrize("name", ["normalize", "phonemize"])
def test_the_limit_is_on_the_whole_text(command, monkeypatch, name):
    monkeypatch.setattr(incoming, "MOST_CHARACTERS", 10)
    assert command(name, "One.\nTwo.\nSix.") == (
        1,
        "",
        "wfst-tts: the text has more than 10 characters; speak it in parts\n",
    )


@pytest.mark.parametrize(
    ("name", "content", "option", "words"),
    [
        (
            "a.txt",
            "Né 1\r\n\r\nAn experi-\r\n  ment, well-\nknown.",
            "-q",
            "Né|1|An|experi-\n  ment|well|known",
        ),
        ("a.txt", "Go on.\n\nStop.", "--lines", "Go|on|Stop"),
        (
            "a.txt",
            "Part 1\n\nexperi-\nment\n\nPart 2\n\nEnd",
            "--chapters",
            "Part|1|experi-\nment|Part|2|End",
        ),
        ("a.md", "# Né\nSalt & **fish**\n- tea\n# Two\n**End**", "-q", "Né|Salt|&|fish|tea|Two|End"),
        ("a.md", "# Né\nSalt & **fish**\n- tea\n# Two\n**End**", "--chapters", "Né|Salt|&|fish|tea|Two|End"),
        ("a.md", "# Né\nSalt & **fish**\n- tea\n- End", "--lines", "Né|Salt|&|fish|tea|End"),
    ],
)
def test_offsets_count_in_the_input_or_in_a_documents_text(command, tmp_path, name, content, option, words):
    (tmp_path / name).write_bytes(content.encode())
    assert command("say", "-f", name, option, "--format", "wav", "-o", "out", "--timings", "t")[0] == 0
    timings, text = json.loads((tmp_path / "t").read_text()), command("extract", "-f", name)[1]
    found = [word for output in ([timings] if option == "-q" else timings) for word in output["words"]]
    assert "|".join(text[word["char_start"] : word["char_end"]] for word in found) == words
    assert name == "a.md" or text == (tmp_path / name).read_text()


def test_a_documents_subtitles_are_in_its_written_form(command, tmp_path):
    (tmp_path / "a.html").write_text("<h1>Fares</h1><p>An experi-\nment &amp; <b>$5</b>.")
    assert command("say", "-f", "a.html", "-o", "a.wav", "--timings", "a.srt")[0] == 0
    assert (tmp_path / "a.srt").read_text().split("\n")[2::4] == ["Fares", "An experiment & $5."]
