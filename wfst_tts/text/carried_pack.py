"""Opening the pack that a voice carries. Its parts are unpacked under our own names, and checked once."""

import re
import shutil
import tempfile
import weakref
import zlib
from collections.abc import Iterable, Mapping
from contextlib import suppress
from pathlib import Path

from wfst_tts.errors import GrammarError, OutputError, VoiceError
from wfst_tts.runtime.atomic import make_folder, replacing
from wfst_tts.runtime.cache import cache_folder, content_key
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.packs.parts import KINDS, SECTIONS, TABLE, CarriedPack, Part
from wfst_tts.text.pronunciation.compressed_fsts import decompressed

NAME = re.compile(r"[a-z0-9_]{1,40}")  # of a key
MOST_PARTS = 64
MOST_BYTES = 1 << 29  # of all the parts, unpacked
MOST_TABLE_BYTES = 1 << 26
_CHECKS = 1  # raise it when the checks become stricter, so that what has passed is checked again
_RECEIPT = "checked"  # written last, with the checksums of the files that passed
_CHUNK = 1 << 18


def open_carried(carried: CarriedPack, voice: str) -> Pack:
    """The pack, in the cache or else in a temporary folder that lasts as long as it does."""
    files = _files(carried, voice)
    folder = cache_folder() / "packs" / _digest(files)
    with suppress(OSError, OutputError):
        return _unpacked(carried, files, folder, voice)
    try:
        folder = Path(tempfile.mkdtemp(prefix="wfst-tts-")) / folder.name
        pack = _unpacked(carried, files, folder, voice, discarded=folder.parent)
    except (OSError, OutputError) as error:
        raise VoiceError(
            f"{voice}: nowhere to unpack its language pack ({error}); set WFST_TTS_CACHE to a writable folder"
        ) from None
    weakref.finalize(pack, shutil.rmtree, folder.parent, ignore_errors=True)
    return pack


def unusable(voice: str, cause: object, folder: Path | None = None) -> VoiceError:
    """The error for a fault in a carried pack. It names the voice, and not the `folder` of the parts."""
    said = str(cause).replace(f"{folder}/", "").replace(f"{folder}: ", "") if folder else cause
    return VoiceError(
        f"{voice}: its language pack cannot be used ({said}); build the voice again, or give a --pack"
    )


def _files(carried: CarriedPack, voice: str) -> dict[str, Part]:
    """Each part under a name that leads nowhere else, and whose suffix never means Python."""
    if len(carried.parts) > MOST_PARTS:
        raise unusable(voice, f"it has more than {MOST_PARTS} parts")
    if not (carried.name + carried.locale).isprintable():
        raise unusable(voice, "its name or its locale is not printable")
    files, seen = {}, set()
    for part in carried.parts:
        place = part.section, part.key
        if part.section not in SECTIONS or not NAME.fullmatch(part.key) or place in seen:
            raise unusable(voice, f"it has a stray part, {part.section[:40]!r} {part.key[:40]!r}")
        if part.kind not in KINDS.get(place, (TABLE,)):
            raise unusable(voice, f"[{part.section}] {part.key} may not be of the kind {part.kind[:40]!r}")
        files[f"{part.section}-{part.key}.{part.kind}"] = part
        seen.add(place)
    return files


def _digest(files: Mapping[str, Part]) -> str:
    return content_key([repr((_CHECKS, *files)).encode(), *(part.xz.tobytes() for part in files.values())])


def _unpacked(
    carried: CarriedPack, files: Mapping[str, Part], folder: Path, voice: str, discarded: Path | None = None
) -> Pack:
    """If the pack is refused, the folder `discarded` is removed, which by default is its own."""
    paths = {(part.section, part.key): folder / name for name, part in files.items()}
    manifest = {**carried.settings, "name": carried.name, "locale": carried.locale}
    pack = Pack(folder, manifest, paths)
    with suppress(OSError):
        if (folder / _RECEIPT).read_bytes() == _checksums(paths.values()):
            return pack
    from wfst_tts.text.pack_validation import check_part

    make_folder(folder)
    room = MOST_BYTES
    for name, part in files.items():
        try:
            data = decompressed(
                part.xz.tobytes(), min(room, MOST_TABLE_BYTES) if part.kind == TABLE else room
            )
            room -= len(data)
            with replacing(folder / name) as file:
                file.write(data)
            check_part(part, folder / name)
        except (ValueError, GrammarError) as error:
            shutil.rmtree(discarded or folder, ignore_errors=True)
            cause = error if isinstance(error, GrammarError) else f"{name}: {error}"
            raise unusable(voice, cause, folder) from None
    with replacing(folder / _RECEIPT) as file:
        file.write(_checksums(paths.values()))
    return pack


def _checksums(paths: Iterable[Path]) -> bytes:
    lines = []
    for path in paths:
        crc = 0
        with path.open("rb") as file:
            while chunk := file.read(_CHUNK):
                crc = zlib.crc32(chunk, crc)
        lines.append(f"{crc:08x} {path.name}\n")
    return "".join(lines).encode()
