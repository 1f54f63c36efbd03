"""Ogg pages (RFC 3533): a header, a table of segment sizes, and the segments."""

import struct
import zlib
from collections.abc import Iterator, Sequence

FIRST, LAST = 2, 4  # a page's flags

_HEADER = struct.Struct("<4sxBq4sI4xB")
_SERIAL, _CHECKSUM = slice(14, 18), slice(22, 26)
_REVERSED_BITS = bytes(int(f"{byte:08b}"[::-1], 2) for byte in range(256))


def page(packets: Sequence[bytes], number: int, position: int, flags: int = 0) -> bytes:
    """The page that holds these whole packets, after which the stream is at the granule `position`."""
    sizes = b"".join(b"\xff" * (len(packet) // 255) + bytes([len(packet) % 255]) for packet in packets)
    header = _HEADER.pack(b"OggS", flags, position, b"", number, len(sizes))
    return sealed(b"".join([header, sizes, *packets]))


def pages(data: bytes) -> Iterator[bytes]:
    start = 0
    while start < len(data):
        table = start + _HEADER.size
        body = table + data[table - 1]
        end = body + sum(data[table:body])
        yield data[start:end]
        start = end


def sealed(draft: bytes) -> bytes:
    """The page with its checksum, and a fixed serial number, so that the same speech gives the same bytes."""
    data = bytearray(draft)
    data[_SERIAL], data[_CHECKSUM] = b"wfst", bytes(4)
    # Ogg's CRC is zlib's with the bits in the other order, and with no inversion before or after.
    checksum = zlib.crc32(data.translate(_REVERSED_BITS), 0xFFFFFFFF) ^ 0xFFFFFFFF
    data[_CHECKSUM] = checksum.to_bytes(4, "big").translate(_REVERSED_BITS)
    return bytes(data)
