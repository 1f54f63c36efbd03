import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from wfst_tts import TextError
from wfst_tts.runtime.pipes import decode_pieces
from wfst_tts.runtime.textfiles import decode

PARTS = ["a ", "café ", "It’s ", "\r", "\n", "\x1b[1;32m", "\x1b", "\x1a", "\ufeff", "😀"]
ENCODINGS = ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"]


@settings(deadline=None, max_examples=300)
@given(st.lists(st.sampled_from(PARTS), max_size=10), st.sampled_from(ENCODINGS), st.integers(1, 7))
def test_the_cuts_change_nothing(parts, encoding, size):
    data = "".join(["Some words at first. ", *parts]).encode(encoding, "ignore")
    pieces = (data[at : at + size] for at in range(9, len(data), size))
    assert "".join(decode_pieces(data[:9], pieces, "pipe")) == decode(data, "pipe")


@pytest.mark.parametrize("bad", [b"\0", b"\xc3\xa9\xff ", "Привет".encode("koi8-r")])
def test_bad_bytes_are_refused_without_waiting_for_more(bad):
    def rest():
        yield bad
        pytest.fail("it read on")

    with pytest.raises(TextError, match="pipe, line 2"):
        list(decode_pieces(b"Some words.\n", rest(), "pipe"))
