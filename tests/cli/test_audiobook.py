import json
import shutil
import subprocess
import zipfile

import numpy as np
import pytest
import soundfile

import wfst_tts
from wfst_tts.audio import m4b
from wfst_tts.audio.tags import Tags

needs_ffmpeg = pytest.mark.skipif(not shutil.which("ffprobe"), reason="needs ffmpeg")

TITLES = ["Café; a=b #1", "Land", "Sky"]
BOOK = "---\ntitle: Näture\nauthor: Ann Lee\n---\n# Café; a=b #1\nWet.\n# Land\nDry.\n# Sky\nBlue."
DRAWING = '<svg xmlns="http://www.w3.org/2000/svg" width="16" height="16"><image href="{}"/></svg>'
PIXEL = "iVBORw0KGgoAAAANSUhEUgAAAAEAAAABCAYAAAAfFcSJAAAADUlEQVR42mP8z8BQDwAEhQGAhKmMIQAAAABJRU5ErkJggg=="


@pytest.fixture(autouse=True)
def book(tmp_path, monkeypatch, voice):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "book.md").write_text(BOOK)


@pytest.fixture
def spoken(monkeypatch):
    """The texts that are spoken. Ctrl-C comes at "Blue", once."""
    texts, stream = [], wfst_tts.Voice.stream

    def interrupted(self, text, **options):
        texts.append(next(word for word in ("Wet", "Dry", "Arid", "Blue") if word in text))
        if texts[-1] == "Blue" and texts.count("Blue") == 1:
            raise KeyboardInterrupt
        return stream(self, text, **options)

    monkeypatch.setattr(wfst_tts.Voice, "stream", interrupted)
    return texts


def probe(path):
    arguments = ["-v", "error", "-of", "json", "-show_format", "-show_streams", "-show_chapters"]
    return json.loads(subprocess.check_output(["ffprobe", *arguments, path]))


def decoded(path):
    return np.frombuffer(
        subprocess.check_output(["ffmpeg", "-v", "error", "-i", path, "-f", "s16le", "-"]), "<i2"
    )


def test_chapters_are_listed_and_chosen(command, tmp_path):
    listed = command("say", "-f", "book.md", "--list-chapters")[1].splitlines()
    assert [line.split(None, 3)[::3] for line in listed] == [[str(n), t] for n, t in enumerate(TITLES, 1)]
    assert command("extract", "-f", "book.md", "--only", "3,2")[1].split() == ["Land", "Dry.", "Sky", "Blue."]
    assert command("say", "-f", "book.md", "--only", "2-", "--chapters", "-o", "out")[0] == 0
    assert sorted(path.name for path in (tmp_path / "out").iterdir()) == ["0002-land.wav", "0003-sky.wav"]
    assert command("say", "-f", "book.md", "--only", "2", "-o", "one.wav")[0] == 0
    assert np.array_equal(soundfile.read("one.wav")[0], soundfile.read("out/0002-land.wav")[0])
    for only, message in ("4-", "the last is 3"), ("3-2", "not a chapter's number"):
        status, _, error = command("say", "-f", "book.md", "--only", only, "-o", "a.wav")
        assert status == 2 and message in error


@pytest.mark.parametrize("format", ["wav", "flac", "mp3", "ogg", "opus"])
def test_chapter_files_carry_tags_and_the_same_audio(command, tmp_path, format):
    assert (
        command("say", "-f", "book.md", "--only", "1", "--chapters", "--format", format, "-o", "out")[0] == 0
    )
    assert command("say", "-f", "book.md", "--only", "1", "-o", f"plain.{format}")[0] == 0
    [path] = (tmp_path / "out").iterdir()
    assert np.array_equal(soundfile.read(path)[0], soundfile.read(f"plain.{format}")[0])
    if shutil.which("ffprobe"):
        found = probe(path)
        tags = found["format"].get("tags") or found["streams"][0]["tags"]
        tags = {name.lower(): value for name, value in tags.items()}
        assert (tags["title"], tags["album"], tags["artist"]) == (TITLES[0], "Näture", "Ann Lee")
        assert tags["track"] in ("1", "1/3")


