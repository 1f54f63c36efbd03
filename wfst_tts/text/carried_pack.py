"""Opening the pack that a voice carries. Its parts are unpacked under our own names, and checked once."""

import os
import re
import shutil
import tempfile
import weakref
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from wfst_tts.errors import GrammarError, OutputError, VoiceError
from wfst_tts.runtime.cache import Entry
from wfst_tts.text.packs.pack import Pack
from wfst_tts.text.packs.parts import KINDS, SECTIONS, TABLE, CarriedPack, Part
from wfst_tts.text.pronunciation.compressed_fsts import decompressed

NAME = re.compile(r"[a-z0-9_]{1,40}")  # of a key
MOST_PARTS = 64
MOST_BYTES = 1 << 29  # of all the parts, unpacked
MOST_TABLE_BYTES = 1 << 26


def open_carried(carried: CarriedPack, voice: str) -> Pack:
    """The pack, in the cache or else in a temporary folder that lasts as long as it does."""
    files = _files(carried, voice)
    sources = [repr([*files]).encode(), *(part.xz.tobytes() for part in files.values())]
    with suppress(OSError, OutputError):
        return _unpacked(carried, files, Entry("pack", [__name__], *sources), voice)
    try:
        entry = Entry("pack", [__name__], *sources, root=(root := Path(tempfile.mkdtemp(prefix="wfst-tts-"))))
        weakref.finalize(entry, shutil.rmtree, root, ignore_errors=True)
        return _unpacked(carried, files, entry, voice)
    except (OSError, OutputError) as error:
        raise VoiceError(
            f"{voice}: nowhere to unpack its language pack ({error}); set WFST_TTS_CACHE to a writable folder"
        ) from None


def unusable(voice: str, cause: object, folder: Path | None = None) -> VoiceError:
    """The error for a fault in a carried pack. It names the voice, and not the `folder` of the parts."""
    said = str(cause).replace(f"{folder}{os.sep}", "").replace(f"{folder}: ", "") if folder else cause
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


def _unpacked(carried: CarriedPack, files: Mapping[str, Part], entry: Entry, voice: str) -> Pack:
    room = MOST_BYTES
    for name, part in files.items():
        if not entry.holds(name):
            from wfst_tts.text.pack_validation import check_part

            most = min(room, MOST_TABLE_BYTES) if part.kind == TABLE else room
            try:
                with entry.writing(name, partial(check_part, part)) as file:
                    file.write(decompressed(part.xz.tobytes(), most))
            except (ValueError, GrammarError) as error:
                cause = error if isinstance(error, GrammarError) else f"{name}: {error}"
                raise unusable(voice, cause, entry.folder) from None
        room -= (entry.folder / name).stat().st_size
    paths = {(part.section, part.key): entry.folder / name for name, part in files.items()}
    pack = Pack(entry.folder, {**carried.settings, "name": carried.name, "locale": carried.locale}, paths)
    weakref.finalize(pack, id, entry)  # its files are read as they are needed, so it holds the entry
    return pack
