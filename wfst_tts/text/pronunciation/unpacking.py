"""FSTs that ship compressed. Each is unpacked once into the cache, from where OpenFst reads it in place.

That takes a quarter of the memory that reading it from bytes does.
"""

import contextlib
import hashlib
import zlib
from pathlib import Path

import pywrapfst

from wfst_tts.errors import Error, GrammarError
from wfst_tts.runtime.atomic import replacing
from wfst_tts.runtime.cache import cache_folder

MOST_BYTES = 1 << 31
_XZ_MEMORY = 1 << 28  # four times what xz's highest preset needs
_MOST_STREAMS = 1000
_CHUNK = 1 << 18
_INTACT = 0x2144DF1C  # the CRC-32 of any data that is followed by its own CRC-32


def read_fst(path: Path) -> pywrapfst.Fst:
    """The FST in a binary file, or in one compressed by xz. The cache may be damaged or read-only."""
    try:
        if path.suffix != ".xz":
            return pywrapfst.Fst.read(str(path))
        data = path.read_bytes()
        cached = cache_folder() / "unpacked" / f"{hashlib.sha256(data).hexdigest()[:32]}-{path.stem}"
        if not _is_intact(cached):
            data = decompressed(data, MOST_BYTES)
            with contextlib.suppress(OSError, Error):
                cached.parent.mkdir(parents=True, exist_ok=True)
                with replacing(cached) as file:
                    file.writelines((data, zlib.crc32(data).to_bytes(4, "little")))
            if not _is_intact(cached):
                return pywrapfst.Fst.read_from_string(data)
        return pywrapfst.Fst.read(str(cached))
    except (OSError, ValueError, pywrapfst.FstError) as error:
        raise GrammarError(f"{path}: not a readable FST ({error}); compile or install it again") from None


def decompressed(data: bytes, most: int) -> bytes:
    """What xz compressed. Raises ValueError if it is damaged, or would be more than `most` bytes."""
    import lzma

    streams: list[bytes] = []
    room = most
    while data and len(streams) < _MOST_STREAMS:
        decoder = lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
        try:
            streams.append(decoder.decompress(data, room + 1))
        except lzma.LZMAError as error:
            if streams:  # as `lzma.decompress` does, ignore what follows the last stream
                break
            raise ValueError(f"its compression is damaged: {error}") from None
        if (room := room - len(streams[-1])) < 0:
            raise ValueError(f"it expands to more than {most:,} bytes")
        if not decoder.eof:
            raise ValueError("it is cut short")
        data = decoder.unused_data
    return b"".join(streams)


def _is_intact(path: Path) -> bool:
    crc = 0
    with contextlib.suppress(OSError), path.open("rb") as file:
        while chunk := file.read(_CHUNK):
            crc = zlib.crc32(chunk, crc)
        return crc == _INTACT and file.tell() > 4
    return False
