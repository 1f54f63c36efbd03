"""The one place that decodes users' text files, however their editor saved them."""

import codecs
import re
from pathlib import Path

from wfst_tts.errors import TextError, reraising

MOST_MEGABYTES = 100
_MEGABYTE = 1_000_000

# UTF-32 comes first: its little-endian mark begins with UTF-16's.
_MARKS = (
    (codecs.BOM_UTF32_LE, "UTF-32-LE"),
    (codecs.BOM_UTF32_BE, "UTF-32-BE"),
    (codecs.BOM_UTF8, "UTF-8"),
    (codecs.BOM_UTF16_LE, "UTF-16-LE"),
    (codecs.BOM_UTF16_BE, "UTF-16-BE"),
)
_WIDE_ENCODINGS = ("UTF-32-LE", "UTF-32-BE", "UTF-16-LE", "UTF-16-BE")
_REMEDY = "save the file as UTF-8"

# These are compiled only if they are used, which for most texts is never.
_ASCII_TEXT = r"[\t\n\r -~]"
_BINARY = r"[\x00-\x06\x0e-\x19\x1c-\x1f]"
_TERMINAL_COLOUR = r"\x1b\[[0-9;]*[mK]"
_LINE_END = r"\r*\n|\r"
# UTF-8's Latin letters, punctuation and emoji. Its other sequences can be Windows-1252 too, as in É”.
_UTF8_SEQUENCE = rb"[\xc2-\xc5][\x80-\xbf]|[\xe2\xf0][\x80-\xbf]{2}"
# What other code pages look like when they are read as Windows-1252.
_NOT_WESTERN = r"""(?x)
      [À-ÿ]{4} | \b[À-ÿ]{3}\b                     # a word of another alphabet
    | [^\x00-\x7f]{6} | ƒ.ƒ                       # a double-byte script
    | [A-Za-z][ƒ†‡ˆ‰‹›˜¡-¬¯-³µ¶¸-¿×÷‚„][a-zà-ÿ]   # a symbol inside a word
    | [a-z][ŠŒŽŸÀ-Þ]                              # a capital inside a word
"""


def read_text(path: Path | str) -> str:
    """The text of a file, as `decode` gives it. Raises TextError if it cannot be read."""
    with reraising(OSError, TextError, f"cannot read {path}"), Path(path).open("rb") as file:
        data = file.read(MOST_MEGABYTES * _MEGABYTE + 1)  # only the pages that it fills take memory
    check_size(len(data), str(path))
    return decode(data, str(path))


def check_size(size: int, name: str) -> None:
    if size > MOST_MEGABYTES * _MEGABYTE:
        raise TextError(f"{name} is larger than {MOST_MEGABYTES} MB; cut it into parts")


def decode(data: bytes, name: str) -> str:
    """The text in `data`, with no byte-order mark or terminal colours, and every line end as a line feed.

    Accepts UTF-8, UTF-16 and UTF-32, and Windows-1252 where the result reads as a Western language.
    Anything else is a TextError that gives `name` and the line.
    """
    encoding = unicode_encoding(data)
    try:
        text = data.decode(encoding or "UTF-8")
    except UnicodeDecodeError as error:
        western = None if encoding else _western_text(data)
        if western is None:
            line = _last_line(data[: error.start].decode(encoding or "UTF-8"))
            cause = f"byte 0x{data[error.start]:02X} is not {encoding or 'UTF-8'} text"
            raise TextError(f"{name}, line {line}: {cause}; {_REMEDY}") from None
        text = western
    if "\0" in text:
        line = _last_line(text.partition("\0")[0])
        raise TextError(f"{name}, line {line}: a NUL byte, so this is not plain text; {_REMEDY}")
    return cleaned(text).removesuffix("\x1a")  # with which DOS ends a file


def cleaned(text: str) -> str:
    """Without terminal colours or byte-order marks, which `cat` leaves in the middle; lines end in "\\n"."""
    text = re.sub(_TERMINAL_COLOUR, "", text) if "\x1b" in text else text
    return (re.sub(_LINE_END, "\n", text) if "\r" in text else text).replace("\ufeff", "")


def opening_text(data: bytes) -> str:
    """What a file's first bytes say, as far as they can be read."""
    return cleaned(data.decode(unicode_encoding(data) or "UTF-8", errors="ignore"))


def unicode_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark names, or that NUL bytes betray."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None) or _wide_encoding(
        data
    )


def _wide_encoding(data: bytes) -> str | None:
    """The unmarked UTF-16 or UTF-32 in which `data` is mostly ASCII, if there is one."""
    if b"\0" not in data:
        return None
    for encoding in _WIDE_ENCODINGS:
        opening = data[:4096].decode(encoding, errors="replace")
        if 2 * len(re.findall(_ASCII_TEXT, opening)) > len(opening):
            return encoding
    return None


def _western_text(data: bytes) -> str | None:
    """`data` as Windows-1252, unless it looks like damaged UTF-8, another code page or no text at all."""
    if re.search(_UTF8_SEQUENCE, data):
        return None
    try:
        text = data.decode("cp1252")
    except UnicodeDecodeError:
        return None
    return None if re.search(_NOT_WESTERN, text) or re.search(_BINARY, text) else text


def _last_line(text: str) -> int:
    return len(re.findall(_LINE_END, text)) + 1