@needs_ffmpeg
def test_an_m4b_has_marks_at_its_chapters_and_one_clock(command):
    assert command("say", "-f", "book.md", "-o", "b.m4b", "--timings", "t.json", "--jobs", 2)[0] == 0
    found, samples = probe("b.m4b"), decoded("b.m4b")
    rate = int(found["streams"][0]["sample_rate"])
    assert [found["format"]["tags"][name] for name in ("title", "artist")] == ["Näture", "Ann Lee"]
    assert [chapter["tags"]["title"] for chapter in found["chapters"]] == TITLES
    assert float(found["chapters"][-1]["end_time"]) == pytest.approx(len(samples) / rate, abs=0.05)
    with open("t.json") as file:  # noqa: PTH123
        starts = {word["word"]: word["start"] for word in json.load(file)["words"]}
    for chapter, word in zip(found["chapters"][1:], ("land", "sky"), strict=True):
        mark, start = round(float(chapter["start_time"]) * rate), round(starts[word] * rate)
        assert 0 < start - mark < rate / 2
        assert np.abs(samples[mark - rate : mark]).max() < 100 < np.abs(samples[start:][: rate // 4]).max()


@needs_ffmpeg
def test_an_m4b_has_the_books_cover(command):
    with zipfile.ZipFile("b.epub", "w") as epub:
        epub.writestr("META-INF/container.xml", '<c><rootfile full-path="b.opf"/></c>')
        epub.writestr(
            "b.opf",
            '<p><manifest><item id="c" href="c.svg" properties="cover-image"/>'
            '<item id="a" href="a"/></manifest>'
            '<spine><itemref idref="a"/></spine></p>',
        )
        epub.writestr("a", "<p>Hi.</p>")
        epub.writestr("c.svg", DRAWING.format(f"data:image/png;base64,{PIXEL}"))
    assert command("say", "-f", "b.epub", "-o", "b.m4b")[0] == 0
    found = probe("b.m4b")
    assert any(stream["disposition"]["attached_pic"] for stream in found["streams"])
    assert (found["format"]["tags"]["title"], found["chapters"][0]["tags"]["title"]) == ("b", "Hi.")


@needs_ffmpeg
def test_a_large_drawing_is_drawn_and_a_damaged_cover_is_left_out(caplog):
    assert m4b.cover_picture(b"\xff\xd8\xff damaged") == b"" and "cover" in caplog.text
    if b"librsvg" in subprocess.check_output(["ffmpeg", "-v", "error", "-decoders"]):
        drawing = DRAWING.replace('<image href="{}"/>', '<rect width="9" height="9" fill="red"/>' * 500)
        assert m4b.cover_picture(drawing.encode()).startswith(b"\xff\xd8\xff")


@needs_ffmpeg
def test_pieces_that_are_encoded_apart_join_as_if_encoded_whole(voice, tmp_path, monkeypatch):
    samples = voice.say("We were away a year ago, and all we knew was rain.").samples

    def error(piece_frames):
        monkeypatch.setattr(m4b, "PIECE_FRAMES", piece_frames)
        pieces = list(m4b.pieces(np.array_split(samples, 7)))
        (tmp_path / "a").write_bytes(b"".join(m4b.encode(piece, voice.sample_rate) for piece in pieces))
        with (tmp_path / "a.m4b").open("wb") as file:
            m4b.bind([("A", tmp_path / "a")], voice.sample_rate, Tags("A"), b"", file)
        return len(pieces), (decoded("a.m4b")[: len(samples)] - samples.astype(float)).std()

    (one, whole), (several, joined) = error(10_000), error(16)
    assert one == 1 and several > 2 and joined < 2 * whole < samples.std() / 2


def test_without_ffmpeg_an_m4b_is_refused_before_anything_is_spoken(command, spoken, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", "")
    status, _, error = command("say", "-f", "book.md", "-o", "b.m4b")
    assert status == 1 and "needs ffmpeg" in error and not spoken
    assert [path.name for path in tmp_path.iterdir()] == ["book.md"]


def contents(path):
    return {each.name: each.read_bytes() for each in path.iterdir()} if path.is_dir() else path.read_bytes()


@pytest.mark.parametrize(
    "output", [["--chapters", "-o", "a"], pytest.param(["-o", "a.m4b"], marks=needs_ffmpeg)]
)
def test_an_interrupted_run_goes_on_to_the_same_result(command, spoken, tmp_path, output):
    status, _, error = command("say", "-f", "book.md", *output)
    assert status == 130 and "next run to go on from" in error
    assert command("say", "-f", "book.md", *output)[0] == 0
    assert spoken == ["Wet", "Dry", "Blue", "Blue"]
    assert {path.name for path in tmp_path.iterdir()} == {"book.md", output[-1]}
    assert command("say", "-f", "book.md", *output[:-1], f"b{output[-1]}")[0] == 0
    assert contents(tmp_path / output[-1]) == contents(tmp_path / f"b{output[-1]}")


@pytest.mark.parametrize(
    ("file", "content", "options", "again"),
    [
        ("book.md", BOOK.replace("Dry", "Arid"), [], ["Arid"]),
        ("out/0002-land.wav", "damaged", [], ["Dry"]),
        ("my.lex", "wet\tW EY1 T\n", [], ["Wet", "Dry"]),
        ("book.md", BOOK, ["--pauses", 2], ["Wet", "Dry"]),
    ],
)
def test_what_has_changed_is_spoken_again(command, spoken, tmp_path, file, content, options, again):
    (tmp_path / "my.lex").write_text("wet\tW EH1 T\n")
    arguments = "say", "-f", "book.md", "--lexicon", "my.lex", "--chapters", "-o", "out"
    assert command(*arguments)[0] == 130
    (tmp_path / file).write_text(content)
    assert command(*arguments, *options)[0] == 0
    assert spoken[3:] == [*again, "Blue"]
    assert [soundfile.info(path).duration > 0 for path in (tmp_path / "out").iterdir()] == [True] * 3


def test_old_chapters_outlast_an_interrupted_run_which_still_goes_on(command, spoken, tmp_path):
    (tmp_path / "out").mkdir()
    (old := tmp_path / "out/0002-land.wav").write_text("old")
    assert command("say", "-f", "book.md", "--chapters", "-o", "out")[0] == 130
    assert old.read_text() == "old"
    assert command("say", "-f", "book.md", "--chapters", "-o", "out")[0] == 0
    assert spoken[3:] == ["Blue"] and soundfile.info(old).duration > 0


def test_pauses_scales_the_pause_before_a_heading(command):
    for factor in 1, 3:
        assert (
            command("say", "-f", "book.md", "--only", "2-", "--pauses", factor, "-o", f"{factor}.wav")[0] == 0
        )
    assert soundfile.info("3.wav").duration - soundfile.info("1.wav").duration > 2 * (1.2 + 2 * 0.4)
