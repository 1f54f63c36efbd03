import pytest

from wfst_tts.errors import TextError
from wfst_tts.runtime.textfiles import decode, read_text

TEXT = "The café’s “crème brûlée” – £5…\nGrüße, señor.\n"


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_unicode_however_it_is_saved(encoding, mark, line_end):
    assert decode((mark + TEXT.replace("\n", line_end)).encode(encoding), "a.txt") == TEXT


@pytest.mark.parametrize("text", [TEXT, "“Café”… she said.", "“CAFÉ” is shut.", "It´s 20°C."])
def test_western_text_may_be_windows_1252(text):
    assert decode(text.encode("cp1252"), "a.txt") == text


@pytest.mark.parametrize(
    "data",
    [
        "Привет, мир".encode("cp1251"),
        "こんにちは".encode("shift_jis"),
        "ギガ".encode("shift_jis"),
        "Zażółć gęślą".encode("cp1250"),
        "It’s a café".encode("mac_roman"),
        "Müller".encode("cp850"),
        b"caf\xe9 and caf\xc3\xa9",
        b"\x89PNG\x1a\0\0\0",
    ],
)
def test_other_code_pages_and_binary_files_are_not_guessed_at(data):
    with pytest.raises(TextError, match=r"a\.txt, line 2: .*save the file as UTF-8"):
        decode(b"First line\r\n" + data, "a.txt")


def test_a_marked_file_that_is_cut_short_is_refused():
    with pytest.raises(TextError, match=r"line 2: .*UTF-16"):
        decode("one\ntwo".encode("utf-16")[:-1], "a.txt")


def test_files_are_read_or_named(tmp_path):
    (tmp_path / "empty.txt").touch()
    assert read_text(tmp_path / "empty.txt") == ""
    with pytest.raises(TextError, match=r"missing\.txt: No such file"):
        read_text(tmp_path / "missing.txt")


def test_terminal_colours_are_not_text():
    assert decode(b"\x1b[01;32mpassed\x1b[m\x1b[K in 5 s", "f") == "passed in 5 s"


def test_an_endless_file_is_refused():
    with pytest.raises(TextError, match="larger than 100 MB"):
        read_text("/dev/zero")
