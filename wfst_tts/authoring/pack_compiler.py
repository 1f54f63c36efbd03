"""Compiling a pack's folder for a voice to carry."""

import logging
import lzma
import os
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
import pywrapfst

from wfst_tts.authoring.subject import Subject
from wfst_tts.errors import GrammarError, VoiceError, reraising
from wfst_tts.text.carried_pack import NAME, open_carried
from wfst_tts.text.normalization import names
from wfst_tts.text.normalization.pack_rules import CASES_SUFFIX
from wfst_tts.text.packs.manifest import FILES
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
    TIERS,
    CarriedPack,
    Part,
)
from wfst_tts.text.pronunciation import homographs, morphology, taboo, weak_forms, word_classes
from wfst_tts.text.pronunciation.compressed_fsts import read_fst
from wfst_tts.text.pronunciation.graphones import COMPACT
from wfst_tts.text.pronunciation.pronouncer import Pronouncer
from wfst_tts.text.prosody import tunes
from wfst_tts.text.tables import read_source
from wfst_tts.text.user_rules.sources import TABLE_SUFFIXES

_XZ_PRESET = 2  # the default takes ten times as long
# The tables that are inherited by rows, with their columns and how many of those may be left out.
_TABLES = {
    "punctuation": (("mark", "break", "place", "type"), 2),
    "names": (names.COLUMNS, 0),
    "openers": (("word",), 0),
    "question_words": (("word", "role"), 1),
    "affixes": (morphology.COLUMNS, 3),
    "contexts": (homographs.RULE_COLUMNS, 0),
    "homographs": (homographs.COLUMNS, 3),
    "respellings": (("letter", "spelling"), 0),
    "taboo": (taboo.COLUMNS, 1),
    "weak_forms": (weak_forms.COLUMNS, 0),
    "word_classes": (word_classes.COLUMNS, 0),
    "tunes": (tunes.COLUMNS, 1),
}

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
    """The files that the manifest names or that have their usual names, with all rules as FARs.

    What it inherits is folded in, so that the voice needs no other pack.
    """
    settings: dict[str, dict[str, str]] = {}
    places = {(PRONUNCIATION, key) for key in FILES} | {RULES}
    for each in pack.lineage:
        for section in SECTIONS:
            written = each.manifest.get(section)
            for key, value in written.items() if isinstance(written, dict) else ():
                if not isinstance(value, str) or not NAME.fullmatch(key):
                    continue
                if (section, key) in KINDS:
                    places.add((section, key))
                elif not os.path.isfile(each.folder / value):  # noqa: PTH113 (Path raises for a long name)
                    settings.setdefault(section, {})[key] = value
                elif not value.lower().endswith((".py", CASES_SUFFIX)):
                    places.add((section, key))
    pronouncer = Pronouncer(pack) if pack.parent else None
    parts = []
    for section, key in sorted(places):
        path = pronouncer.with_g2p(key) if pronouncer and key in (MIRROR, *TIERS) else pack.file(section, key)
        if path and pronouncer and (table := _inherited(pack, pronouncer, section, key)):
            parts.append(_compressed((section, key), TABLE, table.encode()))
        elif path:
            parts.append(_part(pack, (section, key), path))
    return CarriedPack(pack.name, pack.locale, settings, parts)


def _inherited(pack: Pack, pronouncer: Pronouncer, section: str, key: str) -> str:
    """The text of a table with its inherited rows; none if the part is not inherited by rows."""

    def as_written(phones: str) -> tuple[str, ...]:
        pronouncer.given(phones)
        return (phones,)

    rows: list[tuple[str, ...]]
    if key in ("lexicon", "letters"):
        entries = pronouncer.entries(key, as_written).items()
        rows = [(word, *phones, f"{weight:f}") for word, variants in entries for phones, weight in variants]
        rows.insert(0, ("word", "phones", "weight"))
    elif key in _TABLES:
        columns, optional = _TABLES[key]
        read = pronouncer.rows if section == PRONUNCIATION else partial(pack.table, section)
        rows = [columns, *(row.cells for row in read(key, columns, optional))]
    else:
        return ""
    return "".join("\t".join(map(_quoted, row)) + "\n" for row in rows)


def _quoted(cell: str) -> str:
    return '"{}"'.format(cell.replace('"', '""')) if cell.startswith(('"', "#")) else cell


def _part(pack: Pack, place: tuple[str, str], path: Path) -> Part:
    if place == RULES:
        kind, data = FAR, _far(pack.folder)
    elif place == LETTER_RULES and path.suffix.lower() not in TABLE_SUFFIXES:
        kind, data = FAR, _far(path)
    elif place in (G2P, (PRONUNCIATION, MIRROR)) and (model := read_fst(path)).fst_type() == COMPACT:
        # Opening a voice can check only the vector and const layouts.
        kind, data = FST, pywrapfst.convert(model, "const").write_to_string()
    elif KINDS.get(place) == (FST,):
        with reraising(OSError, GrammarError, path):
            kind, data = FST, path.read_bytes()
            if path.suffix == ".xz":
                return Part(*place, kind, np.frombuffer(data, np.uint8))
    else:
        kind, data = TABLE, read_source(path).encode()
    return _compressed(place, kind, data)


def _compressed(place: tuple[str, str], kind: str, data: bytes) -> Part:
    return Part(*place, kind, np.frombuffer(lzma.compress(data, preset=_XZ_PRESET), np.uint8))


def _far(grammar: Path) -> bytes:
    """What `grammar compile` writes."""
    with tempfile.TemporaryDirectory() as scratch:
        Subject(str(grammar)).compile(output := Path(scratch, "rules.far"))
        return output.read_bytes()
