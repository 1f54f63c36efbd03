"""Compiling a pack's folder for a voice to carry."""

import logging
import lzma
import os
import tempfile
from pathlib import Path

import numpy as np
import pywrapfst

from wfst_tts.authoring.subject import Subject
from wfst_tts.errors import GrammarError, VoiceError
from wfst_tts.text.carried_pack import NAME, open_carried
from wfst_tts.text.normalization.pack_rules import CASES_SUFFIX
from wfst_tts.text.packs.pack import Pack, bundled_packs
from wfst_tts.text.packs.parts import (
    FAR,
    FST,
    G2P,
    KINDS,
    LETTER_RULES,
    MIRROR,
    PRONUNCIATION,
    RULES,
    SECTIONS,
    TABLE,
    CarriedPack,
    Part,
)
from wfst_tts.text.pronunciation.compressed_fsts import read_fst
from wfst_tts.text.pronunciation.graphones import COMPACT
from wfst_tts.text.pronunciation.pronouncer import FILES
from wfst_tts.text.tables import read_source
from wfst_tts.text.user_rules.sources import TABLE_SUFFIXES

_XZ_PRESET = 2  # the default takes ten times as long

logger = logging.getLogger("wfst_tts")


def pack_to_carry(pack: Pack) -> CarriedPack | None:
    """None for a bundled pack, which a voice names; and, with a warning, for one that it would refuse."""
    if any(pack.folder.samefile(folder) for folder in bundled_packs().values()):
        return None
    try:
        carried = compile_pack(pack)
        open_carried(carried, str(pack.folder))
    except (GrammarError, VoiceError) as error:
        logger.warning("the voice cannot carry its pack, so speak it with --pack %s: %s", pack.folder, error)
        return None
    return carried


def compile_pack(pack: Pack) -> CarriedPack:
    """The files that the manifest names or that have their usual names, with all rules as FARs."""
    usual = {(PRONUNCIATION, key): pack.folder / name for key, name in FILES.items()}
    paths = {place: path for place, path in usual.items() if path.is_file()}
    settings: dict[str, dict[str, str]] = {}
    for section in SECTIONS:
        written = pack.manifest.get(section)
        for key, value in written.items() if isinstance(written, dict) else ():
            if not isinstance(value, str) or not NAME.fullmatch(key):
                continue
            path = pack.folder / value
            if (section, key) in KINDS:
                paths[section, key] = pack.file(section, key) or path
            elif not os.path.isfile(path):  # noqa: PTH113 (Path.is_file raises for an overlong name)
                settings.setdefault(section, {})[key] = value
            elif not value.lower().endswith((".py", CASES_SUFFIX)):
                paths[section, key] = path
    parts = [_part(pack, place, path) for place, path in sorted(paths.items())]
    return CarriedPack(pack.name, pack.locale, settings, parts)


def _part(pack: Pack, place: tuple[str, str], path: Path) -> Part:
    if place == RULES:
        kind, data = FAR, _far(pack.folder)
    elif place == LETTER_RULES and path.suffix.lower() not in TABLE_SUFFIXES:
        kind, data = FAR, _far(path)
    elif place in (G2P, (PRONUNCIATION, MIRROR)) and (model := read_fst(path)).fst_type() == COMPACT:
        # Opening a voice can check only the vector and const layouts.
        kind, data = FST, pywrapfst.convert(model, "const").write_to_string()
    elif KINDS.get(place) == (FST,):
        try:
            kind, data = FST, path.read_bytes()
            if path.suffix == ".xz":
                return Part(*place, kind, np.frombuffer(data, np.uint8))
        except OSError as error:
            raise GrammarError(f"{path}: {error.strerror}") from None
    else:
        kind, data = TABLE, read_source(path).encode()
    return Part(*place, kind, np.frombuffer(lzma.compress(data, preset=_XZ_PRESET), np.uint8))


def _far(grammar: Path) -> bytes:
    """What `grammar compile` writes."""
    with tempfile.TemporaryDirectory() as scratch:
        Subject(str(grammar)).compile(output := Path(scratch, "rules.far"))
        return output.read_bytes()
