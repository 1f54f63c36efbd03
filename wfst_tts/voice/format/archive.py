"""The members of a voice file: a ZIP archive of JSON, arrays and bytes, none of them trusted."""

import io
import json
import math
import re
import struct
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from mmap import mmap
from pathlib import Path
from typing import Any, BinaryIO, Literal

import numpy as np
from numpy.typing import NDArray

from wfst_tts.errors import Error, VoiceError
from wfst_tts.voice.format.serialization import flatten, restore
from wfst_tts.voice.tables import Tables

FORMAT = 3
MANIFEST = "voice.json"
_KIND = "wfst-tts voice"
_MOST_EXPANSION = 40  # of the whole archive; real tables expand about threefold
_MOST_EXPANDED_BYTES = 1 << 29
_COMPRESSIONS = zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED, zipfile.ZIP_LZMA
_EXPANDED_AT_ONCE, _COPIED_AT_ONCE = 4096, 1 << 20
_LOCAL_HEADER = struct.Struct("<26xHH")  # it ends with the lengths of the name and the extra fields
_PADDING, _PADDING_FIELD, _ALIGNMENT = struct.Struct("<HH"), 0x1986, 64
_ARRAY_HEADER = re.compile(
    rb"\x93NUMPY\x01\x00..\{'descr': '([<>|][biuf][1248])', 'fortran_order': (True|False), "
    rb"'shape': \(([\d, ]*)\), \} *\n",
    re.DOTALL,
)


def member(name: str, compression: int = zipfile.ZIP_STORED) -> zipfile.ZipInfo:
    """An entry without a date, so that the same voice is always the same bytes."""
    info = zipfile.ZipInfo(name)
    info.compress_type, info.external_attr = compression, 0o644 << 16
    return info


def aligned_member(archive: zipfile.ZipFile, name: str) -> zipfile.ZipInfo:
    """The next entry to be written, padded so that its numbers can be used where they lie."""
    assert archive.fp
    info = member(name, archive.compression)
    if not archive.compression:
        padding = -(archive.fp.tell() + _LOCAL_HEADER.size + len(name.encode()) + _PADDING.size) % _ALIGNMENT
        info.extra = _PADDING.pack(_PADDING_FIELD, padding) + bytes(padding)
    return info


def write_tables(archive: zipfile.ZipFile, tables: Tables) -> None:
    """Add the manifest and the arrays, compressed as the archive is."""
    arrays: dict[str, NDArray[Any]] = {}
    manifest = {"kind": _KIND, "format": FORMAT, "tables": flatten(tables, arrays)}
    archive.writestr(member(MANIFEST, archive.compression), json.dumps(manifest, ensure_ascii=False))
    for name, array in arrays.items():
        write_array(archive, name, array)


def write_array(archive: zipfile.ZipFile, name: str, array: NDArray[Any]) -> None:
    data = io.BytesIO()
    # Columns compress better than rows; arrays that are read as they lie must be in rows.
    np.save(data, np.array(array, order="F" if archive.compression else "C"), allow_pickle=False)
    archive.writestr(aligned_member(archive, f"{name}.npy"), data.getvalue())


def open_file(path: Path) -> BinaryIO:
    try:
        if path.exists() and not (path.is_file() or path.is_dir()):
            raise VoiceError(f"{path}: a voice must be an ordinary file, not a pipe or a device")
        return path.open("rb")
    except FileNotFoundError:
        raise VoiceError(f"{path}: no such voice; make one with `wfst-tts voice build`") from None
    except OSError as error:
        raise VoiceError(f"{path}: cannot read the voice: {error.strerror}") from None


@contextmanager
def reading(file: BinaryIO, path: Path) -> Iterator[zipfile.ZipFile]:
    """The archive in `file`. Whatever goes wrong in reading it becomes one VoiceError."""
    try:
        with zipfile.ZipFile(file) as archive:
            _check_members(archive.infolist(), file.seek(0, io.SEEK_END))
            yield archive
    except Error as error:
        raise VoiceError(f"{path}: {error}") from None
    except Exception as error:  # zipfile, its codecs, json and numpy each have their own
        cause = "it is cut short, or no ZIP archive" if "not a zip" in str(error) else str(error).strip("\"'")
        raise VoiceError(f"{path}: not a voice, or a damaged one ({cause}); copy or build it again") from None


