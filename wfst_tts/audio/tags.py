"""Titles and track numbers, in the form that each audio format has for them."""

import shutil
import struct
from typing import BinaryIO, NamedTuple

from wfst_tts.audio import ogg_pages

_HEAD_BYTES = 1 << 18  # every format's headers end before this
_LONGEST = 500  # characters of a tag, so that all of them fit one Ogg page
_VENDOR = b"wfst-tts"
_FLAC_COMMENTS, _LAST_FLAC_BLOCK = 4, 0x80
_SEGMENT = 255  # bytes of an Ogg page; a shorter one ends a packet
_SEGMENT_COUNT = 26  # its offset in a page


class Tags(NamedTuple):
    title: str
    album: str = ""
    artist: str = ""
    genre: str = "Audiobook"
    track: int = 0
    tracks: int = 0


def copy_tagged(source: BinaryIO, target: BinaryIO, extension: str, tags: Tags) -> None:
    """Copy a file that `write_audio` wrote. Formats that have no header have no tags either."""
    head, tail = source.read(_HEAD_BYTES), b""
    if extension == "wav":
        size = int.from_bytes(head[4:8], "little")
        tail = bytes(size % 2) + _riff_chunks(tags)  # last, for readers that expect the samples at once
        head = b"RIFF" + struct.pack("<I", min(size + len(tail), 2**32 - 1)) + head[8:]
    elif extension == "flac":
        head = _flac_head(head, tags)
    elif extension in ("ogg", "opus"):
        head = _ogg_head(head, tags)
    elif extension == "mp3":
        head = _id3(tags) + head
    target.write(head)
    shutil.copyfileobj(source, target)
    target.write(tail)


def _fields(names: str, tags: Tags, *numbers: str) -> list[tuple[bytes, str]]:
    """Each value that is not empty, under the next of a format's `names`."""
    values = tags.title, tags.album, tags.artist, tags.genre, *numbers
    named = zip(names.encode().split(), values, strict=True)
    return [(name, value[:_LONGEST].encode(errors="replace").decode()) for name, value in named if value]


def _id3(tags: Tags) -> bytes:
    """Version 2.3, which more players read than 2.4."""
    frames = b""
    for name, value in _fields("TIT2 TALB TPE1 TCON TRCK", tags, f"{tags.track}/{tags.tracks}"):
        text = b"\1\xff\xfe" + value.encode("utf-16-le")
        frames += name + struct.pack(">IH", len(text), 0) + text
    return b"ID3\3\0\0" + bytes(len(frames) >> shift & 0x7F for shift in (21, 14, 7, 0)) + frames


def _riff_chunks(tags: Tags) -> bytes:
    """Some players read INFO, and others ID3."""

    def chunk(name: bytes, data: bytes) -> bytes:
        return name + struct.pack("<I", len(data)) + data + bytes(len(data) % 2)

    fields = _fields("INAM IPRD IART IGNR ITRK", tags, str(tags.track))
    info = b"".join(chunk(name, value.encode() + b"\0") for name, value in fields)
    return chunk(b"LIST", b"INFO" + info) + chunk(b"id3 ", _id3(tags))


def _vorbis_comments(tags: Tags) -> bytes:
    fields = _fields(
        "TITLE ALBUM ARTIST GENRE TRACKNUMBER TRACKTOTAL", tags, str(tags.track), str(tags.tracks)
    )
    texts = [_VENDOR, *(name + b"=" + value.encode() for name, value in fields)]
    vendor, *comments = (struct.pack("<I", len(text)) + text for text in texts)
    return vendor + struct.pack("<I", len(comments)) + b"".join(comments)


def _flac_head(head: bytes, tags: Tags) -> bytes:
    """Each block of metadata has a byte for its type and three for its size (RFC 9639)."""
    blocks, at, is_last = b"", 4, False
    while not is_last:
        kind, is_last = head[at] & ~_LAST_FLAC_BLOCK, head[at] >= _LAST_FLAC_BLOCK
        end = at + 4 + int.from_bytes(head[at + 1 : at + 4])
        blocks += b"" if kind == _FLAC_COMMENTS else bytes([kind]) + head[at + 1 : end]
        at = end
    comments = _vorbis_comments(tags)
    last = bytes([_FLAC_COMMENTS | _LAST_FLAC_BLOCK]) + len(comments).to_bytes(3) + comments
    return b"fLaC" + blocks + last + head[at:]


def _ogg_head(head: bytes, tags: Tags) -> bytes:
    """In Vorbis and in Opus, the comments are the first packet of the second page."""
    pages = ogg_pages.pages(head)
    first, second = next(pages), next(pages)
    table = _SEGMENT_COUNT + 1
    sizes, body = second[table:][: second[_SEGMENT_COUNT]], second[table + second[_SEGMENT_COUNT] :]
    count = next(number for number, size in enumerate(sizes, 1) if size < _SEGMENT)
    comments = _vorbis_comments(tags)
    packet = b"OpusTags" + comments if body.startswith(b"OpusTags") else b"\3vorbis" + comments + b"\1"
    whole, rest = divmod(len(packet), _SEGMENT)
    lacing = bytes([*[_SEGMENT] * whole, rest, *sizes[count:]])
    page = second[:_SEGMENT_COUNT] + bytes([len(lacing)]) + lacing + packet + body[sum(sizes[:count]) :]
    return first + ogg_pages.sealed(page) + head[len(first) + len(second) :]
