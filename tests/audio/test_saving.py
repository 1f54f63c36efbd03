import base64
import gzip
import io
import re

import numpy as np
import pytest
import soundfile

from wfst_tts import OutputError, Speech
from wfst_tts.audio.output import FORMATS

SPEECH = Speech((8000 * np.sin(np.arange(16_000) / 9)).astype(np.int16), 16_000)


class Trickle(io.RawIOBase):
    """Cannot seek, and takes a little at a time, as a socket may."""

    received = b""

    def write(self, data):
        self.received += data[:999]
        return len(data[:999])


@pytest.mark.parametrize("format", FORMATS)
def test_any_file_object_gets_the_bytes_that_a_path_does(tmp_path, format):
    SPEECH.save(path := tmp_path / f"a.{format}")
    SPEECH.save(memory := io.BytesIO(), format=format.upper())
    SPEECH.save(trickle := Trickle(), format)
    with gzip.open(tmp_path / "a.gz", "wb") as zipped:  # which claims that it can seek
        SPEECH.save(zipped, format)
    with (tmp_path / f"b.{format}").open("wb") as named:
        SPEECH.save(named)
    others = gzip.decompress((tmp_path / "a.gz").read_bytes()), (tmp_path / f"b.{format}").read_bytes()
    assert {memory.getvalue(), trickle.received, *others} == {path.read_bytes()}


@pytest.mark.parametrize(
    ("name", "size"), [("a.ulaw", 8000), ("a.al", 8000), ("a.sln", 16_000), ("a.sln24", 48_000)]
)
def test_a_second_of_telephone_audio_is_at_the_rate_that_its_name_implies(tmp_path, name, size):
    SPEECH.save(tmp_path / name)
    assert (tmp_path / name).stat().st_size == size


def test_what_is_no_open_binary_file_is_refused():
    (closed := io.BytesIO()).close()
    for file, message in (io.StringIO(), "binary file"), (None, "binary file"), (closed, "closed file"):
        with pytest.raises(OutputError, match=message):
            SPEECH.save(file)


@pytest.mark.parametrize(("seconds", "kind"), [(1, "wav"), (70, "mpeg")])
def test_a_notebook_gets_a_player(seconds, kind):
    page = Speech(np.tile(SPEECH.samples, seconds), 16_000)._repr_html_()
    data = re.fullmatch(f'<audio controls src="data:audio/{kind};base64,(.*)"></audio>', page)[1]
    assert soundfile.info(io.BytesIO(base64.b64decode(data))).duration == pytest.approx(seconds)