def _check_members(members: list[zipfile.ZipInfo], size: int) -> None:
    for info in members:
        if info.filename.startswith("/") or ".." in info.filename or "\\" in info.filename:
            raise ValueError(f"its member {info.filename[:60]!r} has a path that leads outside it")
        if info.compress_type not in _COMPRESSIONS:
            raise ValueError(f"its member {info.filename[:60]!r} is compressed in an unknown way")
    stored = sum(info.file_size for info in members if not info.compress_type)
    expanded = sum(info.file_size for info in members if info.compress_type)
    if stored > size or expanded > min(_MOST_EXPANSION * size, _MOST_EXPANDED_BYTES):
        raise ValueError("its members claim absurd sizes")


def read_member(archive: zipfile.ZipFile, name: str) -> bytes:
    compressed = archive.getinfo(name).compress_type
    return b"".join(member_blocks(archive, name)) if compressed else archive.read(name)


def member_blocks(archive: zipfile.ZipFile, name: str) -> Iterator[bytes]:
    """zipfile expands all that it is asked to read before it looks at the size, so it is asked for little."""
    size = _EXPANDED_AT_ONCE if archive.getinfo(name).compress_type else _COPIED_AT_ONCE
    with archive.open(name) as file:
        yield from iter(lambda: file.read(size), b"")


def digest(archive: zipfile.ZipFile) -> str:
    """A name for what the archive holds, from its members' checksums."""
    contents = [(info.filename, info.CRC, info.file_size) for info in archive.infolist()]
    return f"{zlib.crc32(repr(contents).encode()):08x}-{sum(size for *_, size in contents)}"


def stored_format(archive: zipfile.ZipFile) -> int:
    return _manifest(archive)["format"]


def stored_language(archive: zipfile.ZipFile) -> tuple[str | None, str | None]:
    """The pack that the voice names, and the locale of the one that it carries, from the manifest alone."""
    tables = _manifest(archive)["tables"]
    carried = tables.get("carried_pack")
    return tables["language"]["pack"], str(carried["locale"]) if carried else None


def read_tables(archive: zipfile.ZipFile, mapped: mmap | None = None, trusted: bool = False) -> Tables:
    """The tables in the present format, whichever they were stored in. `mapped` is as for `read_array`."""
    manifest, array = _manifest(archive), cache(partial(read_array, archive, mapped=mapped))
    if manifest["format"] == 1:
        from wfst_tts.voice.format.migration import from_format_1

        return from_format_1(manifest["tables"], array)
    if manifest["format"] == 2:
        from wfst_tts.voice.format.migration import from_format_2

        tables = from_format_2(manifest["tables"], array)
    else:
        tables = restore(Tables, manifest["tables"], array)
    if not trusted:
        from wfst_tts.voice.format.validation import validate

        validate(tables)
    return tables


def _manifest(archive: zipfile.ZipFile) -> dict[str, Any]:
    manifest = json.loads(read_member(archive, MANIFEST))
    if manifest["kind"] != _KIND:
        raise ValueError(f"{MANIFEST} describes something else")
    if type(manifest["format"]) is not int or manifest["format"] < 1:
        raise ValueError("it states no format")
    if manifest["format"] > FORMAT:
        raise VoiceError(
            f"the voice is of format {manifest['format']}, later than {FORMAT}; upgrade wfst-tts"
        )
    return manifest


def read_array(archive: zipfile.ZipFile, name: str, mapped: mmap | None = None) -> NDArray[Any]:
    """An array of numbers. Its size is that of its bytes, whatever its header claims.

    If the whole of an uncompressed archive is `mapped`, it is a view of that.
    """
    info = archive.getinfo(f"{name}.npy")
    start = 0 if mapped is None else data_offset(mapped, info)
    data = memoryview(mapped or read_member(archive, info.filename))[start : start + info.file_size]
    if header := _ARRAY_HEADER.match(data):
        kind, shape = (
            np.dtype(header[1].decode()),
            [int(size) for size in header[3].replace(b",", b" ").split()],
        )
    if not header or math.prod(shape) * kind.itemsize != len(data) - header.end():
        raise ValueError(f"{name} is not the array that its header describes")
    order: Literal["F", "C"] = "F" if header[2] == b"True" else "C"
    return np.asarray(np.frombuffer(data[header.end() :], kind).reshape(shape, order=order), order="C")


def data_offset(file: BinaryIO | mmap, info: zipfile.ZipInfo) -> int:
    """Where an uncompressed member's bytes start in the file."""
    file.seek(info.header_offset)
    return info.header_offset + _LOCAL_HEADER.size + sum(_LOCAL_HEADER.unpack(file.read(_LOCAL_HEADER.size)))
