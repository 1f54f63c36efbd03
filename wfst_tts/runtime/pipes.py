"""Text from a pipe, decoded as it arrives."""

import codecs
import re
from collections.abc import Iterable, Iterator
from io import BufferedIOBase
from itertools import chain

from wfst_tts.runtime.textfiles import check_size, cleaned, decode, unicode_encoding

_MOST_AT_ONCE = 1 << 16
# What the next characters may yet make part of a line end, a terminal colour or the end of a DOS file.
_UNSETTLED = re.compile(r"(?:\r|\ufeff|\x1a|\x1b(?:\[[0-9;]*[mK]?)?)+")


def arriving(pipe: BufferedIOBase, name: str) -> Iterator[bytes]:
    """Whatever has come, without waiting for more."""
    size = 0
    while data := pipe.read1(_MOST_AT_ONCE):
        check_size(size := size + len(data), name)
        yield data


def decode_pieces(opening: bytes, rest: Iterable[bytes], name: str) -> Iterator[str]:
    """What `decode` gives for all the bytes, or its error, wherever they are cut after their `opening`."""
    data, held = bytearray(), ""
    decoder = codecs.getincrementaldecoder(unicode_encoding(opening) or "UTF-8")()
    given = 0
    for piece in chain([opening], rest):
        data += piece
        try:
            text, known = held + decoder.decode(piece), 0
        except UnicodeDecodeError:
            # Either this refuses it, or it is Windows-1252, which has one character for each byte.
            decode(bytes(data), name)
            decoder = codecs.getincrementaldecoder("cp1252")("replace")
            text, known = data.decode("cp1252", "replace"), given
        if "\0" in text:
            decode(bytes(data), name)
        settled = next(
            (run.start() for run in _UNSETTLED.finditer(text) if run.end() == len(text)), len(text)
        )
        mended, held = cleaned(text[:settled])[known:], text[settled:]
        given += len(mended)
        if mended:
            yield mended
    if last := decode(bytes(data), name)[given:]:
        yield last
