"""A pack's pack.toml: the sections and keys that it may have, and the usual names of its files."""

import tomllib
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from wfst_tts.errors import GrammarError, warn
from wfst_tts.text.tables import read_source

MANIFEST = "pack.toml"
FORMAT = 1
EXTENDS, REMOVE = "extends", "remove"

# Where each part under [pronunciation] is, unless the manifest says otherwise. Only the phones are required.
FILES = {
    "phones": "phones.tsv",
    "lexicon": "lexicon.tsv",
    "dictionary": "lexicon.fst.xz",
    "g2p": "g2p.fst.xz",
    "g2p_mirror": "g2p_mirror.fst.xz",
    "letter_to_sound": "letter_to_sound.tsv",
    **{
        name: f"pronunciation/{name}.tsv"
        for name in (
            "affixes",
            "contexts",
            "homographs",
            "letters",
            "respellings",
            "taboo",
            "weak_forms",
            "word_classes",
        )
    },
}
TOP_KEYS = ("format", "name", "locale", EXTENDS)
KEYS = {
    "normalization": (
        "rules",
        "punctuation",
        "names",
        "openers",
        "question_words",
        "endings",
        "note_start",
        "note_end",
        "note_headings",
    ),
    "pronunciation": (*FILES, "g2p_vowels", "g2p_rhythm", "symbols", "stress"),
    "prosody": ("accents", "breaks", "tunes"),
    "recording": ("prompts",),
    REMOVE: ("rules", "tables", "words"),
}


def read_manifest(path: Path) -> dict[str, Any]:
    """An unknown section or key is an error in a pack that extends another.

    In any other it is a warning, because releases have passed over such keys.
    """
    try:
        manifest = tomllib.loads(read_source(path))
    except tomllib.TOMLDecodeError as error:
        raise GrammarError(f"{path}: {error}") from None
    if manifest.get("format", FORMAT) != FORMAT:
        raise GrammarError(
            f"{path}: the pack is of format {manifest['format']}, and this release reads format {FORMAT}. "
            "Upgrade wfst-tts"
        )
    for fault in _unknown(manifest):
        if EXTENDS in manifest:
            raise GrammarError(f"{path}: {fault}")
        warn(f"{path}: {fault}")
    if EXTENDS in manifest:
        _check_types(manifest, path)
    return manifest


def nearest(name: str, known: Iterable[str]) -> str:
    """The known name that `name` is most like, if there is any."""
    from difflib import get_close_matches

    return "".join(get_close_matches(name, list(known), n=1, cutoff=0))


def _unknown(manifest: Mapping[str, Any]) -> Iterator[str]:
    homes = {key: f"under [{section}]" for section in reversed(KEYS) for key in KEYS[section]}
    homes |= dict.fromkeys(TOP_KEYS, "at the top of the file")

    def unknown_key(key: str, place: str, known: Iterable[str]) -> str:
        remedy = f"it belongs {homes[key]}" if key in homes else f"the nearest is {nearest(key, known)}"
        return f"the key {key}{place} is unknown, so it does nothing; {remedy}"

    for name, value in manifest.items():
        if name == REMOVE and EXTENDS not in manifest:
            yield f'[{REMOVE}] does nothing without {EXTENDS} = "PACK" at the top of the file'
        elif name in KEYS:
            strays = [key for key in value if key not in KEYS[name]] if isinstance(value, dict) else []
            yield from (unknown_key(key, f" under [{name}]", KEYS[name]) for key in strays)
        elif name not in TOP_KEYS and isinstance(value, dict):
            remedy = f"the nearest is [{nearest(name.lower(), KEYS)}]"
            yield f"the section [{name}] is unknown, so it does nothing; {remedy}"
        elif name not in TOP_KEYS:
            yield unknown_key(name, "", TOP_KEYS)


def _check_types(manifest: Mapping[str, Any], path: Path) -> None:
    def are_names(names: object) -> bool:
        return isinstance(names, list) and all(isinstance(name, str) for name in names)

    if not isinstance(manifest[EXTENDS], str) or not manifest[EXTENDS]:
        raise GrammarError(f'{path}: {EXTENDS} must name one pack or folder in quotes, as {EXTENDS} = "en"')
    removed = manifest.get(REMOVE, {})
    if not isinstance(removed, dict):
        raise GrammarError(f"{path}: {REMOVE} must be a section, [{REMOVE}]")
    for key in "rules", "tables":
        if not are_names(removed.get(key, [])):
            raise GrammarError(f'{path}: [{REMOVE}] {key} must be a list of names, as {key} = ["one", "two"]')
    words = removed.get("words", {})
    if not isinstance(words, dict) or not all(map(are_names, words.values())):
        raise GrammarError(
            f"{path}: [{REMOVE}] words must give a list for each table, "
            'as words = { "lexicon.tsv" = ["one", "two"] }'
        )
